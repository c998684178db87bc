"""A tiny programme that the whole pipeline indexes in a moment, and the rows that it must give."""

import io
import os
from functools import cache

import pytest

from tests.support.videos import Caption, write_captioned_video

SECONDS, RATE, SIZE = 9, 5, (192, 96)
CAPTIONS = (
    Caption("NEWS", 0, SECONDS, (8, 6), 20),
    Caption("First", 1, 4, (8, 56), 24),
    Caption("Second", 4, 7, (8, 56), 24),
    Caption("Third", 7.4, 8.6, (8, 56), 24),
)
_LONG_AGO = 1_600_000_000


@cache
def _encoded(captions, seconds):
    return write_captioned_video(io.BytesIO(), captions, seconds, SIZE, RATE, container="mp4").getvalue()


def write_bulletin(path, captions=CAPTIONS, seconds=SECONDS):
    """Dated in the past, so that nothing takes it for a recording in progress."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_encoded(captions, seconds))
    os.utime(path, (_LONG_AGO, _LONG_AGO + len(path.read_bytes())))
    return path


def write_word(path, word):
    """One second of one word."""
    return write_bulletin(path, (Caption(word, 0, 1, (8, 30), 24),), 1)


def assert_whole_bulletin(index, path):
    """Nothing lost, split or doubled."""
    video = index.video(path)
    hits = list(index.sightings(video_id=video.id))
    assert [hit.text for hit in hits] == [caption.text for caption in CAPTIONS]
    times = [time for hit in hits for time in (hit.start, hit.end)]
    assert times == pytest.approx([time for caption in CAPTIONS for time in caption[1:3]], abs=0.01)
    assert not any(hit.is_provisional for hit in hits)
    assert (video.state, video.sightings, video.holder) == ("done", len(CAPTIONS), None)
