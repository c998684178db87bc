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

from detection.digits.general import GeneralReader, tight_chip
from detection.digits.pose import Pose
from detection.digits.reader import NUMBERS, digit_reader, window_around
from detection.neural.models import reading_model
from detection.pixels import Floats, Image
from detection.recognizers.neural import NeuralRecognizer
from training.digits.lettering import DRAWN_HEIGHT, face_of
from training.digits.synthesise import close_views

_SEED = 1000


def measure(folder: Path | None = None, count: int = 600) -> dict[str, float]:
    crops = _stored_crops(folder) if folder else _drawn_crops(count)
    general = GeneralReader(NeuralRecognizer(reading_model("small")))
    truth = [NUMBERS.index(number) for number, _ in crops]
    own, second = (
        np.array(each) for each in zip(*(read_crop(general, crop) for _, crop in crops), strict=True)
    )
    readers = {"digit model": own, "PP-OCR small": second, "both": own + second}
    shares = {name: round(float(np.mean(each.argmax(axis=1) == truth)), 3) for name, each in readers.items()}
    return {"crops": len(crops), **shares}


def read_crop(general: GeneralReader, crop: Image) -> tuple[Floats, Floats]:
    """Each reader's probabilities. As in a track, the digit model finds the pose and reads several times."""
    read, (height, width) = digit_reader().read, crop.shape[:2]
    (first,) = read(crop, [Pose(width / 2, height / 2, width, height)])
    closer = read(
        crop, [first.pose.padded(0.2, 0.12), window_around(first.pose), first.pose.padded(0.35, 0.25)]
    )
    window, width, height = tight_chip(closer[1].pose)
    own = np.mean([each.probabilities for each in (first, *closer)], axis=0)
    return own, general.probabilities(window.cut(crop, width, height))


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
