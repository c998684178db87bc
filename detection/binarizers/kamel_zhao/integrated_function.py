"""Section 2.4: a stroke is what lies between a falling and a rising edge that are close together."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.kamel_zhao.neighbours import distances_along, shifter
from detection.pixels import Explain, Floats, Grey, Mask

# A step adds three times its height to the activity, and the faintest stroke is about one cut deep.
_ACTIVITY_PER_CUT = 2
_ABOVE_GRAIN = 2


@dataclass(frozen=True, slots=True)
class IntegratedFunctionBinarizer(DarkTextBinarizer):
    stroke_width: int | None = None
    """W, of the widest stroke."""
    threshold: float | None = None
    """T: the activity, a sum of 18 differences, that marks an edge."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        at = shifter(grey.astype(np.int16), 2)
        changes = np.abs(at(0, 0) - at(-1, 0)) + np.abs(at(0, 0) - at(0, -1))
        activity = cv2.boxFilter(changes, -1, (3, 3), normalize=False, borderType=cv2.BORDER_REPLICATE)
        estimate = max(_ACTIVITY_PER_CUT * ink.cut, _ABOVE_GRAIN * np.quantile(activity[::4, ::4], 0.3))
        near_edge = activity >= (estimate if self.threshold is None else self.threshold)
        curvature = at(2, 0) + at(-2, 0) + at(0, 2) + at(0, -2) - 4 * at(0, 0)
        # The paper gives no label to a curvature of 0; leaving it blank would break the sequence "-, +".
        dark_side, light_side = near_edge & (curvature > 0), near_edge & (curvature <= 0)
        if explain:
            explain("activity", cv2.convertScaleAbs(activity, alpha=255 / max(activity.max(), 1)))
            explain("sides of edges", np.select([dark_side, light_side], [0, 255], 128).astype(np.uint8))
        (is_bounded_down, tall), (is_bounded_across, wide) = (
            _bounded_runs(dark_side, light_side, axis) for axis in (0, 1)
        )
        is_narrow = np.minimum(tall, wide) <= (self.stroke_width or ink.widest)
        strokes: Mask = ~light_side & is_bounded_down & is_bounded_across & is_narrow
        return strokes


def _bounded_runs(dark_side: Mask, light_side: Mask, axis: int) -> tuple[Mask, Floats]:
    """Whether each pixel lies in a sequence "-, +, ..., +, -" along the axis, and that sequence's width."""
    back, on = distances_along(light_side, axis)
    places = np.expand_dims(np.arange(dark_side.shape[axis], dtype=back.dtype), 1 - axis)
    first, last = places - back + 1, places + on - 1
    is_bounded = (first > 0) & (last < places.size - 1)
    for end in (first, last):
        is_bounded &= np.take_along_axis(dark_side, end.clip(0, places.size - 1), axis)
    return is_bounded, back + on - 1
