"""Accuracy and speed of every detector on one core.

    python -m benchmarks.detectors [--words FOLDER] [--pages FOLDER]

`--words` (pictures with ICDAR word lists) and `--pages` (PubLayNet samples) replace the generated
material in the accuracy figures. Times are always those of the generated 720p frames.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import fmean, median

import cv2
import numpy as np

from benchmarks.detector_scenes import (
    Page,
    Scene,
    broadcast_frame,
    illustrated_page,
    labelled_pages,
    labelled_scenes,
    letters_of,
)
from detection.catalog import DETECTORS, make_detector, make_recognizer
from detection.chips import cut_chip
from detection.detectors import Detector
from detection.detectors.corners import CornerDetector
from detection.detectors.corners.density import count_by_block
from detection.pixels import Image, to_grey
from detection.recognizers import Recognizer


def measure(words: Path | None = None, pages: Path | None = None) -> dict[str, dict[str, float]]:
    frames = [broadcast_frame(seed) for seed in range(7)]
    scenes = labelled_scenes(words) if words else frames
    printed = labelled_pages(pages) if pages else [illustrated_page(seed) for seed in range(3)]
    threads = cv2.getNumThreads()
    cv2.setNumThreads(1)
    try:
        detectors = {name: make_detector(name) for name in DETECTORS}
        recognizer = make_recognizer("neural")
        figures = {
            name: _accuracy(each, recognizer, scenes) | _speed(each, frames)
            for name, each in detectors.items()
        }
    finally:
        cv2.setNumThreads(threads)
    as_published = CornerDetector(fringe_corners=None, levels=1)
    return figures | {
        "corner_blocks": _blocks(CornerDetector(), printed),
        "corner_blocks_as_published": _blocks(as_published, printed),
    }


def _accuracy(detector: Detector, recognizer: Recognizer, scenes: list[Scene]) -> dict[str, float]:
    """Text is boxed if 80% of it lies in one box under thrice its height, and read if spelt right there."""
    boxed, read, strays = [], [], 0
    for image, texts in scenes:
        lines = detector.detect(image)
        on_text = [line for line in lines if any(box.share_inside(line.box) >= 0.5 for box in texts)]
        readings = {line.box: letters_of(recognizer.read(cut_chip(image, line)).text) for line in on_text}
        strays += len(lines) - len(on_text)
        for box, text in texts.items():
            near = [found for found in readings if box.share_inside(found) >= 0.5]
            boxed.append(
                any(box.share_inside(found) >= 0.8 and found.height <= 3 * box.height for found in near)
            )
            read.append(any(letters_of(text) in readings[found] for found in near))
    return {
        "boxed": round(fmean(boxed), 3),
        "read": round(fmean(read), 3),
        "strays_per_picture": round(strays / len(scenes), 1),
    }


def _speed(detector: Detector, frames: list[Scene]) -> dict[str, float]:
    def milliseconds(image: Image) -> float:
        # Processor time, so that a library's own threads count.
        started = time.process_time()
        detector.detect(image)
        return 1000 * (time.process_time() - started)

    return {"ms_720p": round(median(milliseconds(frame.image) for frame in frames), 1)}


def _blocks(detector: CornerDetector, pages: list[Page]) -> dict[str, float]:
    """Yadav and Ragot's equation 2. A block contains text if any of its pixels lies in a text region."""
    found = np.concatenate(
        [detector.text_blocks(detector.corners(to_grey(page.image))).ravel() for page in pages]
    )
    truth = np.concatenate([count_by_block(page.text, detector.block).ravel() > 0 for page in pages])
    return {"precision": round(float(truth[found].mean()), 3), "recall": round(float(found[truth].mean()), 3)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=Path)
    parser.add_argument("--pages", type=Path)
    print(json.dumps(measure(**vars(parser.parse_args()))))
