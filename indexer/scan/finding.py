"""Running the detector on parts of a frame, each at the scale that its text needs."""

import math
from dataclasses import dataclass

from detection.detectors import Detector
from detection.geometry import Box, TextLine
from detection.scales import enlarged, share_covered
from indexer.decoding.frame import Frame
from indexer.scan.profiles import PROFILES
from indexer.scan.region import Region, parse_region
from indexer.scan.trace import NO_TRACE, Reason, Trace, above, below
from indexer.settings import Settings

# The detector parts neighbouring lines and boxes them best when letters are about this tall.
_IDEAL_LINE_HEIGHT = 14
_MOST_ENLARGEMENT = 2.0
_MOST_REGION_AREA = 960 * 544
_MOST_CLOSER_AREA = 256 * 256
_MOST_RETRIES = 2
_LEAST_THICKNESS = 4
_CALL_COST = 4000


@dataclass(frozen=True, slots=True)
class SearchArea:
    box: Box
    scale: float
    focus: Box | None = None
    """Only lines that reach into this are wanted; the rest of the box is their margin."""

    @classmethod
    def around(cls, focus: Box, line_height: float, picture: Box) -> "SearchArea":
        box = focus.grown(1.5 * line_height + 4, 0.7 * line_height + 4).intersection(picture)
        # What passes for one tall line may be several close ones.
        scale = _IDEAL_LINE_HEIGHT / min(line_height, max(picture.height / 25, line_height / 3))
        scale = min(scale, math.sqrt(_MOST_REGION_AREA / max(box.area, 1)))
        return cls(box, scale, focus)

    @property
    def cost(self) -> float:
        """In pixels that the detector sees."""
        return self.box.area * min(self.scale, _MOST_ENLARGEMENT) ** 2 + _CALL_COST


@dataclass(frozen=True, slots=True)
class NewRegion:
    area: SearchArea
    core: Box
    """Where the new edges are."""
    settled_share: float
    """Of its strong edges: near 1 for a caption."""
    flaw: Reason | None = None
    """Why it is not worth a search."""


@dataclass(frozen=True, slots=True)
class Finder:
    detector: Detector
    keeps_size: bool = False
    """The papers' detectors bring their own scales, and want the picture as it is, up to 720p."""
    region: Region | None = None
    looks_closer: bool = True
    trace: Trace = NO_TRACE

    @classmethod
    def of(cls, detector: Detector, settings: Settings, trace: Trace = NO_TRACE) -> "Finder":
        return cls(
            detector,
            settings.detector != "neural",
            parse_region(settings.region) if settings.region else None,
            PROFILES[settings.profile].looks_closer,
            trace,
        )

    def around(self, frame: Frame, line: TextLine) -> list[TextLine]:
        """The lines of about this size that are now where this one was."""
        height = 0.55 * min(line.thickness, line.length)
        return self.whole_lines(frame, SearchArea.around(line.box, height, frame.bounds))

    def closer(self, frame: Frame, line: TextLine) -> list[TextLine]:
        """The smaller lines that this one may consist of."""
        size = min(line.thickness, line.length)
        box = line.box.grown(size / 3, size / 3).intersection(frame.bounds)
        scale = math.sqrt(_MOST_CLOSER_AREA / max(box.area, 1))
        return [part for part in self.lines(frame, SearchArea(box, scale)) if share_covered(part, line) > 0.5]

    def whole_lines(self, frame: Frame, region: SearchArea) -> list[TextLine]:
        """Widens the region while a line runs out of it, since half a line would be a wrong text."""
        box, scale, focus = region.box, region.scale, region.focus or region.box
        for _ in range(_MOST_RETRIES + 1):
            lines = [line for line in self.lines(frame, SearchArea(box, scale)) if _reaches(line.box, focus)]
            wider = [_room_for(line, box, frame.bounds) for line in lines]
            whole = [line for line, room in zip(lines, wider, strict=True) if room == box]
            if len(whole) == len(lines):
                return whole
            box = Box.around(wider)
        reason = Reason("widenings of a region that cuts the line", _MOST_RETRIES + 1, _MOST_RETRIES)
        for line in lines:
            if line not in whole:
                self.trace.record("detect", "drop", frame.time, line.box, reason)
        return whole

    def lines(self, frame: Frame, area: SearchArea) -> list[TextLine]:
        box, scale = area.box, area.scale
        if not box.area:
            return []
        if self.keeps_size:
            scale = min(math.sqrt(1280 * 720 / frame.bounds.area), 1.0)
        scale = min(scale, _MOST_ENLARGEMENT)
        # The detector was trained to pass over blurred text, so what is enlarged is sharpened too.
        picture = (
            frame.colour(box, scale) if scale <= 1 else enlarged(frame.colour(box), scale, 2 * (scale - 1))
        )
        lines = self.detector.detect(picture)
        placed = (line.transformed(1 / scale, box.x, box.y) for line in lines)
        wanted, kept = self.region.within(frame.bounds) if self.region else frame.bounds, []
        for line in placed:
            if reason := _objection(line.box.intersection(frame.bounds), wanted):
                self.trace.record("detect", "drop", frame.time, line.box, reason)
            else:
                kept.append(line)
        return kept


def _objection(line: Box, area: Box) -> Reason | None:
    x, y = line.centre
    outside = max(area.x - x, x - area.right, area.y - y, y - area.bottom)
    is_too_thin = below("thickness in pixels", min(line.width, line.height), _LEAST_THICKNESS)
    return is_too_thin or above("pixels outside the region", outside, 0)


def _reaches(line: Box, focus: Box) -> bool:
    shared = line.intersection(focus)
    return shared.width > 0 and shared.height > 0.4 * min(line.height, focus.height)


def _room_for(line: TextLine, region: Box, picture: Box) -> Box:
    """The region, pushed out on each side where the line may go on."""
    box, size = line.box, min(line.thickness, line.length)
    gap, reach = 0.3 * size, max(6 * size, region.width / 2)
    return Box.between(
        region.x - reach * (box.x - region.x < gap),
        region.y - size * (box.y < region.y),
        region.right + reach * (region.right - box.right < gap),
        region.bottom + size * (box.bottom > region.bottom),
    ).intersection(picture)
