"""The hits of a search that were stored since it last looked."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from storage.clocks import is_tick
from storage.database.database import Database, now
from storage.hits import Hit
from storage.schema import generations, id_range, sightings
from storage.search.filters import chooses_videos, chosen_generations
from storage.search.finder import Finder
from storage.search.matching import Showing
from storage.search.recordings import recordings
from storage.search.request import Search
from storage.text.folding import Folded

# A video's finish is dated before it is committed, and a slow commit may come this much later.
_SLOWEST_COMMIT = 600
# A row may still be amended this long after its text has left the screen.
_SETTLING_SECONDS = 30
# A text that returns within this time has only flickered.
_LONGEST_GAP = 1.0
# Out of 100, between two readings of one text.
_LEAST_LIKENESS = 75


class _Progress(NamedTuple):
    next_serial: int
    position: float


class NewHits:
    """Ids cannot tell what is new: a text that is read again, or indexed again, gets another.

    So the time and the text of every hit are kept, those from before the start too.
    """

    def __init__(self, database: Database, search: Search) -> None:
        self._database = database
        self._search = replace(search, order="time")
        self._known: defaultdict[int, dict[int, Showing]] = defaultdict(dict)
        """By video and id."""
        self._looked_at, self._progress = database.read(self._load)

    def take(self) -> list[Hit]:
        """A call that fails loses nothing: the next one has its hits."""
        self._looked_at, progress, recent = self._database.read(self._look)
        self._progress |= progress
        return [hit for hits in recent if hits for hit in self._unknown(hits)]

    def _load(self, connection: Connection) -> tuple[float, dict[int, _Progress]]:
        looked_at, videos = now(connection), recordings(connection)
        for showing in Finder(connection, self._search).showings():
            self._known[videos[showing.generation()].video_id][showing.id] = showing
        return looked_at, _progress_of(connection, finished_since=0)

    def _look(self, connection: Connection) -> tuple[float, dict[int, _Progress], list[list[Hit]]]:
        looked_at = now(connection)
        progress = _progress_of(connection, self._looked_at - _SLOWEST_COMMIT)
        changed = [each for each in progress if progress[each] != self._progress.get(each)]
        if changed and chooses_videos(filters := self._search.filters()):
            changed = sorted(set(changed).intersection(chosen_generations(connection, filters)))
        return looked_at, progress, [self._recent_hits(connection, each) for each in changed]

    def _recent_hits(self, connection: Connection, generation: int) -> list[Hit]:
        """From the earliest moment at which something has changed."""
        search = self._search
        if before := self._progress.get(generation):
            ids = id_range(generation)
            added = sightings.c.id.between(ids.start + before.next_serial, ids[-1])
            earliest = connection.scalar(select(func.min(sightings.c.start_time)).where(added))
            since = (
                min(before.position, before.position if earliest is None else earliest) - _SETTLING_SECONDS
            )
            filters = search.filters()
            since = max(since, filters.start or 0)
            search = replace(search, start=since if filters.end is None else min(since, filters.end))
        return list(Finder(connection, search).hits_in([generation]))

    def _unknown(self, hits: list[Hit]) -> Iterator[Hit]:
        """Of one video, in the order of time."""
        known, ids = self._known[hits[0].video.id], {hit.id for hit in hits}
        coming, nearby = deque(sorted(known.values(), key=lambda each: each.start)), []
        for hit in hits:
            while coming and coming[0].start <= hit.end + _LONGEST_GAP:
                nearby.append(coming.popleft())
            nearby = [each for each in nearby if each.end >= hit.start - _LONGEST_GAP]
            new = Showing.of(hit)
            if hit.id not in known and not any(
                _goes_on(each, new, is_replaced=each.id not in ids) for each in nearby
            ):
                yield hit
            known[hit.id] = new
            nearby.append(new)


def _progress_of(connection: Connection, finished_since: float) -> dict[int, _Progress]:
    is_recent = generations.c.finished_at.is_(None) | (generations.c.finished_at >= finished_since)
    columns = select(generations.c.id, generations.c.next_serial, generations.c.position)
    rows = connection.execute(columns.where(generations.c.is_shown, is_recent).order_by(generations.c.id))
    return {generation: _Progress(serial, position) for generation, serial, position in rows}


def _goes_on(known: Showing, new: Showing, *, is_replaced: bool) -> bool:
    """The new row is the known text: still on screen, with its clock moved on, or read better."""
    from rapidfuzz.fuzz import partial_ratio

    gap = max(known.start, new.start) - min(known.end, new.end)
    if gap > _LONGEST_GAP:
        return False
    key, new_key = Folded(known.text).key, Folded(new.text).key
    if key == new_key or is_tick(known.text, new.text, abs(new.start - known.start)):
        return True
    return is_replaced and gap < 0 and partial_ratio(key, new_key) >= _LEAST_LIKENESS
