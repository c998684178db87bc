"""Following one crawling ticker."""

from typing import NamedTuple

import numpy as np

from detection.geometry import Box, TextLine
from detection.pixels import Floats
from detection.recognizers import Recognizer
from indexer.decoding.frame import Frame
from indexer.scan.trace import Trace
from indexer.tracking.appearance import Appearance
from indexer.tracking.thresholds import LINES, MOTION
from indexer.tracking.ticker.aperture import Aperture, column_energy, smoothed
from indexer.tracking.ticker.band import Band
from indexer.tracking.ticker.items import Item, ItemReader
from indexer.tracking.ticker.scrolling import Scroll
from indexer.tracking.ticker.strip import Strip
from indexer.tracking.ticker.thresholds import SCROLLING
from indexer.tracking.ticker.track import ScrollTrack
from indexer.tracking.window import Detection
from storage.records import Kind, Waypoint


class _View(NamedTuple):
    frame: Frame
    edges: Floats
    position: int


class Crawl(ScrollTrack):
    """A column of the strip is a column of the band plus the scroll offset."""

    def __init__(self, detection: Detection, scroll: Scroll, recognizer: Recognizer, trace: Trace) -> None:
        frame = detection.frame
        self._band = band = Band(frame, detection.box, scroll.velocity.real)
        super().__init__(frame, abs(scroll.velocity) * band.scale, detection.box.height * band.scale, trace)
        self._edges, self._colours = Strip(), Strip()
        self._reader = ItemReader(self._colours, recognizer, band.is_mirrored)
        self._on_screen: list[Item] = []
        self._read_at = 0

        edges, (left, right) = band.edges(frame), band.columns_of(detection.box)
        self._text_energy = max(float(column_energy(edges[:, left:right]).mean()), 1.0)
        self._aperture = Aperture(band.width, self.line_height, self._text_energy, (left, right))
        self._first = self._latest = _View(frame, edges, 0)
        step = round(self.offsets.expected_step(scroll.witness))
        self._learn_aperture(self._first, _View(scroll.witness, band.edges(scroll.witness), step))
        self._stitch(self._first)

    @property
    def box(self) -> Box:
        return self._band.box_of(self._aperture.left, self._aperture.right).intersection(
            self._latest.frame.bounds
        )

    def covers(self, box: Box) -> bool:
        own = self.box
        shared = own.intersection(box)
        is_in_row = shared.height > LINES.inside * box.height or own.y < box.centre[1] < own.bottom
        return is_in_row and box.height < 2 * own.height and shared.width > min(box.width, own.height) / 2

    def take(self, detection: Detection) -> list[Detection]:
        """The detector may have joined a label to the ticker."""
        box, own, frame = detection.box, self.box, detection.frame
        sides = (
            Box.between(box.x, box.y, own.x, box.bottom),
            Box.between(own.right, box.y, box.right, box.bottom),
        )
        return [
            Detection(frame, TextLine.upright(side, detection.line.score), detection.recognizer)
            for side in sides
            if side.width > 1.5 * side.height
        ]

    def unreported_since(self) -> float:
        return self.offsets.reaching(self._reader.oldest - self._aperture.right).time

    def take_departed(self) -> list[Appearance]:
        if not self.is_confirmed:
            return []
        position = self._latest.position
        if position - self._read_at >= SCROLLING.read_length * self.line_height:
            self._read_at = position
            settled = position + self._aperture.right - round(SCROLLING.settling * self._band.width)
            self._on_screen += self._reader.read_until(settled)
            self._note_drops()
            self._edges.forget(position)
            self.offsets.forget(
                min([self._reader.oldest, *(i.left for i in self._on_screen)]) - self._band.width
            )
        gone = []
        while self._on_screen and self._on_screen[0].right <= position + self._aperture.left:
            gone.append(self._appearance(self._on_screen.pop(0)))
        return gone

    def appearances(self) -> list[Appearance]:
        if not self.is_confirmed:
            return []
        reader = self._reader
        entering = (
            reader.read_to_end()
            if self.is_over
            else reader.preview()
            if self.is_live
            else reader.unfinished()
        )
        self._note_drops()
        return [self._appearance(item) for item in (*self._on_screen, *entering)]

    def _note_drops(self) -> None:
        time = self._latest.frame.time
        for text, reason in self._reader.dropped:
            self._trace.record("ticker", "drop", time, self.box, reason, track=self.id, text=text)
        self._reader.dropped.clear()

    def _measure(self, frame: Frame) -> bool:
        is_back = frame.time < self._first.frame.time
        neighbour = self._first if is_back else self._latest
        edges, expected = self._band.edges(frame), round(self.offsets.expected_step(frame))
        # What is known of the strip, and should still be in the aperture.
        left, right = self._aperture.core
        left, right = left + max(expected, 0), right + min(expected, 0)
        known = self._edges.mean(neighbour.position + left, neighbour.position + right)
        is_ink = self._ink_in(known)
        if is_ink is None:
            step = expected
        else:
            step, likeness = _best_step(
                known * is_ink, is_ink, edges, left, self.offsets.possible_steps(frame)
            )
            if likeness < MOTION.least_match or (
                is_back and step > SCROLLING.paused * expected and expected < -4
            ):
                return False
        step = min(step, 0) if is_back else max(step, 0)
        view = _View(frame, edges, neighbour.position + step)
        self.offsets.add(frame, view.position, is_measured=is_ink is not None)
        if step:
            self._learn_aperture(neighbour, view)
            self._stitch(view)
        self._first, self._latest = (view, self._latest) if is_back else (self._first, view)
        return True

    def _ink_in(self, edges: Floats) -> Floats | None:
        """Which columns hold text, unless there is less than a letter of it."""
        if edges.shape[1] < self.line_height / 2:
            return None
        is_ink = smoothed(column_energy(edges), self.line_height / 3) > 0.2 * self._text_energy
        return is_ink.astype(np.float32) if is_ink.sum() >= self.line_height / 2 else None

    def _learn_aperture(self, *views: _View) -> None:
        earlier, later = sorted(views, key=lambda view: view.position)
        self._aperture.learn(earlier.edges, later.edges, later.position - earlier.position, later.position)

    def _stitch(self, view: _View) -> None:
        picture = self._band.colour(view.frame)
        for left, right, weight in self._aperture.zones():
            self._edges.add(view.edges[:, left:right], view.position + left, weight)
            self._colours.add(picture[:, left:right], view.position + left, weight)

    def _appearance(self, item: Item) -> Appearance:
        aperture, offsets = self._aperture, self.offsets
        first = offsets.reaching(item.left - aperture.right)
        last = offsets.reaching(item.right - aperture.left - offsets.speed * first.duration)
        last = max(first, last)
        best = offsets.reaching((item.left + item.right - aperture.left - aperture.right) / 2)
        return Appearance(
            reading=item.reading,
            kind=Kind.TICKER,
            start=first.time,
            end=last.end,
            first_frame=first.number,
            last_frame=last.number,
            box=self.box,
            best_time=min(max(best.time, first.time), last.time),
            chip=item.chip,
            track=self.id,
            path=tuple(
                Waypoint(
                    mark.time,
                    *self._band.box_of(*(round(x - mark.position) for x in (item.left, item.right))),
                )
                for mark in offsets.turns(first, last, self.line_height / 4)
            ),
        )


def _best_step(
    known: Floats, is_ink: Floats, view: Floats, left: int, steps: tuple[int, int]
) -> tuple[int, float]:
    """How far to the left of column `left` the known edges now lie in the view, and how well they fit."""
    least, most = steps
    rows, width = known.shape
    start, length = left - most, width + most - least
    area, wanted = np.zeros((2, rows, length), np.float32)
    inside = view[:, max(start, 0) : start + length]
    area[:, max(-start, 0) :][:, : inside.shape[1]] = inside
    wanted[:, :width] = known
    # With the rows laid end to end, one correlation tries every step.
    shared = np.correlate(area.ravel(), wanted.ravel()[: wanted.size - (most - least)])
    best = int(shared.argmax())
    energies = float(column_energy(known).sum()) * float(column_energy(area[:, best : best + width]) @ is_ink)
    return most - best, float(shared[best]) / max(energies, 1.0) ** 0.5
