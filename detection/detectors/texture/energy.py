"""The nine texture features of section 2.1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from detection.pixels import Explain, Floats, Grey

DERIVATIVES = {
    "xx": np.array([[-1, 2, -1]], np.float32),
    "xy": np.array([[1, -1], [-1, 1]], np.float32),
    "yy": np.array([[-1], [2], [-1]], np.float32),
}
# tanh is within a thousandth of 1 from here on, so 256 steps up to here make a table of it.
_SATURATION = 4.0
_ENERGY_OF_STEP = np.rint(255 * np.tanh(np.linspace(0, _SATURATION, 256)) ** 2).astype(np.uint8)


def mask_size(sigma: float) -> int:
    return 2 * math.ceil(3 * sigma) + 1


def smoothed(grey: Grey, sigma: float) -> Floats:
    kernel = cv2.getGaussianKernel(mask_size(sigma), sigma, cv2.CV_32F)
    return cv2.sepFilter2D(grey, cv2.CV_32F, kernel, kernel)


@dataclass(frozen=True, slots=True)
class FilterBank:
    sigmas: tuple[float, ...] = (1.0, math.sqrt(2), 2.0)
    alpha: float = 0.25

    def energies(self, grey: Grey, explain: Explain | None = None) -> list[Grey]:
        """For each filter, the mean of tanh(alpha * response) squared round each pixel; 255 stands for 1."""
        return [energy for sigma in self.sigmas for energy in self._band(grey, sigma, explain)]

    def _band(self, grey: Grey, sigma: float, explain: Explain | None) -> Iterator[Grey]:
        smooth, window = smoothed(grey, sigma), mask_size(sigma)
        for name, mask in DERIVATIVES.items():
            response = cv2.filter2D(smooth, -1, mask)
            steps = cv2.convertScaleAbs(response, alpha=self.alpha * 255 / _SATURATION)
            energy = cv2.blur(cv2.LUT(steps, _ENERGY_OF_STEP), (window, window))
            if explain:
                explain(f"G{name} sigma {sigma:.2g}", np.clip(128 + 4 * response, 0, 255).astype(np.uint8))
                explain(f"energy of G{name} sigma {sigma:.2g}", energy)
            yield energy
