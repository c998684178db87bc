"""The usual way without framedex: OCR on one whole frame a second, with repeats joined.

It imports nothing of the project, since it runs in the peers' own environment.

python benchmarks/peers.py rapidocr|faster-paddle|decoding VIDEO
"""

import json
import os
import sys
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from typing import Any

import av

Line = tuple[str, list[float], list[float]]
"""The text, and the x and the y of its corners."""
Engine = Callable[[Any], list[Line]]

_SAME_TEXT = 0.9


def _rapidocr() -> Engine:
    from rapidocr import RapidOCR

    ocr = RapidOCR(params={"Global.log_level": "critical"})

    def lines(picture: Any) -> list[Line]:
        found = ocr(picture)
        return [(text, *found.boxes[index].T.tolist()) for index, text in enumerate(found.txts or ())]

    return lines


def _faster_paddle() -> Engine:
    import cv2
    from faster_paddle import OcrEngine

    ocr = OcrEngine()

    def lines(picture: Any) -> list[Line]:
        # It takes an image file; a bitmap is the cheapest to write.
        found = ocr.ocr(cv2.imencode(".bmp", picture)[1].tobytes())["bounds"].values()
        corners = [(each["text"], each["topLeftCoord"], each["bottomRightCoord"]) for each in found]
        return [(text, [first[0], last[0]], [first[1], last[1]]) for text, first, last in corners]

    return lines


def _each_second(video: str) -> Iterator[tuple[int, av.VideoFrame]]:
    with av.open(f"file:{video}") as container:
        stream = container.streams.video[0]
        stream.thread_type = "AUTO"
        second, zero = 0, None
        for frame in container.decode(stream):
            zero = frame.time if zero is None else zero
            if frame.time - zero > second - 1e-3:
                yield second, frame
                second += 1


def sightings(video: str, engine: Engine) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for second, frame in _each_second(video):
        showing = [row for row in rows[-200:] if row["end"] == second]
        for text, xs, ys in engine(frame.to_ndarray(format="bgr24")):
            box = [round(each) for each in (min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))]
            level = (row for row in showing if abs(row["box"][1] - box[1]) < box[3])
            same = next(
                (row for row in level if SequenceMatcher(None, row["text"], text).ratio() >= _SAME_TEXT), None
            )
            if same:
                same["end"] = second + 1
            else:
                rows.append({"text": text, "start": second, "end": second + 1, "box": box})
    return rows


if __name__ == "__main__":
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    name, path = sys.argv[1:]
    if name == "decoding":
        sum(1 for _ in _each_second(path))
    else:
        for sighting in sightings(path, {"rapidocr": _rapidocr, "faster-paddle": _faster_paddle}[name]()):
            print(json.dumps(sighting))
