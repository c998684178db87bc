"""The paper's system from end to end."""

import itertools
from dataclasses import dataclass, field

from detection.detectors.boxes import Boxes, outlined, readable_lines
from detection.detectors.profiles import Slopes
from detection.detectors.texture.chips import ChipGenerator
from detection.detectors.texture.refinement import CleanedChip, Refiner, pasted
from detection.detectors.texture.segmentation import Segmenter
from detection.geometry import Box, TextLine
from detection.pixels import Explain, Grey, Image, to_grey
from detection.scales import fuse, pyramid


@dataclass(frozen=True, slots=True)
class TextureDetector:
    segmenter: Segmenter = field(default_factory=Segmenter)
    generator: ChipGenerator = field(default_factory=ChipGenerator)
    refiner: Refiner = field(default_factory=Refiner)
    levels: int = 3
    """Of the pyramid; three find text up to 160 px tall."""
    least_clearance: float = 0.5

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        if image.shape[0] < self.generator.least_height or image.shape[1] < self.generator.least_width:
            return []
        grey = to_grey(image)
        slopes = Slopes.of(grey)
        # Strokes run from one line into the next where the leading is tight, above all at coarse levels.
        parts = Boxes.of(line for chip in self._chips(grey, explain) for line in slopes.lines_in(chip))
        chips = parts[self.generator.fits(parts)].each()
        fused = [line.box for line in fuse(map(TextLine.upright, chips))]
        first = self.refiner.clean_up(grey, fused)
        refined = self.refiner.refine(first)
        better = refined[self.generator.fits(refined)].each()
        # One threshold fails a chip on a shaded ground, so the first chips compete with the refined ones.
        best = slopes.whole_lines(slopes.best_lines(better + chips, self.least_clearance))
        second = self.refiner.clean_up(grey, best)
        lines = list(dict.fromkeys(each.chip for each in second if len(each.items)))
        if explain:
            explain("chips of all levels", outlined(image, chips))
            explain("fused chips", outlined(image, fused))
            _explain_clean_up("first", first, grey, explain)
            explain("refined chips", outlined(image, better))
            _explain_clean_up("second", second, grey, explain)
            explain("lines", outlined(image, lines))
        return readable_lines(lines)

    def _chips(self, grey: Grey, explain: Explain | None) -> list[Box]:
        chips = []
        for factor, level in itertools.islice(pyramid(grey, self.generator.least_height), self.levels):
            explain_level = _at_level(explain, factor) if explain else None
            regions = self.segmenter.text_regions(level, explain_level)
            if regions.any():
                found = self.generator.chips(level, regions, explain_level)
                chips += [chip.scaled(factor).clipped(grey.shape[1], grey.shape[0]) for chip in found]
        return chips


def _at_level(explain: Explain, factor: float) -> Explain:
    return lambda name, picture: explain(f"{name} at 1/{factor:g}", picture)


def _explain_clean_up(which: str, cleaned: list[CleanedChip], grey: Grey, explain: Explain) -> None:
    explain(f"{which} clean-up for dark text", pasted(cleaned[::2], grey))
    explain(f"{which} clean-up for light text", pasted(cleaned[1::2], grey))
