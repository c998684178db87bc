"""The thresholds of tickers and credits, with their units and reasons."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Scrolling:
    """Lengths are in thicknesses of the line, and speeds in thicknesses a second."""

    least_length: float = 2.2
    """Shorter lines are as often numbers on shirts."""
    slowest: float = 0.3
    fastest_crawl: float = 40
    fastest_roll: float = 16
    patch_length: int = 7
    """Of the part of a line whose motion is measured, as the detector may join a ticker to its label."""
    telling_shift: float = 0.25
    """A smaller one cannot show the direction."""
    most_aside: float = 0.06
    """Across the direction of travel. A machine keeps to its axis."""
    look_seconds: float = 0.23
    look_length: float = 2.5
    """A track looks again after that time or this much travel."""
    probation_seconds: float = 1.2
    probation_length: float = 2
    """Captions slide into place in less than these, and are then overlays."""
    grace_seconds: float = 0.7
    """Outlasts a flash or a wipe across the picture."""
    longest_pause: float = 30
    """Seconds. Text that stands for longer is an overlay."""
    longest_step: float = 1.5
    """Seconds. Across a longer hole in a recording the text could be anywhere."""
    paused: float = 0.4
    """Share of the usual step. A smaller one is part of a pause."""
    unnoticed_length: float = 3
    """So much of the first item can have entered at a sweep without being detected."""
    settling: float = 0.33
    """Share of the picture that text crosses before it is read, by when many views of it are averaged."""
    read_length: float = 9
    """Of travel between readings."""


@dataclass(frozen=True, slots=True)
class Items:
    """Lengths are in letter heights."""

    longest_stretch: int = 28
    """Read at once. Short stretches keep a careful reading to where it is needed."""
    context: int = 25
    """Laid out before what is new, to judge its gaps by."""
    longest_item: int = 250
    """A ticker with no separators is cut into rows of this length, which also bounds the strip's memory."""
    faintest_edge: int = 24
    """Grey levels. Fainter edges are the noise of an empty band."""
    ink: float = 0.3
    stroke: float = 0.45
    """Shares of the text's edge strength that mark a column as inked, and a pixel as a stroke."""
    wide_gap: float = 2.25
    """Spaces. Two after a full stop stay under this; three exceed it."""
    long_word: int = 8
    """Nearly every stretch of this length holds a space."""
    other_colour: float = 55
    """Distance in BGR, greyness aside, beyond which two inks differ."""
    words_of_one_colour: int = 3
    """A word or two in another colour is emphasis or a price, not another item."""
    widest_separator: float = 2.4
    widest_bullet: float = 1.3
    least_sharp_size: int = 14
    """Pixels of the strip. Smaller letters blur into blobs, and only spacing tells a bullet from them."""
    sticking_out: float = 0.14
    """Above and below the letters, as a logo does."""


SCROLLING, ITEMS = Scrolling(), Items()
