"""Measuring motion: of a patch between frames, and of the picture around it."""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Grey, Mask
from indexer.decoding.frame import Frame
from indexer.tracking.thresholds import MOTION


class Match(NamedTuple):
    score: float
    """Normalized correlation; 0 where the patch could not be looked for."""
    centre: complex
    zoom: float = 1.0


class Tones(NamedTuple):
    """The grey levels that a match heeds. Others are clipped, which flattens what moves behind a line."""

    darkest: int = 0
    lightest: int = 255


ALL_TONES = Tones()


class Flow(NamedTuple):
    """Corners of one picture, and their places in another."""

    corners: Floats
    ends: Floats
    is_found: Mask


class Template:
    """A patch of one frame, to be found in others. Points and velocities are complex numbers: x + yj."""

    def __init__(self, frame: Frame, box: Box, thickness: float, tones: Tones = ALL_TONES) -> None:
        self._tones = tones
        self.centre, self._size = complex(*box.centre), complex(box.width, box.height)
        self._scale = min(MOTION.template_thickness / max(thickness, 1), 1.0)
        self._pixels = _band_passed(frame, box, self._scale, tones)
        self._deviation = cv2.meanStdDev(self._pixels)[1][0, 0]

    def box(self, centre: complex, zoom: float = 1.0) -> Box:
        size = self._size * zoom
        corner = centre - size / 2
        return Box(round(corner.real), round(corner.imag), round(size.real), round(size.imag))

    def find(self, frame: Frame, centre: complex, across: float, down: float, zoom: float = 1.0) -> Match:
        """The best match whose centre is within `across` and `down` pixels of `centre`."""
        box, scale = self.box(centre, zoom), self._scale / zoom
        across, down = across + 1 / scale, down + 1 / scale
        # At the picture's edge only the part that will stay in view is matched.
        margin = min(across, down, box.height) / 3
        is_inside = box.share_inside(frame.bounds.grown(-1, -1)) == 1
        visible = box if is_inside else box.intersection(frame.bounds.grown(-margin, -margin))
        part = visible.moved(-box.x, -box.y).scaled(scale)
        template = self._pixels if is_inside else self._pixels[part.slices]
        if visible.area < MOTION.least_visible * box.area or min(template.shape) < 3:
            return Match(0.0, centre, zoom)
        around = visible.grown(across, down).intersection(frame.bounds)
        pixels = _band_passed(frame, around, scale, self._tones)
        if len(pixels) < len(template) or pixels.shape[1] < template.shape[1]:
            return Match(0.0, centre, zoom)
        scores = cv2.matchTemplate(pixels, template, cv2.TM_CCOEFF_NORMED)
        _, score, _, (x, y) = cv2.minMaxLoc(scores)
        found = pixels[y : y + len(template), x : x + template.shape[1]]
        if cv2.meanStdDev(found)[1][0, 0] < MOTION.least_contrast_kept * self._deviation:
            return Match(0.0, centre, zoom)
        corner = complex(_peak(scores[y], x) - part.x, _peak(scores[:, x], y) - part.y) / scale
        return Match(score, complex(around.x, around.y) + corner + self._size * zoom / 2, zoom)


class PatchFollower:
    """Always matches the patch as it was first given, so that it cannot slide onto something else."""

    def __init__(
        self, frame: Frame, box: Box, thickness: float, velocity: complex = 0j, tones: Tones = ALL_TONES
    ) -> None:
        self.template, self._thickness = Template(frame, box, thickness, tones), thickness
        self.match = Match(1.0, self.template.centre)
        self.time, self.velocity = frame.time, velocity
        self.attempt = self.match
        """The best match of the latest search, whether or not it was good enough."""

    def box_at(self, time: float) -> Box:
        """Where the patch is expected, which may be outside the picture."""
        return self.template.box(self.match.centre + self.velocity * (time - self.time), self.match.zoom)

    def follow(self, frame: Frame, is_wary: bool = False) -> bool:
        """Move to the patch in this frame, earlier or later. False, and no move, where it is not there."""
        elapsed, find = frame.time - self.time, self.template.find
        step, zoom = self.velocity * elapsed, self.match.zoom
        reach = self._thickness * min(MOTION.least_reach + MOTION.speed * abs(elapsed), 2) + abs(step) / 3
        best = find(frame, self.match.centre + step, reach, reach, zoom)
        if MOTION.least_match / 2 < best.score < MOTION.good_match:
            zooms, near = (zoom * MOTION.zoom_step, zoom / MOTION.zoom_step), self._thickness / 4
            rescaled = [find(frame, best.centre, near, near, each) for each in zooms]
            best = max(best, *rescaled, key=lambda match: match.score)
        self.attempt = best
        is_found = best.score >= (MOTION.good_match if is_wary else MOTION.least_match)
        if is_found and elapsed:
            self.velocity = (best.centre - self.match.centre) / elapsed
            self.match, self.time = best, frame.time
        return is_found


def pinned_share(frame: Frame, other: Frame, box: Box) -> float:
    """The share of the box's strong edges that lie on the same pixels in both frames, as a graphic's do."""
    here, there = (each.luma[box.intersection(frame.bounds).slices] for each in (frame, other))
    if not here.size:
        return 0.0
    edges = cv2.morphologyEx(here, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    strongest = int(edges.max())
    changes = cv2.absdiff(here, there)[edges >= strongest / 2]
    return float(np.mean(changes <= MOTION.edge_noise * strongest))


def carried_share(
    frame: Frame, other: Frame, box: Box, shift: complex, thickness: float, ignored: Iterable[Box] = ()
) -> float | None:
    """The share of the corners around the box that move with it. None where there are too few to tell.

    The box moves by `shift` from `frame` to `other`. A sign in a pan carries its surroundings; a ticker or a
    runner does not.
    """
    scale, reach = min(MOTION.template_thickness / thickness, 1.0), MOTION.surroundings * thickness
    inner = frame.bounds.intersection(frame.bounds.moved(-shift.real, -shift.imag))
    area = box.grown(reach, reach).intersection(inner)
    if min(area.width, area.height) < thickness:
        return None
    moved = area.moved(shift.real, shift.imag).intersection(frame.bounds)
    area = area._replace(width=moved.width, height=moved.height)
    here, there = shrunk(frame, area, scale), shrunk(other, moved, scale)
    covered = (each.grown(thickness / 3, thickness / 3).intersection(area) for each in (box, *ignored))
    masked = [each.moved(-area.x, -area.y).scaled(scale) for each in covered]
    flow = corner_flow(here, there, masked, spacing=MOTION.template_thickness / 2, levels=1)
    if not len(flow.corners):
        return None
    errors = np.hypot(*(flow.ends - flow.corners).T)
    return float(np.mean(flow.is_found & (errors < max(abs(shift) * scale / 4, 0.5))))


def corner_flow(here: Grey, there: Grey, ignored: Iterable[Box], spacing: float, levels: int) -> Flow:
    """Empty where there are too few corners to tell. Each of the pyramid's `levels` doubles the reach."""
    mask = np.ones_like(here)
    for each in ignored:
        mask[each.slices] = 0
    corners = cv2.goodFeaturesToTrack(here, MOTION.corners, 0.02, spacing, mask=mask)
    if corners is None or len(corners) < MOTION.least_corners:
        return Flow(np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0, bool))
    ends, is_found, _ = cv2.calcOpticalFlowPyrLK(
        here, there, corners, None, winSize=(11, 11), maxLevel=levels
    )
    return Flow(corners.reshape(-1, 2), ends.reshape(-1, 2), is_found.ravel() > 0)


def shrunk(frame: Frame, box: Box, scale: float, tones: Tones = ALL_TONES) -> Grey:
    pixels = frame.luma[box.slices]
    if tones != ALL_TONES:
        pixels = pixels.clip(*tones)
    while scale < 0.5 and min(pixels.shape) > 3:
        pixels, scale = cv2.resize(pixels, None, fx=0.5, fy=0.5), scale * 2
    return cv2.resize(pixels, None, fx=scale, fy=scale) if min(pixels.shape) * scale >= 1 else pixels


def _band_passed(frame: Frame, box: Box, scale: float, tones: Tones) -> Grey:
    """Resized, and without the shading and level borders that would match after the text has gone."""
    pixels = shrunk(frame, box, scale, tones)
    return cv2.addWeighted(cv2.GaussianBlur(pixels, (3, 3), 0), 1, cv2.blur(pixels, (11, 3)), -1, 128)


def _peak(scores: Floats, index: int) -> float:
    """The top of the parabola through a maximum and its neighbours."""
    if not 0 < index < len(scores) - 1:
        return index
    before, top, after = scores[index - 1 : index + 2].tolist()
    return float(index + (after - before) / max(2 * (2 * top - before - after), 1e-6))
