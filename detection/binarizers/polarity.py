"""Whether a picture is one line or a page, and whether its text is light or dark."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs, rim, thin_bands
from detection.binarizers.levels import quantiles
from detection.pixels import Explain, Floats, Grey, Image, Mask, to_grey

# A line is studied at no more than twice this height: its strokes are then still a pixel or two wide.
_SKETCH_HEIGHT = 36
_TALLEST_LINE = 640
# Below this height there is no room for a page, whatever the blobs look like.
_SHORTEST_PAGE = 72
_PAGE_SKETCH_SIDE = 400
# A colour channel replaces brightness only where it shows the text this much more strongly.
_CHANNEL_ADVANTAGE = 1.8
# Cutting nearer the ink keeps letters apart, and a fill apart from what is outside its outline.
_INK_SHARE = 0.42
# The tone that fills the border is likelier the ground, though outlined text may share it.
_BORDER_PENALTY = 0.2
# Where both tones look like letters, it is nearly always light text with a dark outline or shadow.
_LIGHT_BIAS = 1.25
# The outline round the hole in an O lies inside a letter too, so a dark blob gains less by that.
_LIGHT_FILL_BONUS = 1.5
_DARK_FILL_BONUS = 0.6
_MOST_LETTERS = 200
# A blob that covers more of the picture is a panel on a page.
_LARGEST_WORD = 0.42


@dataclass(frozen=True, slots=True)
class Print:
    """A picture turned into dark text on a light ground."""

    grey: Grey
    is_line: bool


def as_print(image: Image | Grey, explain: Explain | None = None) -> Print:
    grey = _most_telling_channel(image)
    is_line, is_light = _study_line(sketch(grey)) if len(grey) <= _TALLEST_LINE else (False, False)
    is_line |= len(grey) < _SHORTEST_PAGE
    if not is_line:
        is_light = _page_is_light(grey)
    grey = cv2.bitwise_not(grey) if is_light else grey
    if explain:
        explain("dark text on light", grey)
    return Print(grey, is_line)


def sketch(line: Grey) -> Grey:
    """The line, halved until it is cheap to study."""
    while min(line.shape) >= 2 * _SKETCH_HEIGHT:
        line = _halved(line)
    return line


def _halved(grey: Grey) -> Grey:
    return cv2.resize(grey, (grey.shape[1] // 2, grey.shape[0] // 2), interpolation=cv2.INTER_LINEAR)


def _most_telling_channel(image: Image | Grey) -> Grey:
    """Brightness, except for text that differs from its ground in little but hue."""
    grey = to_grey(image)
    if image.ndim == 2:
        return grey
    step = max(round((grey.size / 4000) ** 0.5), 1)
    spreads = cv2.meanStdDev(image[::step, ::step])[1]
    if spreads.max() > _CHANNEL_ADVANTAGE * cv2.meanStdDev(grey[::step, ::step])[1].item():
        return cv2.extractChannel(image, int(spreads.argmax()))
    return grey


def _page_is_light(grey: Grey) -> bool:
    """Ink is the minority, so it skews the differences from the local median its own way."""
    while grey.size > 4 * _PAGE_SKETCH_SIDE**2 and min(grey.shape) > 1:
        grey = _halved(grey)
    coarse = cv2.medianBlur(np.ascontiguousarray(grey[::8, ::8]), 5)
    ground = cv2.resize(coarse, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    # A top-hat leaves out the edges of large shapes, which differ from the median too.
    window = np.ones((15, 15), np.uint8)
    lighter = cv2.subtract(grey, cv2.max(ground, cv2.morphologyEx(grey, cv2.MORPH_OPEN, window)))
    darker = cv2.subtract(cv2.min(ground, cv2.morphologyEx(grey, cv2.MORPH_CLOSE, window)), grey)
    return cv2.norm(lighter) > cv2.norm(darker)


def _study_line(grey: Grey) -> tuple[bool, bool]:
    """Whether the blobs form one line, and whether the light ones look more like letters than the dark."""
    # The margins may hold what lies beyond a plate, in any tone.
    margin = min(grey.shape) // 8
    darkest, lightest = quantiles(
        grey[margin : len(grey) - margin, margin : grey.shape[1] - margin], 0.01, 0.99
    )
    reach = _INK_SHARE * (lightest - darkest)
    masks = grey < round(darkest + reach), grey > round(lightest - reach)
    # A rule through the text would close the gaps between its letters into shapes like letters.
    unruled = np.ones(len(grey), bool)
    for first, end in (band for mask in masks for band in thin_bands(mask)):
        unruled[first:end] = first == 0 or end == len(grey)
    # A thin outline holds together only at its corners, through which its fill must not leak.
    dark, light = (
        _Letters.of(masks[0][unruled], connectivity=8),
        _Letters.of(masks[1][unruled], connectivity=4),
    )
    is_light = _LIGHT_BIAS * light.evidence(dark, _LIGHT_FILL_BONUS) > dark.evidence(light, _DARK_FILL_BONUS)
    return (light if is_light else dark).is_one_line, is_light


@dataclass(frozen=True, slots=True)
class _Letters:
    """The blobs of one tone that may be letters."""

    boxes: Floats
    """Rows of left, top, right and bottom."""
    worth: Floats
    strokiness: Floats
    is_one_line: bool

    @classmethod
    def of(cls, mask: Mask, connectivity: int) -> "_Letters":
        blobs, height = Blobs.of(mask, connectivity), len(mask)
        outline, contact = blobs.count(rim(mask))[1:], blobs.border_contact()[1:]
        left, top, wide, tall = blobs.left[1:], blobs.top[1:], blobs.width[1:], blobs.height[1:]
        # The ground runs along the border; a letter at most touches it.
        freedom = np.maximum(1 - contact / (0.6 * height + 0.1 * outline), 0)
        # The hole in a letter is a compact patch, whereas a letter is made of strokes.
        strokiness = np.minimum(outline**2 / (25 * blobs.area[1:]), 1)
        # An outline joins whole words, so length counts for less than the number of letters.
        size = np.sqrt(tall * np.maximum(wide, tall / 2)) * np.minimum(tall / (0.25 * height), 1)
        worth = size * freedom * strokiness * (1 - _BORDER_PENALTY * contact.sum() / (2 * sum(mask.shape)))
        in_line = (tall > 0.2 * height) & (top < 0.55 * height) & (top + tall > 0.45 * height)
        in_line &= blobs.area[1:] < _LARGEST_WORD * mask.size
        ink = outline * freedom
        best = np.argsort(-worth)[: min(np.count_nonzero(worth), _MOST_LETTERS)]
        boxes = np.array([left, top, left + wide, top + tall])[:, best]
        return cls(boxes, worth[best], strokiness[best], bool(ink[in_line].sum() > 0.7 * ink.sum()))

    def evidence(self, other: "_Letters", fill_bonus: float) -> float:
        """An outline looks as much like a letter as its fill does, so the one inside the other gains."""
        mine, theirs = self.boxes[:, :, None], other.boxes[:, None]
        is_within: Mask = np.all((mine[:2] > theirs[:2]) & (mine[2:] < theirs[2:]), axis=0)
        return float(self.worth @ (1 + fill_bonus * is_within.any(axis=1) * self.strokiness**2))
