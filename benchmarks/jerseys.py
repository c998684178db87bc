"""How many crops of jersey numbers are read right: python -m benchmarks.jerseys [FOLDER]

FOLDER holds a folder of pictures for each number. Without it, crops are drawn as for training, with another
seed and a font that the model has not seen.
"""

import argparse
import json
from pathlib import Path

import cv2
import numpy as np
from PIL import ImageFont

from detection.digits import layout
from detection.digits.head import head_reader
from detection.digits.pose import Pose
from detection.digits.reader import NUMBERS, digit_reader, window_around
from detection.pixels import Floats, Image
from training.digits.lettering import DRAWN_HEIGHT, face_of
from training.digits.synthesise import close_views

_SEED = 1000


def measure(folder: Path | None = None, count: int = 600) -> dict[str, float]:
    crops = _stored_crops(folder) if folder else _drawn_crops(count)
    truth = [NUMBERS.index(number) for number, _ in crops]
    own, second = (np.array(each) for each in zip(*(read_crop(crop) for _, crop in crops), strict=True))
    readers = {"digit model": own, "head": second, "both": own + second}
    shares = {name: round(float(np.mean(each.argmax(axis=1) == truth)), 3) for name, each in readers.items()}
    return {"crops": len(crops), **shares}


def read_crop(crop: Image) -> tuple[Floats, Floats]:
    """Each reader's probabilities. As in a track, the digit model finds the pose and both read often."""
    read, (height, width) = digit_reader().read, crop.shape[:2]
    (first,) = read(crop, [Pose(width / 2, height / 2, width, height)])
    closer = read(
        crop, [first.pose.padded(0.2, 0.12), window_around(first.pose), first.pose.padded(0.35, 0.25)]
    )
    views = [window_around(each.pose).cut(crop, layout.HEAD_SIDE, layout.HEAD_SIDE) for each in closer]
    second = [head_reader().read_view(view, each.pose) for view, each in zip(views, closer, strict=True)]
    own = np.mean([each.probabilities for each in (first, *closer)], axis=0)
    return own, np.mean([each.probabilities for each in second], axis=0)


def _stored_crops(folder: Path) -> list[tuple[str, Image]]:
    paths = [path for path in sorted(folder.glob("*/*")) if path.parent.name in NUMBERS]
    crops = [(path.parent.name, crop) for path in paths if (crop := cv2.imread(str(path))) is not None]
    if not crops:
        raise SystemExit(f"{folder} holds no pictures in folders named after their numbers, such as 23/")
    return crops


def _drawn_crops(count: int) -> list[tuple[str, Image]]:
    samples = close_views([face_of(ImageFont.load_default(DRAWN_HEIGHT))], [], count, _SEED)
    return [(sample.number, sample.view) for sample in samples if sample.number]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    cv2.setNumThreads(1)
    print(json.dumps(measure(parser.parse_args().folder)))
