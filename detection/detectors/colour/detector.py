"""The paper's system, up to the identified lines."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import cv2
import numpy as np

from detection.colours import CELLS_PER_CHANNEL, ColourClusters
from detection.detectors.boxes import outlined, readable_lines
from detection.detectors.colour.grouping import Grouper
from detection.detectors.colour.growing import grow_regions
from detection.detectors.colour.identification import agreed
from detection.detectors.colour.splitting import split_regions
from detection.detectors.profiles import LEAST_HEIGHT, Slopes
from detection.geometry import Box, TextLine
from detection.pixels import Explain, Image


@dataclass(frozen=True, slots=True)
class ColourDetector:
    cells_per_channel: int = CELLS_PER_CHANNEL
    sharpens: bool = True
    """Thin or soft text is all blend, and makes no peak in the histogram. False follows the paper."""
    grouper: Grouper = field(default_factory=Grouper)
    least_clearance: float | None = 0.6
    """Footage has no uniform row to split at, so a grown line this clear is text. None follows the paper."""

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        if min(image.shape[:2]) < LEAST_HEIGHT:
            return []
        return readable_lines(self.identify(image, self.cluster(image), explain))

    def cluster(self, image: Image) -> ColourClusters:
        return ColourClusters.of(_sharpened(image) if self.sharpens else image, self.cells_per_channel)

    def identify(self, image: Image, clusters: ColourClusters, explain: Explain | None = None) -> list[Box]:
        """The tight box of each line."""
        split, grown = split_regions(clusters.labels), grow_regions(clusters.labels)
        top_down, bottom_up = self.grouper.lines(*split), self.grouper.lines(*grown)
        text = agreed(top_down, bottom_up, clusters)
        slopes = Slopes.of(image)
        lines = _parted(text, slopes)
        if self.least_clearance is not None:
            lines += slopes.best_lines(
                _parted((line.box for line in bottom_up), slopes), self.least_clearance
            )
        # Thin letters at the end of a line are often of another cluster than the rest.
        lines = slopes.whole_lines(lines)
        if explain:
            explain("colour clusters", clusters.picture())
            for name, regions, found in (("top-down", split, top_down), ("bottom-up", grown, bottom_up)):
                explain(f"{name} regions", outlined(image, regions[0].each()))
                explain(f"{name} lines", outlined(image, (line.box for line in found)))
            explain("agreed lines", outlined(image, text))
            explain("lines", outlined(image, lines))
        return lines


def _sharpened(image: Image) -> Image:
    """Each level moved to the nearer of the lowest and the highest round it."""
    window = np.ones((3, 3), np.uint8)
    lowest, highest = cv2.erode(image, window), cv2.dilate(image, window)
    return np.where(image - lowest > highest - image, highest, lowest)


def _parted(lines: Iterable[Box], slopes: Slopes) -> list[Box]:
    """The paper's reach of five letters joins neighbouring columns."""
    return [part for line in lines for part in slopes.lines_in(line) if part.width > part.height]
