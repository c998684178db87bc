"""How a browser can show a video."""

from enum import StrEnum
from pathlib import Path

from indexer import Video

# By FFmpeg's name for the container: its media type, and the codecs that every browser plays in it.
_PLAYABLE = {
    "mp4": ("video/mp4", {"h264", "vp9", "av1"}),
    "webm": ("video/webm", {"vp8", "vp9", "av1"}),
}


class Playback(StrEnum):
    FILE = "file"
    CLIPS = "clips"
    OFFLINE = "offline"


def playback_of(video: Video) -> Playback:
    if not _is_at_hand(video):
        return Playback.OFFLINE
    return Playback.FILE if media_type_of(video) else Playback.CLIPS


def media_type_of(video: Video) -> str | None:
    """None where browsers cannot play the file, or would show it with combs."""
    if video.metadata and not video.metadata.is_interlaced:
        for container, (media_type, codecs) in _PLAYABLE.items():
            if container in video.metadata.container.split(",") and video.metadata.codec in codecs:
                return media_type
    return None


def _is_at_hand(video: Video) -> bool:
    """A file that never decoded may be anything, and one that has changed is not the video that was indexed."""
    if video.is_live or not video.metadata or not video.file:
        return False
    try:
        return Path(video.path).is_file() and Path(video.path).stat().st_size == video.file.size
    except OSError:
        return False
