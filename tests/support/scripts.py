"""Lines in other scripts, drawn in the fonts that .ci/run installs."""

import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont, features

_FONTS = Path("/usr/share/fonts/truetype")
DEJAVU = _FONTS / "dejavu/DejaVuSans.ttf"
_THAI, _KOREAN = _FONTS / "tlwg/Loma.ttf", _FONTS / "lexi/LexiGulim.ttf"

needs_fonts = pytest.mark.skipif(
    not (
        os.environ.get("CI") or (features.check("raqm") and all(map(Path.exists, (DEJAVU, _THAI, _KOREAN))))
    ),
    reason="apt install fonts-dejavu-core fonts-tlwg-loma-ttf fonts-lexi-gulim libfribidi0",
)


def sprite_of(text, size=28, outline=2, direction=None):
    """A BGRA picture of white text with a black outline."""
    last = max(text)
    font = ImageFont.truetype(_KOREAN if last >= "가" else _THAI if "ก" <= last <= "๛" else DEJAVU, size)
    options = {"stroke_width": outline, "direction": direction}
    left, top, right, bottom = font.getbbox(text, **options)
    canvas = Image.new("RGBA", (right - left, bottom - top))
    ImageDraw.Draw(canvas).text((-left, -top), text, "white", font, stroke_fill="black", **options)
    return np.array(canvas)


def chip_of(text, **options):
    sprite = Image.fromarray(np.pad(sprite_of(text, **options), ((4, 4), (6, 6), (0, 0))))
    return np.array(Image.alpha_composite(Image.new("RGBA", sprite.size, (90, 50, 30)), sprite))[
        ..., :3
    ].copy()
