"""Whether a picture is one line or a page, and whether its text is light or dark."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs, rim
from detection.binarizers.levels import quantiles
from detection.pixels import Explain, Grey, Image, Mask, to_grey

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
    darkest, lightest = quantiles(grey, 0.01, 0.99)
    reach = _INK_SHARE * (lightest - darkest)
    dark, dark_in_line = _letter_evidence(grey < round(darkest + reach))
    light, light_in_line = _letter_evidence(grey > round(lightest - reach))
    is_light = light > dark
    return (light_in_line if is_light else dark_in_line), is_light


def _letter_evidence(mask: Mask) -> tuple[float, bool]:
    """How much the blobs look like letters, and whether most of those lie along the middle."""
    blobs = Blobs.of(mask, connectivity=4)
    height = len(mask)
    outline = blobs.count(rim(mask))[1:]
    tall, wide, top = blobs.height[1:], blobs.width[1:], blobs.top[1:]
    # The ground runs along the border; a letter at most touches it.
    freedom = np.clip(1 - blobs.border_contact()[1:] / (0.6 * height + 0.1 * outline), 0, 1)
    # The hole in a letter is a compact patch, whereas a letter is made of strokes.
    strokiness = np.clip(outline**2 / (25 * blobs.area[1:]), 0.2, 1)
    # An outline joins whole words, so length counts for less than the number of letters.
    size = tall * np.sqrt(np.clip(wide / tall, 0.5, None))
    worth = size * freedom * strokiness * np.minimum(tall / (0.25 * height), 1)
    in_line = (tall > 0.2 * height) & (top < 0.55 * height) & (top + tall > 0.45 * height)
    ink = outline * freedom
    return float(worth.sum()), bool(ink[in_line].sum() > 0.7 * ink.sum())
