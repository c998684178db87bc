"""Binarizing by the colour of the text (section 7)."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from detection.binarizers.levels import is_blank
from detection.colours import ColourClusters
from detection.detectors.boxes import with_margin
from detection.detectors.colour.detector import ColourDetector
from detection.geometry import Box
from detection.pixels import Explain, Grey, Image, Mask

# Where the text forms no cluster of its own, its colour is that of this quantile of unlikeness to the ground.
_CORE = 0.98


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
        clusters = self.detector.cluster(image)
        whole = Box(0, 0, image.shape[1], image.shape[0])
        lines = self.detector.identify(image, clusters, explain)
        patches = [with_margin(line).intersection(whole) for line in lines]
        # A chip is its own line, though it may have fewer letters than a line needs.
        if all(2 * patch.height > whole.height for patch in patches):
            patches = [whole]
        for patch in patches:
            strokes[patch.slices] |= _in_text_colour(image, clusters, patch)
        return strokes


def _in_text_colour(image: Image, clusters: ColourClusters, patch: Box) -> Mask:
    pixels, labels = image[patch.slices].astype(np.float32), clusters.labels[patch.slices]
    border = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    background = int(np.bincount(border).argmax())
    # Footage takes up as much of the border as of the inside, whereas text keeps away from it.
    inside, around = (
        np.bincount(each.ravel(), minlength=len(clusters.colours)) / each.size for each in (labels, border)
    )
    text = clusters.boldest(np.maximum(inside - around, 0), background)
    ink, ground = clusters.colours[[text, background]].astype(np.float32)
    if text == background:
        unlikeness = np.linalg.norm(pixels - ground, axis=2)
        ink = pixels[unlikeness >= np.quantile(unlikeness, _CORE)].mean(axis=0)
    # The rim of a stroke is a blend, and often falls into a cluster of its own.
    contrast = ink - ground
    is_text: Mask = (pixels - ground) @ contrast > contrast @ contrast / 2
    return is_text
