"""Drawing labelled views of numbers and of decoys."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import cv2

from detection.digits import layout
from detection.pixels import Image
from training.digits.camera import Camera, Sample
from training.digits.lettering import Face, block_face
from training.digits.recording import recorded
from training.digits.shirts import Tailor

_DECOY_SHARE = 0.44
_LEAST_BLOCK_FACES = 30
_VIEWS_PER_BLOCK_FACE, _VIEWS_PER_GROUND = 400, 3000
# Drawing a print costs as much as filming it, so each is filmed twice. A sheet of them is coded at once.
_PRINTS_PER_SHEET, _SHOTS_PER_PRINT = 32, 2


def tailor_for(count: int, fonts: list[Face], photographs: list[Image], random: Random) -> Tailor:
    """With enough different letterings and backgrounds for that many views."""
    blocks = [block_face(random) for _ in range(max(1 + count // _VIEWS_PER_BLOCK_FACE, _LEAST_BLOCK_FACES))]
    return Tailor(random, fonts, blocks, photographs, 1 + count // _VIEWS_PER_GROUND)


def close_views(fonts: list[Face], photographs: list[Image], count: int, seed: int) -> Iterator[Sample]:
    """As the digit model sees them."""
    random = Random(seed)
    return filmed(tailor_for(count, fonts, photographs, random), Camera(random), count, layout.SIDE, random)


def filmed(tailor: Tailor, camera: Camera, count: int, side: int, random: Random) -> Iterator[Sample]:
    while count > 0:
        prints = [
            tailor.decoy() if random.random() < _DECOY_SHARE else tailor.numbered_shirt()
            for _ in range(_PRINTS_PER_SHEET)
        ]
        shots = [camera.shoot(flat) for flat in prints for _ in range(_SHOTS_PER_PRINT)][:count]
        for shot, view in zip(shots, recorded([shot.view for shot in shots], random), strict=True):
            yield replace(shot, view=cv2.resize(view, (side, side)))
        count -= len(shots)


def digit_labels(number: str) -> tuple[int, int]:
    """The classes of the tens and the units; -1 where there is no number."""
    if not number:
        return -1, -1
    return int(number[0]) if len(number) == 2 else layout.NO_DIGIT, int(number[-1])
