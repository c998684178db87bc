"""How a browser can show a video."""

from enum import StrEnum
from functools import lru_cache

import av

from indexer import Video
from indexer.clips.cutting import why_offline
from indexer.decoding.containers import open_file
from indexer.decoding.refusals import refusals_named
from storage.videos import FileStamp

# By container: its media type, and the codecs that every browser plays in it.
_PLAYABLE = {
    "mp4": ("video/mp4", {"h264", "vp9", "av1"}),
    "mov": ("video/mp4", {"h264"}),
    "mkv": ("video/webm", {"vp8", "vp9", "av1"}),
}
_AUDIBLE = {"aac", "mp3", "opus", "vorbis", "flac"}
# Under half a frame at 30 a second.
_CLOCK_TOLERANCE = 0.015


class Playback(StrEnum):
    FILE = "file"
    CLIPS = "clips"
    OFFLINE = "offline"


def playback_of(video: Video) -> Playback:
    if why_offline(video):
        return Playback.OFFLINE
    return Playback.FILE if media_type_of(video) else Playback.CLIPS


def media_type_of(video: Video) -> str | None:
    """None where browsers cannot play the file, or would show it with combs."""
    if not video.metadata or video.metadata.is_interlaced:
        return None
    media_type, codecs = _PLAYABLE.get(video.metadata.container, (None, ()))
    return media_type if video.metadata.codec in codecs else None


@lru_cache(maxsize=256)
def plays_faithfully(path: str, file: FileStamp | None) -> bool:
    """A browser passes over sound that it cannot decode, and shows a file's own timestamps even where they
    do not start at zero. It reports neither. A video is fetched in many ranges, hence the cache."""
    with refusals_named(path), open_file(path) as container:
        is_in_step = (container.start_time or 0) / av.time_base <= _CLOCK_TOLERANCE
        codecs = [stream.codec_context and stream.codec_context.codec for stream in container.streams.audio]
        return is_in_step and (not codecs or any(each and each.canonical_name in _AUDIBLE for each in codecs))
