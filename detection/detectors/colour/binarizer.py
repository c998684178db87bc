"""Binarizing by the colour of the text (section 7)."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from detection.binarizers.levels import is_blank
from detection.colours import ColourClusters
from detection.detectors.boxes import with_margin
from detection.detectors.colour.detector import ColourDetector
from detection.detectors.colour.identification import text_cluster
from detection.geometry import Box
from detection.pixels import Explain, Grey, Image, Mask

# Where no line is identified, a picture up to this tall is taken for a chip of fewer letters than a line needs.
_TALLEST_CHIP = 160


@dataclass(frozen=True, slots=True)
class ColourBinarizer:
    """Keeps the text's colour inside identified lines and nothing else, so it drops a cover's pictures."""

    detector: ColourDetector = field(default_factory=ColourDetector)

    def binarize(self, image: Image | Grey, explain: Explain | None = None) -> Mask:
        strokes = np.zeros(image.shape[:2], bool)
        if is_blank(image):
            return strokes
        if image.ndim == 2:
            image = cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)
        clusters = ColourClusters.of(image, self.detector.cells_per_channel)
        whole = Box(0, 0, image.shape[1], image.shape[0])
        lines = self.detector.identify(image, clusters, explain)
        patches: dict[Box, int | None] = {with_margin(box, image): text for box, text in lines.items()}
        if (
            len(lines) <= 1
            and whole.height <= _TALLEST_CHIP
            and all(2 * box.height > whole.height for box in patches)
        ):
            patches = {whole: next(iter(lines.values()), None)}
        for patch, text in patches.items():
            strokes[patch.slices] |= _in_text_colour(image, clusters, patch, text)
        return strokes


def _in_text_colour(image: Image, clusters: ColourClusters, patch: Box, text: int | None) -> Mask:
    labels = clusters.labels[patch.slices]
    background = int(
        np.bincount(np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])).argmax()
    )
    if text is None or text == background:
        text = text_cluster(clusters, patch, background)
    # The rim of a stroke is a blend, and often falls into a cluster of its own.
    ink, ground = clusters.colours[[text, background]].astype(np.float32)
    pixels = image[patch.slices].astype(np.float32)
    from_ink = np.linalg.norm(pixels - ink, axis=2)
    is_text: Mask = from_ink < np.linalg.norm(ink - ground) / 2
    return is_text
