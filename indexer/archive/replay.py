"""Join a scan that restarted before a checkpoint to what was stored at that checkpoint.

The restarted scan finds again what the first one finished or still had open. The first kind is dropped.
The second takes the place of its provisional row, and keeps the earlier of the two starts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rapidfuzz import fuzz

from detection.geometry import Box
from indexer.scan.pipeline import Progress
from storage.records import Kind, Sighting

# Two scans date the edges of one sighting within this many seconds of each other.
_SLACK = 0.3
# Even faint text is found again within this many seconds: two sweeps of the slowest profile.
_REFINDING = 10.0
_SAME_PLACE = 0.5
_SAME_TEXT = 0.9


def resumed(replay: Iterable[Progress], stored: Progress) -> Iterator[Progress]:
    """What the interrupted scan would have gone on to report.

    `stored` is the checkpoint, with every finished sighting that reaches past its `replay_from`.
    """
    joining = _Joining(stored)
    finished: list[Sighting] = []
    progress = stored
    for progress in replay:
        finished += joining.finish(progress.finished)
        if progress.time <= stored.time:
            # The checkpoint must not fall back, or a second interruption would replay rows that are final.
            yield replace(stored, finished=())
            continue
        still_open = joining.follow(progress.open)
        if progress.replay_from > stored.time and progress.time > stored.time + _REFINDING:
            finished += joining.give_up()
        yield replace(progress, finished=tuple(finished), open=(*still_open, *joining.unfound()))
        finished = []
    joining.follow(())
    last = max(stored, progress, key=lambda each: each.time)
    yield replace(last, finished=(*finished, *joining.give_up()), open=())


class _Joining:
    def __init__(self, stored: Progress) -> None:
        self._stored = stored
        self._carried = dict(enumerate(stored.open))
        self._followed: set[int] = set()

    def finish(self, sightings: Sequence[Sighting]) -> list[Sighting]:
        joined, used = self._join(sightings)
        for key in used:
            del self._carried[key]
        return joined

    def follow(self, sightings: Sequence[Sighting]) -> list[Sighting]:
        joined, self._followed = self._join(sightings)
        return joined

    def unfound(self) -> list[Sighting]:
        return [sighting for key, sighting in self._carried.items() if key not in self._followed]

    def give_up(self) -> list[Sighting]:
        """What the replay did not find again ends where it was last seen."""
        unfound = self.unfound()
        self._carried = {key: self._carried[key] for key in self._followed}
        return unfound

    def _join(self, sightings: Sequence[Sighting]) -> tuple[list[Sighting], set[int]]:
        """The sightings as they are to be stored, and the keys of the provisional rows that they continue."""
        finals = [self._final_twin(sighting) for sighting in sightings]
        pairs = [
            (likeness, index, key)
            for index, sighting in enumerate(sightings)
            for key, carried in self._carried.items()
            if (likeness := self._likeness(carried, sighting, is_open=True)) > finals[index][0]
        ]
        keys: dict[int, int] = {}
        for _, index, key in sorted(pairs, reverse=True):
            if index not in keys and key not in keys.values():
                keys[index] = key
        joined = [
            _continued(self._carried[keys[index]], sighting)
            if index in keys
            else self._beyond(finals[index][1], sighting)
            for index, sighting in enumerate(sightings)
        ]
        return [sighting for sighting in joined if sighting], set(keys.values())

    def _final_twin(self, sighting: Sighting) -> tuple[float, Sighting | None]:
        finals = self._stored.finished if sighting.start < self._stored.time else ()
        twins = ((self._likeness(final, sighting, is_open=False), final) for final in finals)
        likeness, twin = max(twins, key=lambda pair: pair[0], default=(0.0, None))
        return likeness, twin if likeness else None

    def _beyond(self, final: Sighting | None, sighting: Sighting) -> Sighting | None:
        """The part of a sighting that a final row does not hold already."""
        if final is None:
            return sighting
        if sighting.end <= self._stored.time + _SLACK:
            return None
        return replace(
            sighting,
            start=final.end,
            first_frame=final.last_frame + 1,
            best_time=max(sighting.best_time, final.end),
        )

    def _likeness(self, old: Sighting, new: Sighting, *, is_open: bool) -> float:
        """Above 0 for two records of one appearance; the higher, the surer."""
        start, end = max(old.start, new.start), min(old.end, new.end)
        shorter = min(old.end - max(old.start, self._stored.replay_from), new.end - new.start)
        is_simultaneous = end - start > max(min(shorter / 2, _SLACK), 0)
        was_cut_off = is_open and old.end >= self._stored.time - _SLACK
        is_found_late = was_cut_off and -_SLACK <= new.start - old.end <= _REFINDING
        if not (is_simultaneous or is_found_late) or _shared_area(old, new, (start + end) / 2) < _SAME_PLACE:
            return 0.0
        text = fuzz.ratio(old.text, new.text) / 100
        if Kind.TICKER in (old.kind, new.kind):
            # Neighbouring items share the band and much of their time, but not their entry or their exit.
            in_step = min(abs(old.start - new.start), abs(old.end - new.end)) <= _SLACK
            is_same = is_simultaneous and (in_step or text >= _SAME_TEXT)
            return in_step + fuzz.partial_ratio(old.text, new.text) / 100 if is_same else 0.0
        if is_simultaneous:
            return 1 + text + (old.kind == new.kind)
        return text if old.text == new.text else 0.0


def _shared_area(old: Sighting, new: Sighting, time: float) -> float:
    first, second = (
        Box(*(each.box if each.kind is Kind.TICKER else each.box_at(time))) for each in (old, new)
    )
    return max(first.share_inside(second), second.share_inside(first))


def _continued(carried: Sighting, sighting: Sighting) -> Sighting:
    if sighting.start <= carried.start:
        return sighting
    # A provisional reading of moving text may be only a part, but a logo's is as good as the replay's.
    saw_more = carried.kind is Kind.OVERLAY and sighting.start - carried.start > _SLACK
    best = carried if saw_more and carried.confidence > sighting.confidence else sighting
    earlier = tuple(point for point in carried.path if point.time < sighting.start)
    return replace(
        best,
        start=carried.start,
        first_frame=carried.first_frame,
        end=max(carried.end, sighting.end),
        last_frame=max(carried.last_frame, sighting.last_frame),
        path=earlier + sighting.path if sighting.path else best.path,
    )
