"""Following a patch of the picture as it moves and changes size."""

import cv2

from detection.geometry import Box
from detection.pixels import Grey
from indexer.decoding.frame import Frame

# Letters are still distinct at this size, and matching costs little.
_TEMPLATE_THICKNESS = 16
_LEAST_MATCH = 0.5
# After a cut or a loss, when a chance likeness is far more probable.
_WARY_MATCH = 0.7
_GOOD_MATCH = 0.75
_ZOOM_STEP = 1.04
_LEAST_VISIBLE = 0.4


class Follower:
    """Always matches the patch as it was first given, so that it cannot slide onto something else."""

    def __init__(self, frame: Frame, box: Box, thickness: float, velocity: complex = 0j) -> None:
        self._scale = min(_TEMPLATE_THICKNESS / max(thickness, 1), 1.0)
        self._template = _strokes(frame, box, self._scale)
        self._least_deviation = 0.35 * cv2.meanStdDev(self._template)[1][0, 0]
        self._size = complex(box.width, box.height)
        self._thickness, self._zoom = thickness, 1.0
        self._centre = complex(*box.centre)
        self.time, self.velocity = frame.time, velocity

    def box_at(self, time: float) -> Box:
        """Where the patch is expected, which may be outside the picture."""
        return self._box(self._centre + self.velocity * (time - self.time), self._zoom)

    def follow(self, frame: Frame, is_wary: bool = False) -> bool:
        """Move to the patch in this frame, earlier or later. False, and no move, where it is not there."""
        elapsed = frame.time - self.time
        expected = self._centre + self.velocity * elapsed
        reach = self._thickness * (0.6 + 4 * min(abs(elapsed), 0.4)) + 0.3 * abs(self.velocity * elapsed)
        best = self._match(frame, expected, self._zoom, reach)
        if 0.3 < best[0] < _GOOD_MATCH:
            zooms = self._zoom * _ZOOM_STEP, self._zoom / _ZOOM_STEP
            rescaled = (self._match(frame, best[1], zoom, 0.3 * self._thickness) for zoom in zooms)
            best = max(best, *rescaled, key=lambda match: match[0])
        is_found = best[0] >= (_WARY_MATCH if is_wary else _LEAST_MATCH)
        if not is_found or not elapsed:
            return is_found
        self.velocity = (best[1] - self._centre) / elapsed
        self._centre, self._zoom, self.time = best[1], best[2], frame.time
        return True

    def _match(
        self, frame: Frame, centre: complex, zoom: float, reach: float
    ) -> tuple[float, complex, float]:
        box, scale = self._box(centre, zoom), self._scale / zoom
        # At the picture's edge only the part that will stay in view is matched.
        inner = frame.bounds.grown(-reach / 3, -reach / 3)
        visible = box if box.share_inside(frame.bounds.grown(-1, -1)) == 1 else box.intersection(inner)
        template = self._template[visible.moved(-box.x, -box.y).scaled(scale).slices]
        if visible.area < _LEAST_VISIBLE * box.area or min(template.shape) < 3:
            return 0.0, centre, zoom
        around = visible.grown(reach, reach).intersection(frame.bounds)
        window = _strokes(frame, around, scale)
        if window.shape[0] < template.shape[0] or window.shape[1] < template.shape[1]:
            return 0.0, centre, zoom
        _, score, _, (x, y) = cv2.minMaxLoc(cv2.matchTemplate(window, template, cv2.TM_CCOEFF_NORMED))
        match = window[y : y + template.shape[0], x : x + template.shape[1]]
        # Correlation ignores contrast, and so would accept a faint grain of the right pattern.
        if cv2.meanStdDev(match)[1][0, 0] < self._least_deviation:
            return 0.0, centre, zoom
        found = complex(around.x + x / scale - visible.x, around.y + y / scale - visible.y)
        return score, complex(*box.centre) + found, zoom

    def _box(self, centre: complex, zoom: float) -> Box:
        corner = centre - self._size * zoom / 2
        return Box(0, 0, round(self._size.real * zoom), round(self._size.imag * zoom)).moved(
            corner.real, corner.imag
        )


def _strokes(frame: Frame, box: Box, scale: float) -> Grey:
    """The patch, resized, without the shading and level borders that would match after the text has gone."""
    pixels = frame.luma[box.slices]
    while scale < 0.45 and min(pixels.shape) > 3:
        pixels, scale = cv2.resize(pixels, None, fx=0.5, fy=0.5), scale * 2
    size = max(round(pixels.shape[1] * scale), 1), max(round(len(pixels) * scale), 1)
    pixels = cv2.resize(pixels, size)
    return cv2.addWeighted(cv2.GaussianBlur(pixels, (3, 3), 0), 1, cv2.blur(pixels, (11, 3)), -1, 128)
