"""The everyday name of a colour."""

import colorsys

COLOURS = ("black", "white", "grey", "red", "orange", "brown", "yellow", "green", "blue", "purple", "pink")
SYNONYMS = {"gray": "grey", "navy": "blue", "maroon": "red", "gold": "yellow", "violet": "purple"}

# Where each name ends on the colour wheel, in degrees.
_HUES = (
    (15, "red"),
    (40, "orange"),
    (70, "yellow"),
    (170, "green"),
    (255, "blue"),
    (305, "purple"),
    (335, "pink"),
    (361, "red"),
)


def colour_name(colour: str) -> str:
    """Of `#rrggbb`. A white shirt under stadium light is a tinted grey, so white reaches far."""
    hue, saturation, value = colorsys.rgb_to_hsv(*(level / 255 for level in bytes.fromhex(colour[1:])))
    if saturation < 0.25 or saturation * value < 0.11:
        return "black" if value < 0.3 else "grey" if value < 0.6 else "white"
    name = next(name for end, name in _HUES if hue * 360 < end)
    if name == "orange" and value < 0.6:
        return "brown"
    if name == "red" and saturation < 0.45 and value > 0.75:
        return "pink"
    return name
