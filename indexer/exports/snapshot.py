"""The full frame of a hit, with its box drawn."""

import cv2

from detection.geometry import Box
from detection.stills import save_still
from indexer.archive.files import File
from indexer.archive.paths import AnyPath
from indexer.decoding.video import open_video
from indexer.errors import InputError, UsageError
from storage.hits import Hit

# Yellow within black stands out on any picture.
_INK, _RIM = (0, 215, 255), (0, 0, 0)
_LINES_PER_PIXEL_OF_INK = 360
# Stored times are rounded to this, and a sighting's end is the start of the first frame without it.
_MILLISECOND = 0.001


def save_frame(hit: Hit, out: AnyPath, at: float | None) -> None:
    video = hit.video
    if at is not None and not hit.start - _MILLISECOND <= at <= hit.end + _MILLISECOND:
        raise UsageError(f"the text is on screen from {hit.start:g} s to {hit.end:g} s, not at {at:g} s")
    if not video.is_local:
        raise InputError(f"{video.path}: the frames of a live source or a download are not kept")
    if video.file and File.at(video.path).size != video.file.size:
        raise InputError(f"{video.path}: has changed since it was indexed; index it again")
    time = max(min(hit.best_time if at is None else at, hit.end - 2 * _MILLISECOND), hit.start)
    with open_video(video.path, program=video.metadata.program if video.metadata else None) as opened:
        frame = opened.frame_at(time)
        picture = frame.colour()
    if hit.has_box:
        width = max(round(frame.bounds.height / _LINES_PER_PIXEL_OF_INK), 1)
        box = Box(*hit.box_at(frame.time)).grown(2 * width, 2 * width).intersection(frame.bounds)
        for colour, thickness in (_RIM, width + 2), (_INK, width):
            cv2.rectangle(picture, box, colour, thickness)
    save_still(out, picture)
