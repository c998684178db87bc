"""Telling from a line's stroke mask whether a frame still shows it, whatever moves behind it."""

from enum import Enum, auto

import cv2
import numpy as np

from detection.pixels import Floats, Grey, Mask

# Grey levels.
_NOISE = 14
_LEAST_CONTRAST = 10
# Shares of the line's contrast.
_FADED = 0.2
_LOST = 0.35
_GAINED = 0.28
# The least change that can make another character, as a share of a square as tall as the line.
_SMALLEST_STROKE = 0.009
# What a long line is watched for instead, once its background has raised false alarms.
_SMALLEST_LETTER = 0.06
# Each false alarm costs a reading.
_MOST_FALSE_GAINS = 5
_SHORT = 6
_CALM_SHARE = 0.1
# Of the strokes; background is never that much of a mask.
_MOST_LOST = 0.25
_SLIGHT_CHANGE = 0.1
_RING = np.ones((5, 5), np.uint8)


class Verdict(Enum):
    SHOWN = auto()
    HIDDEN = auto()
    """The strokes are unchanged, but the background has taken their colour."""
    DOUBTFUL = auto()
    """Some strokes changed: only reading can tell."""
    GONE = auto()


class Ink:
    """Inside, pictures are inverted where need be, so that ink is always the lighter."""

    def __init__(self, picture: Grey, strokes: Mask, restless: Mask) -> None:
        """`restless` marks the pixels that differ both from earlier and from later frames."""
        marked = strokes.view(np.uint8)
        ring = cv2.dilate(marked, _RING).view(bool) & ~strokes
        self._is_dark = _median(picture[strokes]) < _median(picture[ring])
        self.picture = self._accepted = picture
        levels = self._levels(picture)
        ink_level, ring_level = _median(levels[strokes]), _median(levels[ring])
        self.contrast = ink_level - ring_level
        core = strokes & (levels >= ink_level - 0.3 * self.contrast)
        rim = core & cv2.dilate(ring.view(np.uint8), _RING).view(bool)
        self.stillness = float(1 - restless[rim].mean()) if rim.any() else 0.0
        self._core, self._ring = np.flatnonzero(core & ~restless), np.flatnonzero(ring)
        self._first_size = len(self._core)
        self._core_levels = levels.take(self._core).astype(np.int16)
        rows = strokes.sum(axis=1) > 0.1 * strokes.sum(axis=1).max()
        self._ground = np.flatnonzero(~restless & ~core & rows[:, None])
        self._ground_levels = levels.take(self._ground).astype(np.int16)
        height = int(np.count_nonzero(rows))
        self._window = (max(height // 2, 3),) * 2
        self._least_change = max(_SMALLEST_STROKE * height**2, 2.0)
        self._whole_letter = max(_SMALLEST_LETTER * height**2, self._least_change)
        self._tolerance = min(max(0.25 * self.contrast, 4), 2 * _NOISE)
        self._lost = self._gained = self._core[:0]
        self._is_calm = True
        # A short line is cheap to read, and may be a score in which a 5 becomes a 6 by one stroke.
        self._is_short = picture.shape[1] < _SHORT * picture.shape[0]
        self._false_gains_left = _MOST_FALSE_GAINS * (4 if self._is_short else 1)

    @property
    def is_usable(self) -> bool:
        """False where there was no ink to speak of, or too much of it has proved to be background."""
        return self.contrast >= _LEAST_CONTRAST and len(self._core) >= max(self._first_size / 2, 6)

    @property
    def cut_ends(self) -> tuple[bool, bool]:
        """Whether strokes run out of a long line's box, on the left and on the right."""
        columns, width = self._core % self.picture.shape[1], self.picture.shape[1]
        margin = max(len(self.picture) // 9, 2)
        left, right = (np.count_nonzero(end) >= 3 for end in (columns < margin, columns >= width - margin))
        return (False, False) if self._is_short else (bool(left), bool(right))

    @property
    def has_firm_doubt(self) -> bool:
        """Whether the last doubt is more than a busy background looking like a stroke."""
        return self._is_calm or len(self._lost) > 0

    @property
    def is_mostly_there(self) -> bool:
        """After a doubt: what has to do for a line that cannot be read."""
        return len(self._lost) + len(self._gained) < _SLIGHT_CHANGE * len(self._core)

    def is_unchanged(self, picture: Grey) -> bool:
        """The short cut that settles most frames."""
        return bool(cv2.norm(picture, self._accepted, cv2.NORM_INF) <= self._tolerance)

    def judge(self, picture: Grey, neighbour: Grey) -> Verdict:
        """`neighbour` is the same box a little further on, where a new stroke would still be."""
        if self.is_unchanged(picture):
            return Verdict.SHOWN
        levels = self._levels(picture)
        ink = levels.take(self._core)
        ink_level = _median(ink)
        contrast = ink_level - _median(levels.take(self._ring))
        drop = self._core_levels - ink
        fade = _median(drop)
        is_untouched = abs(fade) <= _NOISE
        if contrast < _LEAST_CONTRAST or (contrast < _FADED * self.contrast and not is_untouched):
            return Verdict.HIDDEN if is_untouched and _median(np.abs(drop)) <= _NOISE / 2 else Verdict.GONE
        self._lost = self._find_lost(levels, np.abs(drop - fade), contrast)
        if len(self._lost) > _MOST_LOST * len(self._core) and is_untouched and not self._is_short:
            return Verdict.GONE
        self._gained = self._find_gained(levels, neighbour, ink_level, contrast)
        if len(self._lost) or len(self._gained):
            return Verdict.DOUBTFUL
        self._accepted = picture
        return Verdict.SHOWN

    def forgive(self, picture: Grey) -> None:
        """The doubted picture spells the same text, so the pixels that changed were background."""
        if not self._is_short:
            self._least_change = min(3 * self._least_change, self._whole_letter)
        kept = ~np.isin(self._core, self._lost, assume_unique=True)
        self._core, self._core_levels = self._core[kept], self._core_levels[kept]
        if len(self._gained):
            self._false_gains_left -= 1
            is_watched = np.full(len(self._ground), self._false_gains_left > 0)
            if not self._is_calm:
                is_watched &= (
                    cv2.dilate(self._painted(self._gained), _RING, iterations=2).take(self._ground) == 0
                )
            self._ground = self._ground[is_watched]
            self._ground_levels = self._levels(picture).take(self._ground).astype(np.int16)
        self._accepted = picture

    def _find_lost(self, levels: Grey, change: Floats, contrast: float) -> Floats:
        threshold = max(_LOST * max(min(contrast, self.contrast), self.contrast / 2), _NOISE)
        lost = self._core[change > threshold]
        if len(lost) >= self._least_change:
            # A translucent logo changes with its background, yet still stands out from it.
            standing = cv2.subtract(levels, cv2.erode(levels, np.ones(self._window, np.uint8)))
            lost = lost[standing.take(lost) < 0.7 * min(contrast, self.contrast)]
        return self._if_stroke(lost)

    def _find_gained(self, levels: Grey, neighbour: Grey, ink_level: float, contrast: float) -> Floats:
        ground = levels.take(self._ground)
        rise = ground - self._ground_levels
        least = max(_GAINED * max(contrast, self.contrast / 2), _NOISE)
        change = np.abs(rise)
        self._is_calm = bool(np.count_nonzero(change > _NOISE) < _CALM_SHARE * len(change))
        if self._is_calm:
            # On a plate any change counts, for a line may mix light and dark lettering.
            gained = self._ground[change > least]
        elif not self._is_short:
            return self._ground[:0]
        else:
            gained = self._ground[
                (rise > max(_median(rise), 0) + least) & (ground > ink_level - 0.5 * contrast)
            ]
        if len(gained) >= self._least_change:
            gained = gained[cv2.absdiff(levels, self._levels(neighbour)).take(gained) <= _NOISE]
        return self._if_stroke(gained)

    def _if_stroke(self, pixels: Floats) -> Floats:
        """The pixels if enough of them lie together to be part of a character, else none."""
        if len(pixels) < self._least_change:
            return pixels[:0]
        together = cv2.boxFilter(self._painted(pixels), cv2.CV_16U, self._window, normalize=False)
        return pixels if together.max() >= self._least_change else pixels[:0]

    def _painted(self, pixels: Floats) -> Grey:
        canvas = np.zeros(self.picture.shape, np.uint8)
        canvas.put(pixels, 1)
        return canvas

    def _levels(self, picture: Grey) -> Grey:
        return cv2.bitwise_not(picture) if self._is_dark else np.ascontiguousarray(picture)


def _median(values: Floats) -> int:
    """Of an even sample, since this runs for every track on every frame."""
    sample = np.sort(values[:: len(values) // 256 + 1])
    return int(sample[len(sample) // 2]) if len(sample) else 0
