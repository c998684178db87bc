"""The response of Amazon Rekognition's GetTextDetection, whole rather than in pages."""

import heapq
import re
from collections.abc import Iterator
from importlib.metadata import version
from itertools import count, groupby, repeat
from operator import itemgetter
from typing import Any

from indexer.exports.samples import Place, sample_times
from indexer.exports.selection import Selection, duration_of, metadata_of
from indexer.exports.text import as_json, json_list
from storage.hits import Hit
from storage.videos import Video


def write_rekognition(selection: Selection) -> Iterator[str]:
    hits = list(selection.hits)
    head: dict[str, object] = {
        "JobStatus": "SUCCEEDED",
        "TextModelVersion": f"framedex {version('framedex')}",
    }
    video = hits[0].video if hits else selection.video
    if video and video.metadata:
        head["VideoMetadata"] = _video_metadata(video)
    yield as_json(head).removesuffix("}") + ', "TextDetections": '
    yield from json_list(_detections(hits))
    yield "}\n"


def _video_metadata(video: Video) -> dict[str, object]:
    metadata = metadata_of(video)
    return {
        "Codec": metadata.codec,
        "DurationMillis": round(duration_of(video) * 1000),
        "Format": metadata.container,
        "FrameRate": metadata.rate,
        "FrameHeight": metadata.height,
        "FrameWidth": metadata.width,
    }


def _detections(hits: list[Hit]) -> Iterator[dict[str, Any]]:
    """At each moment come the lines and then their words, numbered from 0."""
    samples = heapq.merge(*(zip(sample_times(hit), repeat(hit)) for hit in hits), key=itemgetter(0))
    for time, group in groupby(samples, key=itemgetter(0)):
        lines = [(line, Place.of(line, time)) for _, hit in group for line in hit.lines or (hit,)]
        found = [
            _detection("LINE", number, line.text, line, place) for number, (line, place) in enumerate(lines)
        ]
        numbers = count(len(lines))
        for parent, (line, place) in enumerate(lines):
            for word, word_place in _words(line.text, place):
                found.append(_detection("WORD", next(numbers), word, line, word_place) | {"ParentId": parent})
        yield from ({"Timestamp": round(time * 1000), "TextDetection": each} for each in found)


def _words(text: str, line: Place) -> Iterator[tuple[str, Place]]:
    """Those in the picture. The index keeps no box for a word, so characters count as equally wide."""
    pitch = (line.right - line.left) / max(len(text), 1)
    for word in re.finditer(r"\S+", text):
        place = line._replace(left=line.left + pitch * word.start(), right=line.left + pitch * word.end())
        if place.right > 0 and place.left < 1:
            yield word[0], place


def _detection(level: str, number: int, text: str, line: Hit, place: Place) -> dict[str, Any]:
    place = place.clipped()
    width, height = place.size
    return {
        "DetectedText": text,
        "Type": level,
        "Id": number,
        "Confidence": round(line.confidence * 100, 3),
        "Geometry": {
            "BoundingBox": {"Width": width, "Height": height, "Left": place.left, "Top": place.top},
            "Polygon": [{"X": x, "Y": y} for x, y in place.corners],
        },
    }
