"""The paper's system, up to the identified lines."""

from dataclasses import dataclass, field

from detection.colours import CELLS_PER_CHANNEL, ColourClusters
from detection.detectors.boxes import outlined, readable_lines
from detection.detectors.colour.grouping import Candidate, Grouper
from detection.detectors.colour.growing import grow_regions
from detection.detectors.colour.identification import agreed
from detection.detectors.colour.splitting import split_regions
from detection.detectors.profiles import LEAST_HEIGHT, Slopes
from detection.geometry import Box, TextLine
from detection.pixels import Explain, Image


@dataclass(frozen=True, slots=True)
class ColourDetector:
    cells_per_channel: int = CELLS_PER_CHANNEL
    grouper: Grouper = field(default_factory=Grouper)
    least_clearance: float | None = 0.6
    """Footage has no uniform row to split at, so a grown line this clear of it is text. None follows the paper."""

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        if min(image.shape[:2]) < LEAST_HEIGHT:
            return []
        clusters = ColourClusters.of(image, self.cells_per_channel)
        return readable_lines(self.identify(image, clusters, explain), image)

    def identify(
        self, image: Image, clusters: ColourClusters, explain: Explain | None = None
    ) -> dict[Box, int]:
        """The tight box of each line, and the cluster of its text."""
        split, grown = split_regions(clusters.labels), grow_regions(clusters.labels)
        top_down, bottom_up = self.grouper.lines(*split), self.grouper.lines(*grown)
        text = agreed(top_down, bottom_up, clusters)
        slopes = Slopes.of(image)
        # The paper's reach of five letters joins columns, which are parted again here.
        lines = _parted(text, slopes)
        if self.least_clearance is not None:
            unconfirmed = _parted(bottom_up, slopes)
            lines |= {box: unconfirmed[box] for box in slopes.best_lines(unconfirmed, self.least_clearance)}
        lines = {box: lines[box] for box in slopes.best_lines(lines, 0)}
        if explain:
            explain("colour clusters", clusters.picture())
            explain("top-down regions", outlined(image, split[0].each()))
            explain("bottom-up regions", outlined(image, grown[0].each()))
            for name, found in (
                ("top-down lines", top_down),
                ("bottom-up lines", bottom_up),
                ("agreed lines", text),
            ):
                explain(name, outlined(image, (line.box for line in found)))
            explain("lines", outlined(image, lines))
        return lines


def _parted(lines: list[Candidate], slopes: Slopes) -> dict[Box, int]:
    return {
        box: line.cluster for line in lines for box in slopes.lines_in(line.box) if box.width > box.height
    }
