"""The columns of a band through which text crawls, as against the labels and clocks beside them."""

import cv2
import numpy as np

from detection.pixels import Floats

# A letter such as T reaches this far, in line heights, beyond its last strong upright edge.
_OVERHANG = 0.35
# Text passes every column within one width of travel. A column that it misses has been covered.
_MEMORY_IN_WIDTHS = 1.5
_RIM_WEIGHT = 0.02


def column_energy(edges: Floats, other: Floats | None = None) -> Floats:
    energy: Floats = np.einsum("ij,ij->j", edges, edges if other is None else other)
    return energy


def smoothed(values: Floats, length: float) -> Floats:
    return cv2.blur(values[None], (round(length) | 1, 1)).ravel()


class Aperture:
    """Text enters at `right` and leaves at `left`. It widens as text is seen to pass more columns."""

    def __init__(self, width: int, line_height: float, text_energy: float, start: tuple[int, int]) -> None:
        self.left, self.right = start
        self._line_height, self._text_energy = line_height, text_energy
        self._passed_at = np.full(width, -np.inf)

    def learn(self, earlier: Floats, later: Floats, step: int, position: float) -> None:
        """From the edges of two views, between which the text moved `step` columns to the left."""
        if not 2 <= step < earlier.shape[1] / 2:
            return
        source, target, change = earlier[:, step:], later[:, :-step], later - earlier
        energy = column_energy(later)
        is_wall = (energy > 0.02 * self._text_energy) & (column_energy(change) < 0.1 * energy)
        is_open = ~(is_wall[step:] | is_wall[:-step])
        shared = smoothed(is_open * column_energy(source, target), 1.5 * self._line_height)
        total = smoothed(is_open * (column_energy(source) + column_energy(target)), 1.5 * self._line_height)
        # Whatever stands still has no change, so it cannot pass this test at either end of the step.
        arrived, departed = column_energy(change[:, :-step], source), -column_energy(change[:, step:], target)
        is_text = (shared > 0.38 * total) & (np.minimum(arrived, departed) > 0.5 * self._text_energy)
        # Footage beside the band passes by chance in a column or two, but not in a letter's worth.
        is_text &= smoothed(is_text.astype(np.float32), 2 * self._line_height) > 0.12
        columns = np.flatnonzero(is_text)
        if not len(columns):
            return
        left, right = int(columns[0]), int(columns[-1]) + step + 1
        left -= self._room(is_wall[:left][::-1])
        right += self._room(is_wall[right:])
        self._passed_at[left:right] = position
        recent = np.flatnonzero(self._passed_at > position - _MEMORY_IN_WIDTHS * len(self._passed_at))
        self.left, self.right = int(recent[0]), int(recent[-1]) + 1

    @property
    def core(self) -> tuple[int, int]:
        """Without the rims, which may take in a little of what lies beside the ticker."""
        rim = min(round(1.5 * _OVERHANG * self._line_height), (self.right - self.left) // 2)
        return self.left + rim, self.right - rim

    def zones(self) -> list[tuple[int, int, float]]:
        """Spans of columns, and how far each is trusted."""
        left, right = self.core
        return [(self.left, left, _RIM_WEIGHT), (left, right, 1), (right, self.right, _RIM_WEIGHT)]

    def _room(self, walls_outwards: Floats) -> int:
        near = walls_outwards[: round(_OVERHANG * self._line_height)]
        return int(near.argmax()) if near.any() else len(near)
