"""How many crops of jersey numbers are read right: python -m benchmarks.jerseys [FOLDER]

FOLDER holds a folder of pictures for each number. Without it, crops are drawn as for training, with another
seed and a font that the model has not seen.
"""

import argparse
import json
import time
from collections.abc import Callable
from pathlib import Path

import cv2
from PIL import ImageFont

from detection.digits.general import GeneralReader
from detection.digits.reader import NUMBERS, digit_reader
from detection.neural.models import reading_model
from detection.pixels import Floats, Image
from detection.recognizers.neural import NeuralRecognizer
from training.lettering import DRAWN_HEIGHT, face_of
from training.synthesise import draw_samples

_SEED = 1000


def measure(folder: Path | None = None, count: int = 600) -> dict[str, object]:
    crops = _stored_crops(folder) if folder else _drawn_crops(count)
    own, general = digit_reader(), GeneralReader(NeuralRecognizer(reading_model("tiny")))
    readers: dict[str, Callable[[Image], Floats]] = {
        "digit model": own.read_crop,
        "PP-OCR tiny, digits only": general.chances,
    }
    figures: dict[str, object] = {"crops": len(crops)}
    for name, read in readers.items():
        read(crops[0][1])
        started = time.process_time()
        right = sum(NUMBERS[int(read(crop).argmax())] == number for number, crop in crops)
        milliseconds = 1000 * (time.process_time() - started) / len(crops)
        figures[name] = {"right": round(right / len(crops), 3), "ms": round(milliseconds, 1)}
    return figures


def _stored_crops(folder: Path) -> list[tuple[str, Image]]:
    paths = [path for path in sorted(folder.glob("*/*")) if path.parent.name in NUMBERS]
    crops = [(path.parent.name, crop) for path in paths if (crop := cv2.imread(str(path))) is not None]
    if not crops:
        raise SystemExit(f"{folder} holds no pictures in folders named after their numbers, such as 23/")
    return crops


def _drawn_crops(count: int) -> list[tuple[str, Image]]:
    samples = draw_samples([face_of(ImageFont.load_default(DRAWN_HEIGHT))], count, _SEED)
    return [(sample.number, sample.view) for sample in samples if sample.number]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    cv2.setNumThreads(1)
    print(json.dumps(measure(parser.parse_args().folder)))
