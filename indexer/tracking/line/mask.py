"""Telling from a line's stroke mask whether a frame still shows it, whatever moves behind it."""

from enum import Enum, auto

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.geometry import Box, TextLine
from detection.pixels import Floats, Grey, Mask
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason
from indexer.tracking.motion import Tones
from indexer.tracking.thresholds import LINES, STROKES
from indexer.tracking.window import FrameWindow, frame_away

_RING = np.ones((5, 5), np.uint8)


class Presence(Enum):
    SHOWN = auto()
    HIDDEN = auto()
    """The strokes are unchanged, but the background has taken their colour."""
    DOUBTFUL = auto()
    """Some strokes changed: only reading can tell."""
    GONE = auto()


class StrokeMask:
    """Inside, pictures are inverted where need be, so that ink is always the lighter."""

    def __init__(self, window: FrameWindow, line: TextLine, binarizer: Binarizer) -> None:
        self.box = box = line.box.intersection(window.frame.bounds)
        self.step = max(int(min(line.thickness, line.length) / STROKES.watched_thickness), 1)
        self._first = self._accepted = picture = self._pixels(window.frame, box)
        is_column = box.height > 2 * box.width
        strokes = np.ascontiguousarray(
            binarizer.binarize(picture.T.copy()).T if is_column else binarizer.binarize(picture)
        )
        if not line.is_upright:
            corners = ((np.array(line.corners) - box[:2]) / self.step).astype(np.int32)
            strokes = strokes & cv2.fillConvexPoly(np.zeros_like(picture), corners, (1,)).view(bool)
        # A caption may just have come, or be about to go, but it does not change on both sides.
        sides = [
            frame_away(window.frame, side, LINES.stride) for side in (window.past, window.future) if side
        ]
        changes = [cv2.absdiff(picture, self._pixels(side, box)) for side in sides or [window.frame]]
        self._learn(picture, strokes, np.minimum.reduce(changes) > STROKES.noise)
        if self.is_usable and sides:
            further = (
                frame_away(window.frame, side, LINES.rest) for side in (window.past, window.future) if side
            )
            drifts = (self.drift(frame, box) for frame in further)
            self._stillness *= not all(
                pixels > 2 * LINES.least_drift and is_shift for pixels, is_shift in drifts
            )

    def _learn(self, picture: Grey, strokes: Mask, restless: Mask) -> None:
        ring = cv2.dilate(strokes.view(np.uint8), _RING).view(bool) & ~strokes
        self._is_dark = _median(picture[strokes]) < _median(picture[ring])
        levels = self._levels(picture)
        self.ink_level = _median(levels[strokes])
        self.contrast = self.ink_level - _median(levels[ring])
        core = strokes & (levels >= self.ink_level - STROKES.change * self.contrast)
        rim = core & cv2.dilate(ring.view(np.uint8), _RING).view(bool)
        self._stillness = float(1 - restless[rim].mean()) if rim.any() else 0.0
        self._core, self._ring = np.flatnonzero(core & ~restless), np.flatnonzero(ring)
        self._first_size = len(self._core)
        self._core_levels = levels.take(self._core).astype(np.int16)
        rows = strokes.sum(axis=1) > 0.1 * strokes.sum(axis=1).max()
        self._ground = np.flatnonzero(~restless & ~core & rows[:, None])
        self._ground_levels = levels.take(self._ground).astype(np.int16)
        self.letter_height = height = int(np.count_nonzero(rows))
        self._window = (max(height // 2, 3),) * 2
        self._least_change = max(STROKES.smallest_stroke * height**2, 2.0)
        self._lost = self._gained = self._core[:0]
        self._is_calm = True
        self._is_short = picture.shape[1] < STROKES.short_line * len(picture)
        self._false_alarms = 0
        self.change = Reason("strokes changed", 0, 0)
        """What the latest comparison measured, if it did not find the line shown."""

    @property
    def is_usable(self) -> bool:
        """False where the line moves or has no ink to speak of, or much of that proved to be background."""
        return (
            self._stillness >= STROKES.least_stillness
            and self.contrast >= STROKES.least_contrast
            and len(self._core) >= max(self._first_size / 2, 6)
        )

    @property
    def tones(self) -> Tones:
        """Those nearer the ink than the ground."""
        least = min(max(self.ink_level - self.contrast // 2, 0), 255)
        return Tones(0, 255 - least) if self._is_dark else Tones(least, 255)

    @property
    def has_firm_doubt(self) -> bool:
        """Whether the last doubt is more than a busy background looking like a stroke."""
        return self._is_calm or self.has_lost_strokes

    @property
    def has_lost_strokes(self) -> bool:
        return len(self._lost) > 0

    @property
    def changed_share(self) -> float:
        """Of the strokes, at the last doubt."""
        return (len(self._lost) + len(self._gained)) / max(len(self._core), 1)

    def levels_in(self, frame: Frame, box: Box) -> Grey:
        return self._levels(self._pixels(frame, box))

    def compare(self, frame: Frame, neighbour: Frame, box: Box) -> Presence:
        """`neighbour` is a little further on, where a new stroke would still be."""
        picture = self._pixels(frame, box)
        tolerance = min(max(self.contrast / 4, 4), 2 * STROKES.noise)
        if cv2.norm(picture, self._accepted, cv2.NORM_INF) <= tolerance:
            return Presence.SHOWN
        levels = self._levels(picture)
        ink = levels.take(self._core)
        ink_level = _median(ink)
        contrast = ink_level - _median(levels.take(self._ring))
        drop = self._core_levels - ink
        fade = _median(drop)
        is_untouched = abs(fade) <= STROKES.noise
        least = max(STROKES.least_contrast, 0 if is_untouched else STROKES.faded * self.contrast)
        if contrast < least:
            self.change = Reason("contrast of the strokes", contrast, least)
            is_hidden = is_untouched and _median(np.abs(drop)) <= STROKES.noise / 2
            return Presence.HIDDEN if is_hidden else Presence.GONE
        self._lost = self._find_lost(levels, np.abs(drop - fade), contrast)
        self.change = Reason("share of strokes lost", len(self._lost) / len(self._core), STROKES.most_lost)
        if self.change.value > STROKES.most_lost and is_untouched and not self._is_short:
            return Presence.GONE
        self._gained = self._find_gained(levels, ink_level, contrast)
        if len(self._gained) >= self._least_change:
            change = cv2.absdiff(levels, self.levels_in(neighbour, box))
            self._gained = self._gained[change.take(self._gained) <= STROKES.noise]
        self._gained = self._if_stroke(self._gained)
        if len(self._lost) or len(self._gained):
            return Presence.DOUBTFUL
        self._accepted = picture
        return Presence.SHOWN

    def is_partly_covered(self, frame: Frame, box: Box) -> bool:
        """Whether something reaches into the box from above or below, and leaves most of it as it was."""
        changed = cv2.absdiff(self._pixels(frame, box), self._first) > 2 * STROKES.noise
        columns = changed.sum(axis=0) > STROKES.calm_share * len(changed)
        crossed = columns & (changed[0] | changed[-1])
        return bool(columns.mean() < STROKES.most_covered and 2 * crossed.sum() > columns.sum())

    def forgive(self, frame: Frame, box: Box, turns_on_strokes: bool) -> None:
        """The doubted picture spells the same text, so the pixels that changed were background."""
        is_strict = self._is_short and turns_on_strokes
        self._accepted = picture = self._pixels(frame, box)
        if not is_strict:
            whole_letter = max(STROKES.smallest_letter * self.letter_height**2, self._least_change)
            self._least_change = min(3 * self._least_change, whole_letter)
        kept = ~np.isin(self._core, self._lost, assume_unique=True)
        self._core, self._core_levels = self._core[kept], self._core_levels[kept]
        if len(self._gained):
            self._false_alarms += 1
            most = STROKES.most_false_alarms * (4 if is_strict else 1)
            is_watched = np.full(len(self._ground), self._false_alarms < most)
            if not self._is_calm:
                near = cv2.dilate(self._painted(self._gained), _RING, iterations=2)
                is_watched &= near.take(self._ground) == 0
            self._ground = self._ground[is_watched]
            self._ground_levels = self._levels(picture).take(self._ground).astype(np.int16)

    def drift(self, frame: Frame, box: Box) -> tuple[float, bool]:
        """By what fraction of a pixel the strokes have moved, and whether that explains their change."""
        first, latest = self._first.astype(np.float32), self._pixels(frame, box).astype(np.float32)
        both = first + latest
        gradients = [cv2.Sobel(both, -1, *axis, scale=1 / 16) for axis in ((1, 0), (0, 1))]
        # The other two terms take up a fade.
        levels = first.take(self._core)
        terms = np.array(
            [*(each.take(self._core) for each in gradients), levels, np.ones_like(levels)], float
        )
        change = latest.take(self._core) - levels
        fit = np.linalg.lstsq(terms @ terms.T, terms @ change)[0]
        is_shift = (fit[:2] @ terms[:2]).var() > (change - fit @ terms).var() / 2
        return float(np.hypot(*fit[:2])) * self.step, bool(is_shift)

    def revealed(self, frame: Frame, box: Box) -> int:
        """How many of the line's cells, each about a letter wide, the frame shows from the left end on."""
        drop = np.abs(self._core_levels - self.levels_in(frame, box).take(self._core))
        cells = self._core % self._accepted.shape[1] // self._window[0]
        sizes, lost = np.bincount(cells), np.bincount(cells, drop > STROKES.change * self.contrast)
        is_shown = (lost <= STROKES.most_lost * sizes)[sizes >= self._least_change]
        # The best split, as a cell here and there is background.
        return int(np.argmax(np.cumsum([0, *np.where(is_shown, 1, -1.5)])))

    def _find_lost(self, levels: Grey, change: Floats, contrast: float) -> Floats:
        contrast = min(contrast, self.contrast)
        lost = self._core[change > max(STROKES.change * max(contrast, self.contrast / 2), STROKES.noise)]
        if len(lost) >= self._least_change:
            # A translucent logo changes with its background, yet still stands out from it.
            standing = cv2.subtract(levels, cv2.erode(levels, np.ones(self._window, np.uint8)))
            lost = lost[standing.take(lost) < (1 - STROKES.change) * contrast]
        return self._if_stroke(lost)

    def _find_gained(self, levels: Grey, ink_level: float, contrast: float) -> Floats:
        ground = levels.take(self._ground)
        rise = ground - self._ground_levels
        least, change = max(STROKES.change * max(contrast, self.contrast / 2), STROKES.noise), np.abs(rise)
        self._is_calm = bool(np.count_nonzero(change > STROKES.noise) < STROKES.calm_share * len(change))
        if self._is_calm:
            # On a plate any change counts, for a line may mix light and dark lettering.
            return self._ground[change > least]
        if not self._is_short:
            return self._ground[:0]
        return self._ground[(rise > max(_median(rise), 0) + least) & (ground > ink_level - contrast / 2)]

    def _if_stroke(self, pixels: Floats) -> Floats:
        """The pixels if enough of them lie together to be part of a character, else none."""
        if len(pixels) < self._least_change:
            return pixels[:0]
        together = cv2.boxFilter(self._painted(pixels), cv2.CV_16U, self._window, normalize=False)
        return pixels if together.max() >= self._least_change else pixels[:0]

    def _painted(self, pixels: Floats) -> Grey:
        canvas = np.zeros(self._accepted.shape, np.uint8)
        canvas.put(pixels, 1)
        return canvas

    def _pixels(self, frame: Frame, box: Box) -> Grey:
        return frame.luma[box.y : box.bottom : self.step, box.x : box.right : self.step].copy()

    def _levels(self, picture: Grey) -> Grey:
        return cv2.bitwise_not(picture) if self._is_dark else picture


def _median(values: Floats) -> int:
    """Of an even sample, since this runs for every track on every frame."""
    sample = np.sort(values[:: len(values) // 256 + 1])
    return int(sample[len(sample) // 2]) if len(sample) else 0
