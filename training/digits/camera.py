"""What wearing and filming do to a flat print: folds, perspective, shade, limbs and blur."""

import math
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from detection.pixels import Floats, Image
from training.digits.decoys import any_colour
from training.digits.shirts import PRINT_HEIGHT, SIDE, Print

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
    def __init__(self, random: Random, wide_shares: tuple[float, float] | None = None) -> None:
        """Frames numbers closely, or else centred and between those shares of the view's height."""
        self._wide_shares = wide_shares
        self._random, self._noise = random, np.random.default_rng(random.getrandbits(32))

    def shoot(self, flat: Print) -> Sample:
        left, right = flat.spans[0][0], flat.spans[-1][1]
        to_view, centre = self._frame(right - left, len(flat.spans) == 1)
        middle = np.array([(left + right) / 2, 0])
        to_flat = np.linalg.inv(to_view)
        places = cv2.transform(_GRID, np.column_stack([to_flat, middle - to_flat @ centre + SIDE / 2 - 0.5]))
        picture, border = flat.picture, cv2.BORDER_REPLICATE
        if self._wide_shares:
            # Such a view takes in more than the print, and at under half its resolution.
            picture, border = cv2.blur(picture, (3, 3)), cv2.BORDER_REFLECT
        shot = cv2.remap(picture, self._wear(places), None, cv2.INTER_LINEAR, borderMode=border)
        shown = [
            index
            for index, span in enumerate(flat.spans)
            if _share_in_view(*(centre[0] + to_view[0, 0] * (edge - middle[0]) for edge in span))
            >= _LEAST_SHOWN
        ]
        number = "".join(flat.number[index] for index in shown) if flat.number else ""
        width, height = np.hypot(*to_view) * (right - left, PRINT_HEIGHT)
        lean = math.atan2(-to_view[0, 1], to_view[1, 1])
        view = self._expose(self._light(self._cover(shot)), height)
        return Sample(view, number, (*centre, math.log(width), math.log(height), lean))

    def _frame(self, print_width: float, is_lone: bool) -> tuple[Floats, Floats]:
        """The map from the print to the view, and where the print's centre lands."""
        random = self._random
        turn, shear = (
            random.gauss(0, random.choices((0.12, 0.3, 0.55), (60, 30, 10))[0]),
            random.gauss(0, 0.14),
        )
        turn = min(max(turn, -0.95), 0.95)
        squeeze = random.uniform(0.8, 1.15) if random.random() < 0.65 else random.uniform(0.5, 0.85)
        cos, sin = math.cos(turn), math.sin(turn)
        posed = np.array([[cos, -sin], [sin, cos]]) @ np.array([[squeeze, shear], [random.gauss(0, 0.12), 1]])
        width, height = np.abs(posed) @ (print_width, PRINT_HEIGHT)
        if self._wide_shares:
            least, most = self._wide_shares
            return posed / PRINT_HEIGHT * least * (most / least) ** random.random(), np.zeros(2)
        if is_lone and random.random() < 0.2:
            # As when a second digit is looked for: the window has room for one on one side.
            room = height * random.uniform(0.5, 0.9)
            window = np.array([width + room + height / 2, height * random.uniform(1.25, 1.55)])
            across = random.choice([-1, 1]) * room / 2 / window[0]
            return posed / window[:, None], np.array([across, random.gauss(0, 0.04)])
        if random.random() < 0.78:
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
        gain = random.uniform(0.5, 1.17)
        lit: Floats = shot * (shade * gain)[..., None] + np.float32(
            random.uniform(0, 110) * max(1.1 - gain, 0)
        )
        return lit

    def _expose(self, shot: Floats, print_share: float) -> Image:
        """The picture on the sensor, on which the number is 8 to 40 px tall."""
        random = self._random
        # Light adds up before the camera's curve, so that blur makes a bright stroke swell.
        is_linear = random.random() < 0.5
        shot = cv2.multiply(shot, shot) if is_linear else shot
        if random.random() < 0.3:
            streak = np.zeros((13, 13), np.float32)
            reach, angle = print_share * random.uniform(2, 7), random.gauss(0, 0.8)
            dx, dy = round(reach * math.cos(angle)), round(reach * math.sin(angle))
            cv2.line(streak, (6 - dx, 6 - dy), (6 + dx, 6 + dy), 1.0)
            shot = cv2.filter2D(shot, -1, streak / streak.sum())
        side = min(8 * 5 ** random.random() ** 0.8 / print_share, _SHOT)
        blur = max(print_share * random.uniform(0.4, 2.4), 0.22 * _SHOT / side)
        size = max(round(side * random.uniform(0.75, 1.0)), 10), max(round(side), 10)
        small: Floats = cv2.resize(cv2.GaussianBlur(shot, (9, 9), blur), size)
        small = np.sqrt(np.maximum(small, 0)) if is_linear else small
        if random.random() < 0.08 and side > 24:
            # The two fields of interlaced video show a moving player in two places.
            small[::2] = np.roll(small[::2], random.choice([-1, 1]) * random.randint(1, 1 + size[0] // 40), 1)
        if random.random() < 0.45:
            small += (small - cv2.GaussianBlur(small, (5, 5), 1.2)) * random.uniform(0.3, 1.4)
        small += self._noise.standard_normal(size[::-1], dtype=np.float32)[..., None] * random.uniform(0, 4)
        exposed: Image = small.clip(0, 255).astype(np.uint8)
        return exposed


def _share_in_view(left: float, right: float) -> float:
    return (min(right, 0.5) - max(left, -0.5)) / max(right - left, 1e-6)
