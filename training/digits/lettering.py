"""Sets of glyphs: block digits drawn with a pen, as on American kits, and the glyphs of font files."""

import string
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import TypeAlias

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from detection.pixels import Floats, Grey

GLYPH_HEIGHT = 48
Face: TypeAlias = dict[str, Grey]
"""Each character's ink, GLYPH_HEIGHT tall and as wide as it needs."""

_FONT_FILES = (
    "BebasNeue-Bold", "BebasNeue-Regular", "DejaVuSans-Bold", "DejaVuSerif-Bold", "Jura-Bold", "Lato-Black",
    "Lato-Bold", "LeagueSpartan-Bold", "LeagueSpartan-Medium", "LiberationSans-Bold",
    "LiberationSans-Regular", "LiberationSansNarrow-Bold", "LiberationSerif-Bold", "OpenSans-CondBold",
    "OpenSans-ExtraBold", "Play-Bold", "Play-Regular", "Quicksand-Bold", "Roboto-Black", "Roboto-Medium",
    "RobotoCondensed-Bold", "RobotoSlab-Bold", "OSP-DIN", "B612-Bold", "Cabin-Bold", "Manrope-ExtraBold",
    "Oxygen-Sans-Bold", "RobotoCondensed-Regular", "DejaVuSerifCondensed-Bold",
)  # fmt: skip

# The ways to draw each digit. A way is strokes parted by "|"; a stroke is points "xy" on a grid from 0 to 8.
# "m" is the height of the waist, and "*" marks a corner that may be cut or rounded.
_SKELETONS = {
    "0": ["40 80* 88* 08* 00* 40"],
    "1": [
        "40 48", "21 40 48", "12 40 48", "20 40 48", "21 40 48|18 78", "11 40 48|18 78", "20 40 48|18 78",
        "20 40 48|28 68", "21 40 48|28 68",
    ],
    "2": [
        "02 00* 80* 8m* 0m* 08 88", "02 00* 80* 83* 06 08 88 87", "01 00* 80* 83* 07 08 88",
        "00 80* 8m* 0m* 08 88", "02 00* 80* 8m* 0m* 08 88 87", "02 00* 80* 83* 08 88",
        "02 00* 80* 83* 06 08 88 86",
    ],
    "3": [
        "01 00* 80* 8m* 3m|3m 8m* 88* 08* 07", "02 00* 80* 8m* 4m|4m 8m* 88* 08* 06",
        "00 80* 8m* 2m|2m 8m* 88* 08", "00 80 3m 8m* 88* 08* 07",
    ],
    "4": [
        "68 60 50 05 06 86", "68 60 06 86", "68 60 05 85|48 88", "68 60 40 05 06 86|38 88",
        "00 05 85|70 78", "40 06 86|63 68",
    ],
    "5": ["80 00 0m 8m* 88* 08* 07", "80 00 0m 8m* 88* 08", "81 80 00 04 23 83* 88* 08* 06"],
    "6": [
        "81 80* 00* 08* 88* 8m* 0m", "70 00* 08* 88* 8m* 0m", "82 80* 00* 08* 88* 8m* 0m",
        "50 0m* 08* 88* 8m* 1m",
    ],
    "7": [
        "00 80 38", "02 00 80 81 38", "01 00 80 82 45 48", "00 80 81 28", "02 00 80 48|28 68",
        "02 00 80 38|18 58",
    ],
    "8": ["40 80* 8m* 0m* 00* 40|4m 8m* 88* 08* 0m* 4m", "40 80* 83 6m 2m 03 00* 40|6m 85 88* 08* 05 2m"],
    "9": [
        "07 08* 88* 80* 00* 0m* 8m", "18 88* 80* 00* 0m* 8m", "06 08* 88* 80* 00* 0m* 8m",
        "38 8m* 80* 00* 0m* 7m",
    ],
}  # fmt: skip
DRAWN_HEIGHT = 2 * GLYPH_HEIGHT


@dataclass(frozen=True, slots=True)
class _Style:
    width: float
    waist: float
    corner: float
    is_rounded: bool
    pen: Floats


def font_faces(folder: Path) -> list[Face]:
    paths = {path.stem: path for path in sorted(folder.rglob("*.[ot]tf"))}
    if missing := [name for name in _FONT_FILES if name not in paths]:
        raise SystemExit(f"{folder} lacks the fonts {', '.join(missing)}: see docs/jerseys.md")
    return [face_of(ImageFont.truetype(paths[name], DRAWN_HEIGHT)) for name in _FONT_FILES]


def block_face(random: Random) -> Face:
    half = random.uniform(0.045, 0.115) * DRAWN_HEIGHT
    cut = half * random.choice([0, 0.5, 0.8, 1])
    quarter = np.array([[half, half - cut], [half - cut, half]])
    pen = np.vstack([quarter * signs for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1))])
    # Many kits have thin bars between thick stems.
    pen[:, 1] *= random.choice([1, random.uniform(0.45, 1)])
    width = max(random.uniform(0.28, 0.52) * DRAWN_HEIGHT, 3.2 * half)
    is_rounded = random.random() < 0.4
    corner = random.choice([0.25, 0.35, 0.48] if is_rounded else [0, 0, 0.12, 0.2, 0.27]) * width
    style = _Style(width, random.uniform(3.6, 4.2), corner, is_rounded, pen)
    return {digit: _draw(random.choice(ways), style) for digit, ways in _SKELETONS.items()}


def face_of(font: ImageFont.FreeTypeFont | ImageFont.ImageFont) -> Face:
    face = {}
    for character in string.digits + string.ascii_letters:
        page = Image.new("L", (2 * DRAWN_HEIGHT, 2 * DRAWN_HEIGHT))
        ImageDraw.Draw(page).text((16, 16), character, 255, font)
        face[character] = _trimmed(np.asarray(page))
    return face


def _draw(way: str, style: _Style) -> Grey:
    page = np.zeros((2 * DRAWN_HEIGHT, 2 * DRAWN_HEIGHT), np.uint8)
    for stroke in way.split("|"):
        points = _stroke_points(stroke.split(), style) + DRAWN_HEIGHT / 4
        for start, end in pairwise(points):
            swept = np.vstack([start + style.pen, end + style.pen]).round().astype(np.int32)
            cv2.fillConvexPoly(page, cv2.convexHull(swept), 255)
    return _trimmed(page)


def _stroke_points(marks: list[str], style: _Style) -> Floats:
    grid = np.array([(int(mark[0]), style.waist if mark[1] == "m" else int(mark[1])) for mark in marks])
    corners = grid / 8 * (style.width, 0.8 * DRAWN_HEIGHT)
    points = []
    for index, (mark, corner) in enumerate(zip(marks, corners, strict=True)):
        if not mark.endswith("*"):
            points.append(corner)
            continue
        sides = corners[index - 1] - corner, corners[index + 1] - corner
        before, after = (side * min(style.corner / np.hypot(*side), 0.8) for side in sides)
        steps = np.linspace(0, 1, 6 if style.is_rounded else 2)
        points += [corner + (1 - step) ** 2 * before + step**2 * after for step in steps]
    return np.array(points)


def _trimmed(page: Grey) -> Grey:
    x, y, width, height = cv2.boundingRect(page)
    size = max(round(width * GLYPH_HEIGHT / height), 1), GLYPH_HEIGHT
    return cv2.resize(page[y : y + height, x : x + width], size, interpolation=cv2.INTER_AREA)
