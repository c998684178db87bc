"""Join a scan that restarted before a checkpoint to what was stored at that checkpoint.

The restarted scan finds again what the first one finished or still had open. The first kind is dropped.
The second takes the place of its provisional row, and keeps the earlier of the two starts.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from rapidfuzz import fuzz

from detection.geometry import Box
from indexer.scan.pipeline import Progress
from storage.records import Kind, Sighting

# Two scans date the edges of one sighting within this many seconds of each other.
_SLACK = 0.3
# Even faint text is found again within this many seconds: two sweeps of the slowest profile.
_REFINDING = 10.0
# A scan has reported a line, or dropped it, this many seconds after its end.
VERDICT_SECONDS = 5.0
_SAME_PLACE = 0.5
_SAME_TEXT = 0.9


def resumed(replay: Iterable[Progress], stored: Progress) -> Iterator[Progress]:
    """What the interrupted scan would have gone on to report.

    `stored` is the checkpoint, with every finished sighting that reaches past its `replay_from`.
    """
    seam, report = Seam(stored), stored
    for report in chain(map(seam.join, replay), seam.close()):
        yield report
    yield ended(report)


def ended(last: Progress) -> Progress:
    """The report after the last. What was never found again ends where it was last seen."""
    return replace(last, finished=last.open, open=())


class Seam:
    """Turns the reports of a replay into those that go on from `stored`, which is as for `resumed`."""

    def __init__(self, stored: Progress) -> None:
        self._stored = stored
        self._carried = dict(enumerate(stored.open))
        self._unreported: list[Sighting] = []

    def join(self, progress: Progress) -> Progress:
        finished, used = self._join(progress.finished)
        self._unreported += finished
        for key in used:
            del self._carried[key]
        if progress.time <= self._stored.time:
            # The checkpoint must not fall back, or a second interruption would replay rows that are final.
            return replace(self._stored, finished=())
        finished, self._unreported = self._unreported, []
        still_open, followed = self._join(progress.open)
        unfound = [key for key in self._carried if key not in followed]
        if progress.replay_from > self._stored.time and progress.time > self._stored.time + _REFINDING:
            finished += [self._carried.pop(key) for key in unfound]
        else:
            still_open += [self._carried[key] for key in unfound]
        return replace(progress, finished=tuple(finished), open=tuple(still_open))

    def close(self) -> Iterator[Progress]:
        """One more report, if the replay ended before the checkpoint and has something to add."""
        if self._unreported:
            yield replace(self._stored, finished=tuple(self._unreported), open=tuple(self._carried.values()))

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
            # The first scan saw it with more of its past, and kept no row. A ticker's items may be read late.
            was_dropped = (
                sighting.end < self._stored.time - VERDICT_SECONDS and sighting.kind is not Kind.TICKER
            )
            return None if was_dropped else sighting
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
