"""Draw labelled views: python -m training.synthesise FONTS OUT.npz [--count N] [--seed N]"""

import argparse
from pathlib import Path
from random import Random

import cv2
import numpy as np

from detection.digits import layout
from training.camera import Camera, Sample
from training.lettering import Face, block_face, font_faces
from training.shirts import Tailor

_DECOY_SHARE = 0.36
_LEAST_BLOCK_FACES = 30
_VIEWS_PER_BLOCK_FACE, _VIEWS_PER_GROUND = 300, 3000


def draw_samples(fonts: list[Face], count: int, seed: int) -> list[Sample]:
    random = Random(seed)
    blocks = [block_face(random) for _ in range(max(1 + count // _VIEWS_PER_BLOCK_FACE, _LEAST_BLOCK_FACES))]
    tailor = Tailor(random, fonts, blocks, 1 + count // _VIEWS_PER_GROUND)
    camera = Camera(random)
    return [
        camera.shoot(tailor.decoy() if random.random() < _DECOY_SHARE else tailor.numbered_shirt())
        for _ in range(count)
    ]


def digit_labels(number: str) -> tuple[int, int]:
    """The classes of the tens and the units; -1 where there is no number."""
    if not number:
        return -1, -1
    return int(number[0]) if len(number) == 2 else layout.NO_DIGIT, int(number[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--count", type=int, default=240_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    samples = draw_samples(font_faces(arguments.fonts), arguments.count, arguments.seed)
    np.savez(
        arguments.out,
        views=np.stack([sample.view for sample in samples]),
        digits=np.array([digit_labels(sample.number) for sample in samples]),
        poses=np.array([sample.pose for sample in samples], np.float32),
    )


if __name__ == "__main__":
    main()
