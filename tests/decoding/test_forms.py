import cv2
import numpy as np
import pytest

from indexer.decoding.video import open_video
from indexer.scan.pipeline import scan
from indexer.settings import Settings
from tests.decoding.forms import CAPTIONS, COUNT, FORMS, RATE, SIZE, VARIABLE_TICKS, number_in, programme

pytestmark = pytest.mark.parametrize("name", FORMS)


def facts(frame):
    return frame.number, frame.time, frame.duration, frame.luma.tobytes()


def test_frames_are_those_of_the_clean_programme(form, name):
    ticks = VARIABLE_TICKS if name.startswith("variable") else list(range(COUNT))
    with open_video(form(name), threads=2) as video:
        frames = list(video.frames())
        assert video.warnings == []
    assert [frame.number for frame in frames] == list(range(len(ticks)))
    assert [frame.time for frame in frames] == pytest.approx([tick / RATE for tick in ticks], abs=1e-3)
    assert [frame.end for frame in frames] == pytest.approx(
        [tick / RATE for tick in [*ticks[1:], COUNT]], abs=1e-3
    )
    assert (video.info.width, video.info.height) == ((1024, 576) if name.endswith(".dv") else SIZE)
    assert {frame.luma.shape for frame in frames} == {(video.info.height, video.info.width)}
    assert video.info.is_interlaced == name.startswith(("interlaced", "widescreen"))
    if not name.startswith("variable"):
        assert video.info.rate == RATE
    if not name.startswith("hdr"):
        assert [number_in(frame) for frame in frames] == ticks
    for index in (15, -10):
        seen = cv2.resize(frames[index].colour(), SIZE, interpolation=cv2.INTER_AREA)
        assert np.abs(seen - programme()[ticks[index]].astype(int)).mean() < (12 if "hdr" in name else 3.5)


def test_a_later_start_gives_the_same_frames(form, name):
    with open_video(form(name), threads=1) as video:
        whole = list(video.frames())
        for index in (1, 19, 20, 38, len(whole) - 1):
            resumed = video.frames(whole[index].time)
            assert [facts(frame) for frame in resumed] == [facts(frame) for frame in whole[index:]]
        assert facts(video.frame_at(whole[29].end - 0.01)) == facts(whole[29])
        assert list(video.frames(whole[-1].end + 5)) == []
        assert video.warnings == []


def test_texts_and_times_are_those_of_the_clean_programme(form, name):
    with open_video(form(name), threads=1) as video:
        sightings = [s for report in scan(video.frames(), Settings(), threads=1) for s in report.finished]
    found = sorted((round(s.start, 2), round(s.end, 2), s.text) for s in sightings)
    assert found == [(caption.start, caption.end, caption.text) for caption in CAPTIONS]
