import math
import threading
from dataclasses import replace

import cv2
import numpy as np
import pytest

from detection.digits.pose import Pose
from detection.digits.reader import window_around
from detection.geometry import Box, TextLine
from indexer.decoding.frame import Frame
from indexer.scan.trace import Trace
from indexer.settings import Settings
from indexer.tracking.jersey import JerseyTracker
from indexer.tracking.jersey.cloth import cloth_around, shirt_colour
from indexer.tracking.jersey.evidence import wornness
from indexer.tracking.jersey.inspection import Inspection
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.window import Detection
from storage.colours import colour_name
from storage.records import Kind
from tests.jersey.pitch import (
    BLUE,
    RATE,
    RED,
    draw_player,
    grass,
    jerseys_in,
    numbers_in,
    running,
    windows_of,
)
from tests.support.videos import draw_text


def test_a_running_number_gives_one_row_from_its_first_frame_with_path_and_shirt():
    # It appears between two searches, so its start must be found by following it back.
    (found,) = jerseys_in([grass()] * 4 + [running("23", index) for index in range(24)] + [grass()] * 4)
    assert (found.reading.text, found.kind, found.first_frame, found.last_frame) == ("23", Kind.JERSEY, 4, 27)
    assert (found.start, found.end) == pytest.approx((4 / RATE, 28 / RATE))
    times, lefts, _, widths, _ = np.array(found.path).T
    for index in (0, 11, 23):
        assert np.interp((4 + index) / RATE, times, lefts + widths / 2) == pytest.approx(
            60 + 5 * index, abs=7
        )
    assert found.box.centre[0] == pytest.approx(60 + 5 * (found.best_time * RATE - 4), abs=7)
    red, green, blue = bytes.fromhex(found.background_colour[1:])
    assert red > 150 and max(green, blue) < 70


@pytest.mark.parametrize("number", ["0", "00", "7", "07"])
def test_leading_zeros_count(number):
    assert numbers_in([running(number, index) for index in range(14)]) == [number]


def test_two_players_keep_their_own_numbers_and_colours():
    pictures = [running("23", index, start=50) for index in range(14)]
    for index, picture in enumerate(pictures):
        draw_player(picture, "7", 270 - 3 * index, 2 * index, BLUE)
    shirts = {
        found.reading.text: bytes.fromhex(found.background_colour[1:]) for found in jerseys_in(pictures)
    }
    assert {number: int(np.argmax(list(shirt))) for number, shirt in shirts.items()} == {"23": 0, "7": 2}


def test_a_player_who_stops_keeps_the_number():
    (found,) = jerseys_in([running("23", min(index, 8)) for index in range(50)])
    assert found.last_frame == 49


def test_a_player_who_never_moves_is_known_by_his_shape():
    assert numbers_in([running("23", 10)] * 14) == ["23"]


def test_a_player_whom_the_camera_follows():
    pictures = [grass(6 * index) for index in range(14)]
    for index, picture in enumerate(pictures):
        draw_player(picture, "23", 160, 2 * index)
    assert numbers_in(pictures) == ["23"]


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("hidden", [range(10, 36), range(20)], ids=["shown first", "shown last"])
def test_a_half_hidden_number_yields_no_single_digit(side, hidden):
    pictures = [running("28", index) for index in range(36)]
    for index in hidden:
        middle = round(60 + 5 * index + 2 * math.sin(index))
        cv2.rectangle(pictures[index], (middle, 25), (middle + 30 * side, 90), (36, 32, 180), -1)
    assert numbers_in(pictures) == ["28"]


def test_passing_behind_a_post_does_not_split_the_row():
    pictures = [running("23", index) for index in range(40)]
    for picture in pictures:
        picture[:, 140:170] = 90
    (found,) = jerseys_in(pictures)
    assert (found.first_frame, found.last_frame) == (0, 39)


def test_a_track_does_not_pass_to_another_shirt_at_an_unnoticed_cut():
    pictures = [running("28", index, (30, 25, 25)) for index in range(12)]
    pictures += [running("8", index, (120, 215, 235)) for index in range(12, 30)]
    assert [each.last_frame for each in jerseys_in(pictures) if each.reading.text == "28"] == [11]


def test_of_two_tracks_on_one_number_one_is_ended():
    tracker, windows = JerseyTracker(Settings()), windows_of([running("23", index) for index in range(8)])
    tracker.step(windows[0], [])
    (first,) = tracker.tracks
    (reading,) = NumberReaders("cpu").read(windows[0].frame, [window_around(first.expected(0))])
    tracker.start(windows[0], reading)
    assert len(tracker.tracks) == 2
    for window in windows[1:]:
        tracker.step(window, [])
    assert [(track.number, track.is_jersey) for track in tracker.tracks] == [("23", True)]


def plate(picture, text, x, y, width=50, height=44):
    cv2.rectangle(picture, (x - 8, y), (x - 8 + width, y + height), (40, 36, 200), -1)
    return draw_text(picture, text, (x, y + 3), 30)


def sign_on_a_wall(index):
    picture = grass(5 * index)
    cv2.ellipse(picture, (237 - 5 * index, 80), (36, 50), 0, 0, 360, (40, 36, 200), -1)
    return draw_text(picture, "23", (220 - 5 * index, 60), 30)


def page(index):
    return draw_text(np.full((180, 320, 3), 240, np.uint8), "23", (150, 120 - 4 * index), 30, (0, 0, 0))


NOT_WORN = {
    "score over a pan": lambda index: plate(grass(5 * index), "23", 140, 60),
    "score sliding in": lambda index: plate(grass(), "23", 20 + 8 * index, 60),
    "bare digits over a pan": lambda index: draw_text(grass(5 * index), "23", (140, 60), 30),
    "counter": lambda index: draw_text(grass(5 * index), str(20 + index), (140, 60), 30),
    "title card": lambda index: draw_text(np.full((180, 320, 3), 60, np.uint8), "3", (145, 55), 50),
    "page scrolling": page,
    "sign passing with its wall": sign_on_a_wall,
    "line-up sliding in": lambda index: plate(grass(), "77   KLEIN", 150 - 9 * index, 60, 200),
    "advert on a moving board": lambda index: plate(grass(), "SAVE 23 NOW", 10 + 4 * index, 40, 220, 90),
}


@pytest.mark.parametrize("scene", NOT_WORN)
def test_other_digits_are_no_jerseys(scene):
    assert numbers_in([NOT_WORN[scene](index) for index in range(14)], profile="sports") == []


def test_a_second_thread_changes_nothing():
    pictures = [grass()] * 3 + [running("23", index) for index in range(12)]
    (alone,), (shared,) = (jerseys_in(pictures, threads, profile="sports") for threads in (1, 2))
    assert (shared.reading, shared.path) == (alone.reading, alone.path)
    assert not [thread for thread in threading.enumerate() if "jersey" in thread.name]


def test_a_third_of_a_second_is_enough():
    pictures = [grass()] * 3 + [running("23", index) for index in range(8)] + [grass()] * 3
    assert numbers_in(pictures, rate=25, profile="sports") == ["23"]


def test_a_distant_player_is_found_at_full_resolution():
    wide, pictures = cv2.resize(grass(), (1280, 720)), []
    for index in range(10):
        pictures.append(wide.copy())
        # The digits become 12 px tall, and would be 6 px in the frame that is searched whole.
        pictures[-1][300:390, 500:660] = cv2.resize(
            running("23", index), (160, 90), interpolation=cv2.INTER_AREA
        )
    (found,) = jerseys_in(pictures, profile="sports")
    assert found.reading.text == "23" and found.box.height < 18


@pytest.mark.parametrize("light", [[1, 0.82, 0.7], [0.78, 0.62, 0.56]], ids=["bright", "dim"])
def test_a_white_shirt_in_blue_light_is_white(light):
    picture = grass()
    picture[20:130, 130:200], picture[160:170] = 230, 240
    lit = (draw_text(picture, "23", (145, 55), 30, (20, 20, 20)) * light).astype(np.uint8)
    assert colour_name("#" + bytes(lit[30, 140, ::-1]).hex()) == "blue"
    assert colour_name(cloth_around(Frame.from_image(lit), Pose(162, 74, 34, 22)).colour) == "white"


def test_a_shirt_is_not_named_after_the_patch_under_its_number():
    picture = grass()
    picture[20:130, 125:200], picture[57:91, 139:185] = RED, 235
    frame = Frame.from_image(draw_text(picture, "23", (145, 55), 30, (20, 20, 20)))
    assert colour_name(cloth_around(frame, Pose(162, 74, 34, 22)).colour) == "red"


@pytest.mark.parametrize(
    ("stripes", "name"),
    [(BLUE, "blue"), (RED, "red"), ((170, 170, 170), "white")],
    ids=["blue", "red", "folds"],
)
def test_a_striped_shirt_with_a_white_back_has_the_colour_of_its_stripes(stripes, name):
    picture = grass()
    picture[20:130, 125:200] = 235
    for left in range(130, 200, 14):
        picture[93:130, left : left + 6] = stripes
    frame = Frame.from_image(draw_text(picture, "23", (145, 55), 30, (20, 20, 20)))
    assert colour_name(shirt_colour([cloth_around(frame, Pose(162, 74, 34, 22))] * 2)) == name


def test_what_lies_beside_a_narrow_white_shirt_is_no_stripe():
    picture = np.full((180, 320, 3), (140, 130, 240), np.uint8)
    picture[20:130, 146:178], picture[20:130, 151:173] = (20, 20, 90), 235
    assert cloth_around(Frame.from_image(picture), Pose(162, 74, 10, 22)).stripes is None


class Events(Trace):
    def __init__(self):
        super().__init__()
        self.events = []

    def record(self, stage, event, time, box=None, reason=None, **details):
        self.events.append((event, details.get("text"), reason))


def test_the_trace_says_why_a_number_is_kept_or_dropped():
    worn, sign = Events(), Events()
    jerseys_in([running("23", index) for index in range(8)] + [grass()] * 16, trace=worn)
    jerseys_in([sign_on_a_wall(index) for index in range(8)], trace=sign)
    (_, _, _), (_, _, score), (_, _, ending) = kept = [
        each for each in worn.events if each[0] not in ("drop", "pass over")
    ]
    assert [event for event, _, _ in kept] == ["start", "confirm", "end"]
    assert score.value >= score.threshold and score.features["second opinion"] > 0
    assert ending.rule == "seconds out of sight" and ending.value > ending.threshold
    event, text, score = sign.events[-1]
    assert (event, text, score.rule) == ("drop", "23", "jersey score")
    assert score.value < score.threshold and score.features["moves with the scenery"] < 0


def test_the_trace_says_why_a_place_is_passed_over():
    trace, page = Events(), np.full((180, 320, 3), 60, np.uint8)
    for index in range(12):
        page = draw_text(page, str(23 + index), (20 + 75 * (index % 4), 15 + 55 * (index // 4)), 24)
    later = draw_text(page, "X", (0, 0), 12)
    jerseys_in([page] + [later] * 6, trace=trace)
    reasons = {reason.rule: reason for event, _, reason in trace.events if event == "pass over"}
    assert reasons["places in one search"].threshold == 6
    assert reasons["change since the last search"].value == 0


def test_a_number_is_found_after_a_long_shot_without_any():
    (found,) = jerseys_in([grass()] * 40 + [running("23", index) for index in range(16)])
    assert found.first_frame == 40


def test_only_the_region_is_searched():
    pictures = [running("23", index, start=220) for index in range(10)]
    assert numbers_in(pictures, region="left") == []
    assert numbers_in(pictures, region="0.5,0,0.5,1") == ["23"]


def test_it_claims_the_number_and_leaves_the_score():
    tracker = JerseyTracker(Settings())
    *earlier, last = windows_of([plate(running("23", index), "23", 260, 10) for index in range(15)])
    for window in earlier:
        tracker.step(window, [])
    worn, score = (
        Detection(last.frame, TextLine.upright(box), None)
        for box in (Box(110, 48, 44, 34), Box(256, 14, 44, 34))
    )
    assert tracker.step(last, [worn, score]) == [score]
    assert [found.reading.text for found in tracker.in_progress()] == ["23"]
    assert tracker.take_finished() == []


def test_a_row_is_handed_over_once_while_the_video_goes_on():
    tracker, finished = JerseyTracker(Settings()), []
    for window in windows_of([running("23", index) for index in range(12)] + [grass()] * 20):
        tracker.step(window, [])
        finished += tracker.take_finished()
    assert [found.reading.text for found in finished] == ["23"]
    tracker.finish()
    assert tracker.in_progress() == tracker.take_finished() == []


@pytest.mark.parametrize("shape", [(2, 2), (9, 300), (300, 9), (33, 31)])
def test_tiny_pictures_are_harmless(shape):
    noise = np.random.default_rng(0).integers(0, 256, (4, *shape, 3), np.uint8)
    assert numbers_in(noise, profile="sports") == []


@pytest.mark.parametrize(("moving", "is_doubted"), [(0, True), (1, True), (4, False)])
def test_standing_still_later_casts_no_doubt_on_a_number_that_has_moved(moving, is_doubted):
    cloth = cloth_around(Frame.from_image(grass()), Pose(160, 90, 20, 20))
    inspections = [Inspection(cloth, False, 0.5, 0.5 * (index < moving)) for index in range(8)]
    assert (wornness(inspections, pinned=0, in_line=0)["no sign of a wearer"] > 0) == is_doubted


@pytest.mark.parametrize(("ground", "is_skin"), [("#cd9678", True), ("#c82428", False), ("#f07810", False)])
def test_skin_is_told_from_cloth(ground, is_skin):
    cloth = replace(cloth_around(Frame.from_image(grass()), Pose(160, 90, 20, 20)), colour=ground)
    assert wornness([Inspection(cloth, False, 0.5, 0.5)], pinned=0, in_line=0)["on skin"] == is_skin
