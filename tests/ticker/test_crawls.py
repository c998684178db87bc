import gc
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.ticker_scenes import SEPARATORS, Crawl, Flip, clutter
from detection.geometry import Box, TextLine
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.sample.sprites import NAVY, WHITE, Sprite
from indexer.tracking.ticker import TickerTracker
from indexer.tracking.ticker.track import ScrollTrack
from indexer.tracking.window import Detection, FrameWindow
from storage.records import Kind
from tests.support.footage import CHINESE

BAND = Box(0, 52, 480, 36)
ITEMS = ["Ferry resumes on Monday", "Storm warning lifted today"]


def crawl(**changes):
    return Crawl(**{"items": ITEMS, "band": BAND, "speed": -213.7} | changes)


def assert_rows_match(run, scenes, seconds, slack=0.13):
    truth = sorted((item for scene in scenes for item in scene.truth(seconds)), key=lambda item: item.end)
    assert run.texts == [item.text for item in truth]
    for row, item in zip(run.rows, truth, strict=True):
        assert row.kind is Kind.TICKER
        assert (row.start, row.end) == pytest.approx((item.start, item.end), abs=slack)
        assert (row.first_frame, row.last_frame) == (round(row.start * 25), round(row.end * 25) - 1)
        assert (row.box.x, row.box.right) == pytest.approx((item.box.x, item.box.right), abs=15)
        assert row.box.centre[1] == pytest.approx(item.box.centre[1], abs=4)


@pytest.mark.parametrize(
    ("changes", "seconds"),
    [
        pytest.param({}, 6, id="leftwards"),
        pytest.param({"speed": 190}, 6, id="rightwards"),
        pytest.param({"speed": -520}, 3, id="quick"),
        pytest.param({"opacity": 0.6}, 6, id="translucent"),
        pytest.param({"opacity": 0}, 6, id="no band"),
        pytest.param({"size": 14, "band": Box(0, 60, 480, 20), "speed": -140}, 7, id="small"),
        pytest.param({"pause": (2.2, 5)}, 9, id="pause"),
        pytest.param(
            {"items": ["Bridge repairs in the old town end three weeks early, says council"]}, 6, id="wide"
        ),
        pytest.param({"items": ["Fog - ferry & bus late", "A storm I saw"]}, 6, id="short words"),
    ],
)
def test_each_item_is_one_row_from_entering_to_leaving(follow, changes, seconds):
    scene = crawl(**changes)
    assert_rows_match(follow([scene], seconds), [scene], seconds)


@pytest.mark.parametrize("separator", SEPARATORS)
def test_items_part_at_separators(follow, separator):
    scene = crawl(separator=separator, spaces=1, speed=-300, mark_ink=WHITE)
    scene = replace(scene, mark_ink=(60, 200, 250)) if separator == "colour" else scene
    assert follow([scene], 3).texts == ITEMS


def test_a_long_chinese_item_is_whole_across_its_wide_commas(follow):
    item = "港口今天恢复通航，北部地区的大风警报已经解除，市民可以从明天早上开始乘坐渡轮前往小岛"
    assert follow([crawl(items=[item], face=str(CHINESE), speed=-400)], 4.2).texts == [item]


def test_a_ticker_in_a_video_too_short_for_its_probation_counts(follow):
    assert follow([crawl(items=ITEMS[:1], head_start=300, speed=-120)], 0.9).texts == ITEMS[:1]


def test_an_ended_ticker_is_freed_without_the_garbage_collector(follow):
    gc.collect()
    gc.disable()
    try:
        assert follow([crawl()], 3).rows
        assert not [each for each in gc.get_objects() if isinstance(each, ScrollTrack)]
    finally:
        gc.enable()


def test_interlacing_that_nobody_declared(follow):
    scene = crawl(speed=-300, pause=(2, 3))
    assert_rows_match(follow([scene], 5, is_interlaced=True), [scene], 5)


def test_skipped_frames(follow):
    def skip(frames):
        return [replace(f, duration=0.12 if f.number % 4 else 0.04) for f in frames if f.number % 4 < 2]

    assert_rows_match(follow([crawl()], 6, edit=skip), [crawl()], 6)


def test_two_tickers_at_once(follow):
    other = crawl(items=["Apple harvest begins"], band=BAND.moved(0, -36), speed=150, paper=WHITE, ink=NAVY)
    assert_rows_match(follow([crawl(), other], 6), [crawl(), other], 6)


def test_a_label_in_the_row_is_left_to_other_trackers(follow):
    scene = crawl(band=Box(100, 52, 380, 36), label="NEWS")
    run = follow([scene], 5)
    assert_rows_match(run, [scene], 5)
    assert {each.reading.text for each in run.left_over if each.frame.time >= 1} == {"NEWS"}


def test_items_cut_by_the_ends_of_the_video_are_kept_as_far_as_seen(follow):
    first, second = follow([crawl(head_start=538, speed=-40)], 2).rows
    assert (first.start, second.end) == (0, 2)
    assert first.reading.text == "resumes on Monday"
    assert second.reading.text.startswith("Storm warning lifted")


def test_a_ticker_that_comes_and_goes_whole_is_dated_to_the_frame(follow):
    run = follow([crawl(items=ITEMS[:1], head_start=320, speed=-60, on_air=(0.6, 3.32))], 6)
    assert [(row.first_frame, row.last_frame) for row in run.rows] == [(15, 82)]
    assert run.bands[3] and not run.bands[5]


def test_a_flash_does_not_end_the_ticker(follow):
    def flash(frames):
        return [replace(f, luma=np.full_like(f.luma, 235)) if 55 <= f.number < 63 else f for f in frames]

    assert_rows_match(follow([crawl()], 6, edit=flash), [crawl()], 6)


def test_a_hole_in_the_recording_ends_the_items_on_screen(follow):
    def with_hole(frames):
        return [replace(f, time=f.time + 36000) if f.number > 50 else f for f in frames]

    run = follow([crawl(items=ITEMS[:1], head_start=300, speed=-40)], 4.4, edit=with_hole)
    assert run.texts == [ITEMS[0], ITEMS[0]]
    assert [(row.first_frame, row.last_frame) for row in run.rows] == [(0, 50), (51, 109)]


def test_an_item_on_screen_is_in_progress_and_its_path_rides_with_it(follow):
    run = follow([crawl(speed=-200)], 5.2)
    assert ITEMS[1] in [each.reading.text for each in run.open[5]]
    times, lefts, *_ = zip(*run.rows[0].path, strict=True)
    assert np.interp(2, times, lefts) == pytest.approx(480 - 2 * 200, abs=6)


def test_in_a_live_stream_the_newest_words_are_in_progress(follow):
    scene = crawl(speed=-100)
    run = follow([scene], 7.5, is_live=True)
    assert run.open[3][0].reading.text.startswith("Ferry resumes on")
    assert run.open[6][1].reading.text.startswith("Storm warning")
    assert_rows_match(run, [scene], 7.5)


@pytest.mark.parametrize("is_sideways", [False, True])
def test_items_that_are_pushed_in_and_stand_are_left_to_other_trackers(follow, is_sideways):
    run = follow([Flip(items=ITEMS, band=BAND, period=2.2, is_sideways=is_sideways)], 5)
    assert not run.rows
    assert {each.reading.text for each in run.left_over if each.frame.time in (1, 3)} == set(ITEMS)


@pytest.mark.parametrize("is_plain", [False, True], ids=["even pan", "plain wall, uneven pan"])
def test_a_sign_in_a_pan_is_no_ticker(follow, is_plain):
    wall = np.full((160, 1200, 3), 90, np.uint8) if is_plain else clutter(1200, 160)(0)
    Sprite.plate(400, 44, NAVY).draw(wall, 330, 60)
    Sprite.lettering("ZEPHYRA TEA HOUSE", 30, WHITE).draw(wall, 350, 62)

    def pan(time):
        return wall[:, round(100 * time + is_plain * 40 * np.sin(2 * time)) :][:, :480].copy()

    run = follow([], 5, backdrop=pan)
    assert not run.rows
    assert "ZEPHYRA TEA HOUSE" in {each.reading.text for each in run.left_over}


def test_memory_does_not_grow_on_a_ticker_without_gaps():
    class Counting:
        columns = 0

        def read(self, chip, explain=None):
            self.columns += chip.shape[1]
            return Reading("word " * 5, 1.0)

    words = Sprite.lettering("one long sentence that goes round and round without any pause ", 24, WHITE)
    loop = Sprite.plate(words.width, 40, NAVY).pixels
    words.draw(loop, 0, 3)
    ribbon, step = np.hstack([loop, loop]), 50

    def frame(number):
        return Frame.from_image(ribbon[:, step * number % words.width :][:, :320].copy(), number, rate=10)

    recognizer, peaks, rows = Counting(), [], 0
    tracker = TickerTracker(recognizer)
    first = Detection(frame(0), TextLine.upright(Box(0, 4, 320, 32)), recognizer)
    tracker.step(FrameWindow(first.frame, [], [frame(1), frame(2)]), [first])
    tracemalloc.start()
    try:
        for number in range(1, 451):
            tracker.step(FrameWindow(frame(number), [], []), [])
            rows += len(tracker.take_finished())
            if number % 150 == 0:
                peaks.append(tracemalloc.get_traced_memory()[1])
    finally:
        tracemalloc.stop()
    assert rows >= 3
    assert peaks[2] < 1.3 * peaks[0]
    assert recognizer.columns == pytest.approx(450 * step, rel=0.1), "each stretch is read once"
