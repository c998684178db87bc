"""Where a picture may show a number. Text detectors miss most: a folded digit or two is no line of text."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from detection.digits import layout
from detection.digits.pose import Pose
from detection.neural.network import Network, Weights
from detection.pixels import Grey

_WEIGHTS = Weights(
    Path(__file__).with_name("proposals.onnx"),
    "d396754b34533eea9afb3dfebe519abbadea048de7e8efbf8c94b176a038cc4b",
)
# With this margin, the squares' centres cover the whole picture.
_MARGIN = (layout.FIELD - layout.STRIDE) // 2


@dataclass(frozen=True, slots=True)
class Proposal:
    pose: Pose
    """A square as tall as the number."""
    probability: float


@dataclass(frozen=True, slots=True)
class Proposer:
    network: Network

    def propose(self, grey: Grey, halvings: range, least_probability: float) -> list[Proposal]:
        """Searches the picture halved as many times as each of `halvings` says."""
        proposals, least_logit = [], math.log(least_probability / (1 - least_probability))
        for count in range(halvings.stop):
            if min(grey.shape) < layout.MOST_HEIGHT:
                break
            if count in halvings:
                proposals += self._at_one_size(grey, 2**count, least_logit)
            height, width = (side // 2 for side in grey.shape)
            grey = cv2.resize(grey[: 2 * height, : 2 * width], (width, height))
        return proposals

    def _at_one_size(self, grey: Grey, scale: int, least_logit: float) -> list[Proposal]:
        padded = cv2.copyMakeBorder(grey, _MARGIN, _MARGIN, _MARGIN, _MARGIN, cv2.BORDER_REPLICATE)
        outputs = self.network.run(np.subtract(padded, layout.MID_GREY, dtype=np.float32)[None, None])[0]
        logits = outputs[0]
        rows, columns = np.nonzero((logits >= least_logit) & (logits == cv2.dilate(logits, np.ones((3, 3)))))
        peaks, unit = outputs[:, rows, columns].astype(float), scale * layout.STRIDE
        xs, ys = (columns + 0.5 + peaks[1]) * unit, (rows + 0.5 + peaks[2]) * unit
        heights = np.clip(np.exp(peaks[3]) * unit, layout.LEAST_HEIGHT * scale, layout.MOST_HEIGHT * scale)
        probabilities = 1 / (1 + np.exp(-peaks[0]))
        return [
            Proposal(Pose(x, y, height, height), probability)
            for x, y, height, probability in np.column_stack([xs, ys, heights, probabilities]).tolist()
        ]


@cache
def proposer(device: str = "cpu") -> Proposer:
    return Proposer(Network(_WEIGHTS, device))
