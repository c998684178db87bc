"""Accuracy and speed of every binarizer on one core.

    python -m benchmarks.binarizers [FOLDER]

FOLDER holds `images/` and `truth/`, whose files share names, with strokes in black. It replaces the
generated pages.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import fmean, median

import cv2

from benchmarks.lettering import CHIP_STYLES, caption_chip, f_measure, worn_page
from detection.binarizers import Binarizer
from detection.catalog import BINARIZERS
from detection.pixels import Image, Mask, to_grey
from detection.stills import load_still


def measure(folder: Path | None = None) -> dict[str, dict[str, float]]:
    """For each method, the mean F-measure of the stroke pixels and the median milliseconds of CPU time."""
    pages = _labelled_pages(folder) if folder else [worn_page(size, size=size) for size in (20, 30, 48)]
    chips = [caption_chip(size, style, size) for style in CHIP_STYLES for size in (18, 24, 32, 48, 96)]
    frame = cv2.cvtColor(worn_page(0)[0], cv2.COLOR_GRAY2BGR)
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        return {name: _figures(make(), pages, chips, frame) for name, make in BINARIZERS.items()}
    finally:
        cv2.setNumThreads(threads)


def _figures(
    binarizer: Binarizer, pages: list[tuple[Image, Mask]], chips: list[tuple[Image, Mask]], frame: Image
) -> dict[str, float]:
    def accuracy(cases: list[tuple[Image, Mask]]) -> float:
        return round(fmean(f_measure(binarizer.binarize(image), truth) for image, truth in cases), 3)

    def milliseconds(image: Image) -> float:
        started = time.process_time()
        binarizer.binarize(image)
        return 1000 * (time.process_time() - started)

    return {
        "pages": accuracy(pages),
        "chips": accuracy(chips),
        "ms_720p": round(median(map(milliseconds, [frame] * 7)), 1),
        "ms_chip": round(median(milliseconds(chip) for chip, _ in chips), 2),
    }


def _labelled_pages(folder: Path) -> list[tuple[Image, Mask]]:
    return [
        (load_still(path), to_grey(load_still(folder / "truth" / path.name)) < 128)
        for path in sorted((folder / "images").iterdir())
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    print(json.dumps(measure(parser.parse_args().folder)))
