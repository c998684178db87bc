"""What wearing and filming do to a flat print: folds, perspective, shade, limbs, blur and compression."""

import math
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from detection.digits import layout
from detection.pixels import Floats, Image
from training.decoys import any_colour
from training.shirts import PRINT_HEIGHT, SIDE, Print

_SHOT = 64
_GRID = np.stack(np.meshgrid(*[(np.arange(_SHOT, dtype=np.float32) + 0.5) / _SHOT - 0.5] * 2), axis=-1)
# A digit with less than this share of its width in view is not part of the label.
_LEAST_SHOWN = 0.4


@dataclass(frozen=True, slots=True)
class Sample:
    view: Image
    number: str
    pose: tuple[float, ...]


class Camera:
    def __init__(self, random: Random) -> None:
        self._random, self._noise = random, np.random.default_rng(random.getrandbits(32))

    def shoot(self, flat: Print) -> Sample:
        left, right = flat.spans[0][0], flat.spans[-1][1]
        to_view, centre = self._frame(right - left)
        middle = np.array([(left + right) / 2, 0])
        to_flat = np.linalg.inv(to_view)
        places = cv2.transform(_GRID, np.column_stack([to_flat, middle - to_flat @ centre + SIDE / 2 - 0.5]))
        shot = cv2.remap(
            flat.picture, self._wear(places), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
        )
        shown = [
            index
            for index, span in enumerate(flat.spans)
            if _share_in_view(*(centre[0] + to_view[0, 0] * (edge - middle[0]) for edge in span))
            >= _LEAST_SHOWN
        ]
        number = "".join(flat.number[index] for index in shown) if flat.number else ""
        width, height = np.hypot(*to_view) * (right - left, PRINT_HEIGHT)
        lean = math.atan2(-to_view[0, 1], to_view[1, 1])
        view = self._record(self._light(self._cover(shot)), height)
        return Sample(view, number, (*centre, math.log(width), math.log(height), lean))

    def _frame(self, print_width: float) -> tuple[Floats, Floats]:
        """The map from the print to the view, and where the print's centre lands."""
        random = self._random
        turn, shear = random.gauss(0, 0.12 if random.random() < 0.6 else 0.33), random.gauss(0, 0.13)
        squeeze = random.uniform(0.8, 1.15) if random.random() < 0.65 else random.uniform(0.5, 0.85)
        cos, sin = math.cos(turn), math.sin(turn)
        posed = np.array([[cos, -sin], [sin, cos]]) @ np.array([[squeeze, shear], [random.gauss(0, 0.12), 1]])
        width, height = np.abs(posed) @ (print_width, PRINT_HEIGHT)
        if random.random() < 0.75:
            window = np.array(
                [width + height * random.uniform(0.15, 0.8), height * random.uniform(1.1, 1.75)]
            )
            slack = 0.045
        else:
            window = np.array([height * random.uniform(1.1, 2.1), height * random.uniform(1.0, 2.3)])
            slack = 0.12
        return posed / window[:, None], np.array([random.gauss(0, slack), random.gauss(0, 0.85 * slack)])

    def _smooth_noise(self, cells: int, channels: int) -> Floats:
        coarse = self._noise.standard_normal((cells, cells, channels), dtype=np.float32)
        return cv2.resize(coarse, (_SHOT, _SHOT), interpolation=cv2.INTER_CUBIC)

    def _wear(self, places: Floats) -> Floats:
        random = self._random
        places += self._smooth_noise(random.randint(3, 7), 2) * random.uniform(0.2, 1.6)
        across = (places[..., 0] - SIDE / 2) / PRINT_HEIGHT
        # The body curves away to one side, and the print sags or arches.
        places += np.square(across)[..., None] * np.array(
            [random.gauss(0, 4), random.gauss(0, 3)], np.float32
        )
        if random.random() < 0.25:
            crease = _GRID @ np.array([random.gauss(0, 1), random.gauss(0, 0.6)], np.float32) + random.gauss(
                0, 0.15
            )
            places[..., 0] += np.tanh(crease * 25) * random.uniform(-1, 2.2)
        return places

    def _cover(self, shot: Image) -> Image:
        random = self._random
        if random.random() < 0.22:
            angle, distance = random.uniform(0, math.tau), random.uniform(0.3, 0.55) * _SHOT
            outward = np.array([math.cos(angle), math.sin(angle)])
            middle, along = _SHOT / 2 + distance * outward, outward[::-1] * (_SHOT, -_SHOT)
            ends = [(middle + along * share).astype(int).tolist() for share in (-1, random.uniform(0, 1))]
            cv2.line(shot, ends[0], ends[1], any_colour(random), random.randint(3, 16))
        return shot

    def _light(self, shot: Image) -> Floats:
        random = self._random
        shade = 1 + self._smooth_noise(random.randint(2, 9), 1) * random.uniform(0.02, 0.17)
        gain = random.uniform(0.5, 1.1)
        lit: Floats = shot * (shade * gain)[..., None] + np.float32(random.uniform(0, 110) * (1.1 - gain))
        return lit

    def _record(self, shot: Floats, print_share: float) -> Image:
        random = self._random
        if random.random() < 0.35:
            streak = np.zeros((11, 11), np.float32)
            reach = print_share * random.uniform(2, 7)
            angle = random.gauss(0, 0.8)
            dx, dy = round(reach * math.cos(angle)), round(reach * math.sin(angle))
            cv2.line(streak, (5 - dx, 5 - dy), (5 + dx, 5 + dy), 1.0)
            shot = cv2.filter2D(shot, -1, streak / streak.sum())
        shot = cv2.GaussianBlur(shot, (0, 0), print_share * random.uniform(0.5, 2.5))
        # Numbers are filmed from 10 to 40 px tall.
        side = min(10 * 4 ** random.random() / print_share, _SHOT)
        size = max(round(side * random.uniform(0.75, 1.1)), 10), round(side)
        small: Floats = cv2.resize(shot, size)
        if random.random() < 0.4:
            small += (small - cv2.GaussianBlur(small, (5, 5), 1.2)) * random.uniform(0.3, 1.4)
        small += self._noise.standard_normal(small.shape, dtype=np.float32) * random.uniform(0, 5)
        coded = cv2.imencode(
            ".jpg", small.clip(0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, random.randint(40, 95)]
        )[1]
        decoded = cv2.imdecode(coded, cv2.IMREAD_COLOR)
        assert decoded is not None
        return cv2.resize(decoded, (layout.SIDE, layout.SIDE))


def _share_in_view(left: float, right: float) -> float:
    return (min(right, 0.5) - max(left, -0.5)) / max(right - left, 1e-6)
