"""What a format's writer is given."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from storage.hits import Hit
from storage.videos import Metadata, Video


@dataclass(frozen=True, slots=True)
class Selection:
    title: str
    hits: Iterable[Hit]
    """Can be read once. Formats that go video by video get them in the order of time."""
    chip_of: Callable[[Hit], Sequence[bytes]]
    """A JPEG for each of the hit's lines."""
    video: Video | None
    """Where the search names exactly one, which may have no hits."""

    def by_video(self) -> Iterator[tuple[Video, list[Hit]]]:
        for _, group in groupby(self.hits, key=lambda hit: hit.video.id):
            hits = list(group)
            yield hits[0].video, hits


def metadata_of(video: Video) -> Metadata:
    assert video.metadata, "a video gets its metadata before its first sighting"
    return video.metadata


def duration_of(video: Video) -> float:
    """Of a stream, or of a file that does not state its length, as much as has been indexed."""
    return max((video.metadata and video.metadata.duration) or 0.0, video.position)
