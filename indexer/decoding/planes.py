"""Any decoded picture as upright 8-bit 4:2:0 planes of one size, by the cheapest route."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias, cast

import av
import cv2
import numpy as np
from av.video.plane import VideoPlane
from av.video.reformatter import ColorRange, Colorspace, ColorTrc, VideoReformatter

from detection.pixels import Grey
from indexer.decoding.frame import Matrix

Planes: TypeAlias = tuple[Grey, Grey, Grey]
Size: TypeAlias = tuple[int, int]

_PLANAR_YUV = re.compile(r"yuv[ja]?4[0-4][0-4]p(?:(\d+)le)?")
_ROTATIONS = {1: cv2.ROTATE_90_COUNTERCLOCKWISE, 2: cv2.ROTATE_180, 3: cv2.ROTATE_90_CLOCKWISE}
# By FFmpeg's AVColorSpace. Like FFmpeg, take any other for BT.601.
_MATRICES = {1: Matrix.BT709, 9: Matrix.BT2020, 10: Matrix.BT2020}
_BLACK = 16, 128, 128
# Shapes this close are stretched to match; others get black bars.
_ASPECT_TOLERANCE = 0.04

# PQ puts the white of captions at 58% of its range, which looks grey. This curve follows an ordinary
# display up to there and squeezes the highlights into the rest. HLG is made to look right as it is.
_PQ_POINTS = 16 + 219 * np.array([[0, 0.15, 0.3, 0.44, 0.58, 0.75, 1], [0, 0.11, 0.28, 0.53, 0.82, 0.94, 1]])
_PQ_TO_ORDINARY = np.interp(np.arange(256), *_PQ_POINTS).round().astype(np.uint8)
_PQ_SATURATION = 1.8


@dataclass(frozen=True, slots=True)
class Geometry:
    """How stored pictures become displayed ones."""

    stored: Size
    pixel_aspect: float
    quarter_turns: int
    """Anticlockwise."""
    displayed: Size

    @classmethod
    def of(cls, image: av.VideoFrame, pixel_aspect: float) -> "Geometry":
        # Anything further from square is a broken header.
        pixel_aspect = pixel_aspect if 0.25 <= pixel_aspect <= 4 else 1.0
        turns = round(image.rotation / 90) % 4
        width = image.width if abs(pixel_aspect - 1) < 0.005 else _even(image.width * pixel_aspect)
        displayed = (image.height, width) if turns % 2 else (width, image.height)
        return cls((image.width, image.height), pixel_aspect, turns, displayed)


class Conformer:
    """Gives the decoder's own memory wherever a plane needs no change."""

    def __init__(self, geometry: Geometry, current_pixel_aspect: Callable[[], float]) -> None:
        self._geometry = geometry
        self._current_pixel_aspect = current_pixel_aspect
        self._canvas = geometry.displayed[::-1] if geometry.quarter_turns % 2 else geometry.displayed
        self._reformatter = VideoReformatter()
        self._form: tuple[object, ...] = ()
        self._size = self._canvas
        self._depth: int | None = None
        self._is_full_range = self._is_pq = self._is_ready = False
        self.matrix = Matrix.BT601
        """Of the latest picture."""

    def planes(self, image: av.VideoFrame) -> Planes:
        form = (
            image.width,
            image.height,
            image.format.name,
            image.color_range,
            image.color_trc,
            image.colorspace,
        )
        if form != self._form:
            self._form = form
            self._plan(image)
        if self._is_ready:
            luma, blue, red = image.planes
            return _view(luma), _view(blue), _view(red)
        planes = self._by_swscale(image) if self._depth is None else self._by_opencv(image, self._depth)
        if self._is_pq:
            planes[0] = cv2.LUT(planes[0], _PQ_TO_ORDINARY)
            planes[1:] = (_rescaled(p, _PQ_SATURATION, 128 - 128 * _PQ_SATURATION) for p in planes[1:])
        if self._size != self._canvas:
            planes = self._framed(planes)
        if turns := self._geometry.quarter_turns:
            planes = [cv2.rotate(plane, _ROTATIONS[turns]) for plane in planes]
        return planes[0], planes[1], planes[2]

    def _plan(self, image: av.VideoFrame) -> None:
        stored, name = (image.width, image.height), image.format.name
        is_first_size = stored == self._geometry.stored
        pixel_aspect = self._geometry.pixel_aspect if is_first_size else self._current_pixel_aspect()
        self._size = _fitted(image.width * pixel_aspect / image.height, self._canvas)
        planar = _PLANAR_YUV.fullmatch(name)
        self._depth = int(planar[1] or 8) if planar and stored == self._size else None
        self._is_full_range = image.color_range == ColorRange.JPEG or name.startswith("yuvj")
        self._is_pq = image.color_trc == ColorTrc.SMPTE2084
        self.matrix = _MATRICES.get(image.colorspace, Matrix.BT601) if "yuv" in name else Matrix.BT601
        needs_work = self._is_full_range or self._is_pq or self._geometry.quarter_turns
        self._is_ready = name == "yuv420p" and stored == self._canvas == self._size and not needs_work

    def _by_swscale(self, image: av.VideoFrame) -> list[Grey]:
        is_shrunk = self._size[1] < image.height
        converted = self._reformatter.reformat(
            image,
            *self._size,
            format="yuv420p",
            dst_colorspace=None if "yuv" in image.format.name else Colorspace.ITU601,
            src_color_range=ColorRange.JPEG if self._is_full_range else None,
            dst_color_range=ColorRange.MPEG,
            interpolation="AREA" if is_shrunk else "BICUBIC",
            threads=1,
        )
        return [_view(plane) for plane in converted.planes]

    def _by_opencv(self, image: av.VideoFrame, depth: int) -> list[Grey]:
        """Several times faster than swscale at dropping bits, and it leaves alone what is right already."""
        planes = [_view(plane, 1 if depth == 8 else 2) for plane in image.planes[:3]]
        half = _halved(self._size)
        if planes[1].shape != half[::-1]:
            planes[1:] = (cv2.resize(plane, half) for plane in planes[1:])
        gain = 2.0 ** (8 - depth)
        if self._is_full_range:
            levels = (219 / 255, 16.0), (224 / 255, 128 * 31 / 255), (224 / 255, 128 * 31 / 255)
            return [
                cv2.convertScaleAbs(plane, alpha=gain * scale, beta=floor)
                for plane, (scale, floor) in zip(planes, levels, strict=True)
            ]
        return planes if depth == 8 else [cv2.convertScaleAbs(plane, alpha=gain) for plane in planes]

    def _framed(self, planes: list[Grey]) -> list[Grey]:
        """Centred on black."""
        left, top = ((whole - part) // 4 * 2 for whole, part in zip(self._canvas, self._size, strict=True))
        framed = []
        for plane, black, shrink in zip(planes, _BLACK, (1, 2, 2), strict=True):
            canvas = np.full((self._canvas if shrink == 1 else _halved(self._canvas))[::-1], black, np.uint8)
            canvas[top // shrink :, left // shrink :][: plane.shape[0], : plane.shape[1]] = plane
            framed.append(canvas)
        return framed


def _view(plane: VideoPlane, item_size: int = 1) -> Grey:
    stride, kind = plane.line_size, np.uint8 if item_size == 1 else np.uint16
    view: Grey = np.ndarray(
        (plane.height, plane.width), kind, cast(memoryview, plane), strides=(abs(stride), item_size)
    )
    # The decoder predicts later pictures from this memory.
    view.flags.writeable = False
    return view if stride > 0 else view[::-1].copy()


def _rescaled(plane: Grey, gain: float, offset: float) -> Grey:
    return cv2.addWeighted(plane, gain, plane, 0, offset)


def _fitted(aspect: float, canvas: Size) -> Size:
    width, height = canvas
    if abs(aspect * height / width - 1) < _ASPECT_TOLERANCE:
        return canvas
    return min(_even(height * aspect), width), min(_even(width / aspect), height)


def _even(length: float) -> int:
    return max(round(length / 2), 1) * 2


def _halved(size: Size) -> Size:
    return (size[0] + 1) // 2, (size[1] + 1) // 2
