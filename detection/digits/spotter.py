"""Finding numbers in a whole picture. Text detectors miss most: a folded digit or two is not a line of text.

Digits are patches of one colour on another, so stable regions (MSER) propose and the model judges.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from detection.digits.general import CHIP_HEIGHT, GeneralReader
from detection.digits.pose import Pose
from detection.digits.reader import DigitReader, Glimpse, completed, window_around, windows_for_pair
from detection.geometry import Box
from detection.pixels import Grey, Image

# Width over height, from a thin 1 to two wide digits that have run together.
_NARROWEST, _WIDEST = 0.12, 1.7
_LEAST_CONTRAST = 22
# What the first, loosely framed look must give to earn a second, and the second to count.
_PROMISING, _CONVINCING = 0.2, 0.6
_SAME_PLACE = 0.5
# Below this height in pixels the general recognizer adds nothing.
_WORTH_CONSULTING = 16
# A patch with this many others of its height in a row with it is a letter of a word.
_ROW_MATES = 4


def propose(grey: Grey, least_height: float, most_height: float) -> list[Box]:
    """Patches of about a digit's shape, the most promising first."""
    if min(grey.shape) < max(least_height, 3):
        return []
    finder = cv2.MSER.create(4, round(least_height**2 / 5), round(most_height**2 * 0.7), 0.6, 0.0)
    boxes = np.reshape(finder.detectRegions(grey)[1], (-1, 4))
    widths, heights = boxes[:, 2], boxes[:, 3]
    is_shaped = (widths >= _NARROWEST * heights) & (widths <= _WIDEST * heights)
    boxes = boxes[is_shaped & (heights >= least_height) & (heights <= most_height)]
    contrasts = _contrasts(grey, boxes)
    kept = cv2.dnn.NMSBoxes(boxes.tolist(), contrasts.tolist(), _LEAST_CONTRAST / 4, _SAME_PLACE)
    return [Box(*boxes[index].tolist()) for index in kept]


def outside_words(patches: Sequence[Box]) -> list[Box]:
    """Captions and adverts give most patches, and are the likeliest to be misread as digits."""
    x, y, width, height = np.reshape(patches, (-1, 4)).T[:, :, None]
    across, down = (np.abs(middle - middle.T) / height for middle in (x + width / 2, y + height / 2))
    is_mate = (across > 0.3) & (across < 3.5) & (down < 0.15) & (np.abs(height.T / height - 1) < 0.2)
    return [patch for patch, mates in zip(patches, is_mate.sum(axis=1), strict=True) if mates < _ROW_MATES]


def spot(
    reader: DigitReader, general: GeneralReader, image: Image, patches: Sequence[Box], consultations: int
) -> list[Glimpse]:
    """The numbers that the patches are, or are a digit of, each once.

    The general reader is asked about a few doubtful pairs of digits: it copes better with odd lettering.
    """
    first = reader.look(image, [_window_for(patch) for patch in patches])
    promising = _apart([glimpse for glimpse in first if glimpse.presence >= _PROMISING], 0.15)
    seen = []
    for glimpse in reader.look(image, [window_around(glimpse.pose) for glimpse in promising]):
        if len(glimpse.number) == 1 and glimpse.certainty >= 2 * _PROMISING:
            pairs = reader.look(image, windows_for_pair(glimpse.pose))
            seen += [completed(glimpse, pairs), *(pair for pair in pairs if _is_doubtful_pair(pair))]
        else:
            seen.append(glimpse)
    doubtful = _apart([glimpse for glimpse in seen if _is_doubtful_pair(glimpse)], 0.4)
    for glimpse in sorted(doubtful, key=lambda each: -each.presence * each.pose.height)[:consultations]:
        window = window_around(glimpse.pose)
        chip = window.cut(image, round(CHIP_HEIGHT * window.width / window.height), CHIP_HEIGHT)
        seen.append(general.reconsider(glimpse, chip))
    return _apart([glimpse for glimpse in seen if glimpse.certainty >= _CONVINCING], 0.6)


def _is_doubtful_pair(glimpse: Glimpse) -> bool:
    is_doubtful = glimpse.presence >= _PROMISING / 2 and glimpse.certainty < _CONVINCING
    return is_doubtful and len(glimpse.number) == 2 and glimpse.pose.height >= _WORTH_CONSULTING


def _window_for(patch: Box) -> Pose:
    """Wide enough to show most of a second digit on either side."""
    return Pose(*patch.centre, max(1.9 * patch.height, 1.3 * patch.width), 1.45 * patch.height)


def _apart(glimpses: list[Glimpse], least_distance: float) -> list[Glimpse]:
    kept: list[Glimpse] = []
    # Of a number and one of its digits, the number is the truth.
    for glimpse in sorted(glimpses, key=lambda glimpse: -glimpse.certainty * len(glimpse.number)):
        if all(glimpse.pose.distance(other.pose) >= least_distance for other in kept):
            kept.append(glimpse)
    return kept


def _contrasts(grey: Grey, boxes: Grey) -> Grey:
    """The standard deviation of the grey levels in each box."""
    sums, squares = cv2.integral2(grey, sdepth=cv2.CV_64F)
    left, top, width, height = boxes.T.astype(np.intp)
    right, bottom = left + width, top + height
    mean, mean_square = (
        (table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]) / (width * height)
        for table in (sums, squares)
    )
    spreads: Grey = np.sqrt(np.maximum(mean_square - mean**2, 0))
    return spreads
