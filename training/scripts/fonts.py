"""The fonts under some folders, by family, and which characters each can draw."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from random import Random

from PIL import ImageFont

_SUFFIXES = {".ttf", ".otf", ".ttc", ".woff", ".woff2"}
_SIZE = 36
_PROBE_SIZE = 12
_UNASSIGNED = "\U0010fffd"
# Hairlines do not survive video, so nobody sets captions in them.
_TOO_THIN = re.compile("thin|hairline|(extra|ultra) ?light", re.IGNORECASE)
# Older fonts put their weight into the family's name.
_WEIGHT = re.compile(
    r"( ?(extra|semi|ultra|demi)? ?(light|medium|bold|black|heavy|regular))+$", re.IGNORECASE
)
# Captions are seldom slanted.
_SLANTED_WEIGHT = 0.2


class Font:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._probe = ImageFont.truetype(path, _PROBE_SIZE, layout_engine=ImageFont.Layout.BASIC)
        family, style = self._probe.getname()
        self.name = f"{family} {style}"
        self.family = _WEIGHT.sub("", family or path.stem)
        self._missing = self._glyph(_UNASSIGNED)
        self._drawn = {" ": True, "\u200c": True}

    @cached_property
    def face(self) -> ImageFont.FreeTypeFont:
        return ImageFont.truetype(self.path, _SIZE, layout_engine=ImageFont.Layout.RAQM)

    def draws(self, text: str) -> bool:
        return all(map(self._draws_character, text))

    def _draws_character(self, character: str) -> bool:
        if character not in self._drawn:
            glyph = self._glyph(character)
            self._drawn[character] = any(glyph) and glyph != self._missing
        return self._drawn[character]

    def _glyph(self, character: str) -> bytes:
        return bytes(self._probe.getmask(character))


class Families:
    """Every family is as likely as another, however many styles it has."""

    def __init__(self, fonts: Iterable[Font]) -> None:
        self.by_name: dict[str, list[Font]] = defaultdict(list)
        for font in fonts:
            self.by_name[font.family].append(font)

    def pick(self, random: Random) -> Font:
        styles = random.choice(list(self.by_name.values()))
        weights = [_SLANTED_WEIGHT if re.search("Italic|Oblique", font.name) else 1 for font in styles]
        return random.choices(styles, weights)[0]


def find_fonts(places: Sequence[Path]) -> list[Font]:
    """Each place is a font or a folder of fonts. Files that FreeType cannot scale are passed over."""
    fonts = []
    for path in sorted(path for place in places for path in (place, *place.rglob("*"))):
        if path.suffix.lower() in _SUFFIXES:
            try:
                fonts.append(Font(path))
            except OSError:
                continue
    return [font for font in fonts if not _TOO_THIN.search(font.name)]
