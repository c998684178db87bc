"""Which stretches of which videos show the hits."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from indexer.durations import parse_seconds
from indexer.exports.selection import duration_of
from storage.hits import Hit
from storage.videos import Video

DEFAULT_PAD = 2.0


@dataclass(frozen=True, slots=True)
class Clip:
    """A stretch of one video. Once it is written, its times are those of its first and last frames."""

    video: Video
    start: float
    end: float
    hits: tuple[Hit, ...]
    file: Path | None = None
    offset: float = 0.0
    """Where it begins in the file."""

    @property
    def length(self) -> float:
        return self.end - self.start

    def to_json(self) -> dict[str, Any]:
        return {
            "file": self.file and str(self.file),
            "offset": round(self.offset, 3),
            "video": self.video.path,
            "start": round(self.start, 3),
            "end": round(self.end, 3),
            "hits": [hit.to_json() for hit in self.hits],
        }


def plan_clips(hits: Iterable[Hit], padding: str | float) -> list[Clip]:
    """Hits that overlap once they are padded share a clip, which takes the place of the first of them."""
    pad, by_video = parse_seconds(padding), defaultdict(list)
    for rank, hit in enumerate(hits):
        by_video[hit.video.id].append((rank, hit))
    ranked: list[tuple[int, Clip]] = []
    for of_video in by_video.values():
        merged: list[tuple[int, Clip]] = []
        for rank, hit in sorted(of_video, key=lambda each: each[1].start):
            # A video that is still being indexed may be longer than it is known to be.
            last_moment = max(duration_of(hit.video), hit.end)
            clip = Clip(hit.video, max(hit.start - pad, 0), min(hit.end + pad, last_moment), (hit,))
            if merged and clip.start <= merged[-1][1].end:
                earlier_rank, earlier = merged.pop()
                rank = min(rank, earlier_rank)
                clip = replace(earlier, end=max(earlier.end, clip.end), hits=(*earlier.hits, hit))
            merged.append((rank, clip))
        ranked += merged
    return [clip for _, clip in sorted(ranked, key=lambda each: each[0])]
