"""Short H.264 clips and thumbnails, for recordings that browsers cannot play."""

import io
from contextlib import closing

import av
import cv2

from indexer.clips.encoder import Encoder
from indexer.clips.pictures import even_size
from indexer.decoding.video import open_video
from indexer.errors import InputError

# Long enough to show a hit, short enough to be ready in about a second. The page chains clips to play on.
CLIP_SECONDS = 8
_CLIP_SIDE = 1280
_THUMBNAIL_SIDE = 384
_QUICK_ENCODING = {"preset": "ultrafast", "crf": "23", "g": "25"}


def transcode_clip(path: str, program: int | None, start: float) -> bytes:
    """An MP4 whose time 0 is `start` in the video, upright and deinterlaced as the index saw it."""
    clip = io.BytesIO()
    end = start + CLIP_SECONDS
    with open_video(path, program=program) as video, av.open(clip, "w", format="mp4") as output:
        with closing(video.sound(start, end)) as sound:
            has_sound = next(sound, None) is not None
        size = even_size(video.info.width, video.info.height, _CLIP_SIDE)
        encoder = Encoder(output, size, video.info.rate, _QUICK_ENCODING, has_sound=has_sound)
        if not list(encoder.append(video, start, end, whole_frames=False)):
            raise InputError(f"{path}: it ends before {start:g} s")
        encoder.finish()
    return clip.getvalue()


def render_thumbnail(path: str, program: int | None, time: float) -> bytes:
    """A JPEG."""
    with open_video(path, program=program, threads=1) as video:
        frame = video.frame_at(time)
    picture = frame.colour(scale=min(_THUMBNAIL_SIDE / max(frame.luma.shape), 1))
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 80])[1].tobytes()
