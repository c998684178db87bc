"""The AnnotateVideoResponse of Google's Video Intelligence API, with its textAnnotations."""

from collections import defaultdict
from collections.abc import Iterator

from indexer.exports.samples import Place, sample_times
from indexer.exports.selection import Selection, duration_of
from indexer.exports.text import json_list, one_line
from storage.hits import Hit
from storage.videos import Video


def write_google(selection: Selection) -> Iterator[str]:
    yield '{"annotationResults": '
    videos = [(selection.video, list(selection.hits))] if selection.video else selection.by_video()
    yield from json_list(_results(video, hits) for video, hits in videos)
    yield "}\n"


def _results(video: Video, hits: list[Hit]) -> dict[str, object]:
    """One annotation for each distinct text, with a segment for each time that it appears."""
    segments = defaultdict(list)
    for hit in hits:
        segments[hit.text].append(
            {
                "segment": _segment(hit.start, hit.end),
                "confidence": round(hit.confidence, 3),
                "frames": [_frame(hit, time) for time in sample_times(hit)],
            }
        )
    return {
        "inputUri": one_line(video.path),
        "segment": _segment(0, duration_of(video)),
        "textAnnotations": [{"text": text, "segments": each} for text, each in segments.items()],
    }


def _segment(start: float, end: float) -> dict[str, str]:
    return {"startTimeOffset": _offset(start), "endTimeOffset": _offset(end)}


def _frame(hit: Hit, time: float) -> dict[str, object]:
    vertices = [{"x": x, "y": y} for x, y in Place.of(hit, time).clipped().corners]
    return {"rotatedBoundingBox": {"vertices": vertices}, "timeOffset": _offset(time)}


def _offset(seconds: float) -> str:
    return f"{seconds:.3f}s"
