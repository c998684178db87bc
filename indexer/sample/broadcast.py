"""Drawing the sample frame by frame and encoding it."""

import os

import av
import cv2
import numpy as np

from detection.pixels import Grey
from indexer.sample.layer import HEIGHT, RATE, WIDTH, Shown
from indexer.sample.programme import ROUND_SECONDS, running_order

# Quick to make, yet with the entropy coding and deblocking that make real H.264 slow to decode.
_ENCODING = {"preset": "superfast", "crf": "21", "g": "50"}


def write_sample(
    path: str | os.PathLike[str], seconds: float = ROUND_SECONDS, seed: int = 0, *, with_russian: bool = False
) -> list[Shown]:
    """Write a 720p broadcast, and return its text in order of appearance.

    The seed changes the words, the scenery, the jersey and the ticker's speed. Seed 0 has a red 23.
    The Russian title is optional because the tools that the benchmarks compare with cannot read it.
    """
    frame_count = max(round(seconds * RATE), 1)
    rounds = running_order(frame_count, seed, with_russian=with_russian)
    on_top = next(rounds)
    truth = [shown for layer in on_top for shown in layer.shown()]
    canvas = np.empty((HEIGHT, WIDTH, 3), np.uint8)
    with av.open(f"file:{os.fspath(path)}", "w") as output:
        stream = output.add_stream("libx264", rate=RATE, options=_ENCODING)
        stream.width, stream.height, stream.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        for layers in rounds:
            truth += [shown for layer in layers for shown in layer.shown()]
            for number in range(layers[0].frames.start, max(layer.frames.stop for layer in layers)):
                for layer in (*layers, *on_top):
                    if number in layer.frames:
                        layer.draw(canvas, number)
                planes: Grey = cv2.cvtColor(canvas, cv2.COLOR_BGR2YUV_I420)
                frame = av.VideoFrame.from_ndarray(planes, "yuv420p")
                frame.pts = number
                output.mux(stream.encode(frame))
        output.mux(stream.encode())
    return sorted(truth, key=lambda shown: shown.start)
