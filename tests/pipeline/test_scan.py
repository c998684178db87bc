"""What `scan` promises its callers, whatever the settings."""

import threading
import time
import weakref
from dataclasses import replace

import pytest

from detection.detectors.neural import NeuralDetector
from detection.digits.proposer import Proposer
from indexer.decoding.frame import Frame
from indexer.errors import InputError, UsageError
from indexer.scan.pipeline import scan
from indexer.scan.scheduling.scheduler import Scheduler
from indexer.settings import Settings
from indexer.tracking.chain import Chain
from tests.support.footage import frames_of, lettering, panning, paste, plain, sightings_in, spans


def bulletin(number):
    image = paste(plain(), lettering("CHANNEL NINE", 24), 420, 30)
    return paste(image, lettering("Bridge reopens today", 30), 40, 290) if 8 <= number < 37 else image


BOTH = [("CHANNEL NINE", 0, 49), ("Bridge reopens today", 8, 36)]


@pytest.mark.parametrize(
    "settings",
    [
        {"profile": "fast"},
        {"profile": "sports"},
        {"sampling": "fixed", "rate": 2},
        {"detector": "texture"},
        {"detector": "corners"},
        {"detector": "colour"},
        {"binarizer": "valley"},
        {"binarizer": "logical-level"},
        {"ocr": "template"},
    ],
    ids=str,
)
def test_every_kind_of_method_gives_the_same_rows(settings):
    assert spans(sightings_in(frames_of(bulletin, 50), **settings)) == BOTH


def test_iframes_sampling_sees_only_what_an_iframe_shows():
    def with_iframes(*numbers):
        frames = (replace(frame, is_intra=frame.number in numbers) for frame in frames_of(bulletin, 50))
        return spans(sightings_in(frames, sampling="iframes"))

    assert with_iframes(0, 40) == BOTH[:1]
    assert with_iframes(0, 30) == BOTH


@pytest.mark.parametrize(
    ("region", "expected"), [("top", BOTH[:1]), ("bottom", BOTH[1:]), ("0,250,640,110", BOTH[1:])]
)
def test_a_region_leaves_out_the_rest(region, expected):
    assert spans(sightings_in(frames_of(bulletin, 50), region=region)) == expected


def test_a_region_outside_the_picture_is_refused():
    with pytest.raises(UsageError, match="outside the 640x360 picture"):
        sightings_in(frames_of(bulletin, 5), region="700,0,100,100")


def test_threads_do_not_change_the_result():
    alone = sightings_in(frames_of(bulletin, 50))
    assert spans(alone) == BOTH
    assert sightings_in(frames_of(bulletin, 50), threads=3) == alone


def test_text_on_screen_is_reported_as_open():
    first, *_, last = scan(frames_of(bulletin, 50), Settings(), threads=1)
    assert (first.time, first.finished, last.open) == (1.0, (), ())
    assert spans(first.open) == [("CHANNEL NINE", 0, 24), ("Bridge reopens today", 8, 24)]


def test_the_detector_sees_a_small_share_of_the_frames(monkeypatch):
    seen, mark = [], NeuralDetector.mark_cores
    monkeypatch.setattr(
        NeuralDetector, "mark_cores", lambda self, image: seen.append(image.size) or mark(self, image)
    )
    caption = lettering("Still the same", 26, outline=2)
    [_] = sightings_in(frames_of(lambda number: paste(panning(number), caption, 40, 290), 150))
    assert sum(seen) < 6 * plain().size, "three sweeps, tiles at twice the size, and the caption"


def test_old_frames_are_let_go():
    alive = []

    def watched():
        for frame in frames_of(lambda number: bulletin(number % 50), 200):
            alive.append(weakref.ref(frame.luma))
            yield frame

    for report in scan(watched(), Settings(), threads=1):
        assert sum(each() is not None for each in alive) < 80, report.time


def test_a_failure_in_decoding_reaches_the_caller_and_leaves_no_thread():
    def failing():
        yield from frames_of(bulletin, 10)
        raise InputError("the disk went away")

    before = set(threading.enumerate())
    with pytest.raises(InputError, match="went away"):
        sightings_in(failing(), threads=2)
    assert set(threading.enumerate()) <= before


def test_abandoning_a_scan_stops_its_decoding():
    taken = []
    reports = scan(frames_of(lambda number: taken.append(number) or plain(), 10_000), Settings(), threads=2)
    next(reports)
    reports.close()
    assert len(taken) < 100


@pytest.mark.parametrize("slow", ["framedex-prefetch", "framedex-detect", "framedex-jersey", "MainThread"])
def test_a_slow_thread_does_not_change_the_result(monkeypatch, slow):
    """The last frames are swept too, so that their sweeps are still waiting when decoding ends."""
    settings = {"sampling": "fixed", "rate": 12.5, "region": "bottom"}
    frames = list(frames_of(bulletin, 14))
    alone = sightings_in(frames, **settings)
    delayed = set()

    def delaying(method):
        def delay(*arguments, **options):
            if threading.current_thread().name.startswith(slow):
                delayed.add(slow)
                time.sleep(0.03)
            return method(*arguments, **options)

        return delay

    for owner, name in (Frame, "colour"), (Proposer, "propose"), (Scheduler, "plan"), (Chain, "step"):
        monkeypatch.setattr(owner, name, delaying(getattr(owner, name)))
    assert sightings_in(frames, threads=2, **settings) == alone
    assert (spans(alone), delayed) == ([("Bridge reopens today", 8, 13)], {slow})
