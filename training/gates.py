"""Measure the detector's usual gates in frames of video: python -m training.gates FILE.npz"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np

from detection.detectors.neural import as_batch
from detection.neural.gates import gate_names
from detection.neural.graph import with_outputs
from detection.neural.models import bundled
from detection.neural.network import Network
from detection.pixels import Image
from indexer.decoding.video import open_video
from indexer.sample import write_sample
from indexer.sample.layer import HEIGHT, WIDTH
from training.digits.decoys import detail, photographs

_EVERY = 30


def pictures() -> Iterator[Image]:
    """Generated television, which has the text, in turn with photographs, which have the clutter."""
    random, sources = Random(0), photographs()
    with tempfile.TemporaryDirectory() as folder:
        write_sample(path := Path(folder) / "sample.mp4")
        with open_video(path) as video:
            for frame in video.frames():
                if frame.number % _EVERY == 0:
                    yield frame.colour()
                    yield detail(random, random.choice(sources), WIDTH)[:HEIGHT]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    file = parser.parse_args().file
    network = Network(bundled("tiny/det/det.onnx"), edit=lambda model: with_outputs(model, gate_names(model)))
    gates = [network.run_all(as_batch(picture))[1:] for picture in pictures()]
    np.savez(file, *(np.mean(block, axis=0).ravel() for block in zip(*gates, strict=True)))


if __name__ == "__main__":
    main()
