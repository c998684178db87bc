from functools import partial

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import ImageFont

from benchmarks.jerseys import measure
from detection.digits.pose import Pose
from detection.digits.proposer import proposer
from detection.digits.reader import digit_reader
from detection.digits.spotter import spot
from detection.pixels import to_grey
from tests.support.videos import draw_text
from training.digits.lettering import DRAWN_HEIGHT, face_of
from training.digits.synthesise import close_views


def spotted(picture):
    places = [each.pose for each in proposer().propose(to_grey(picture), range(4), 0.25)]
    return [each for each in spot(partial(digit_reader().read, picture), places) if each.certainty > 0.6]


def shirt(text, cloth=(40, 36, 200), ink=(255, 255, 255)):
    return draw_text(np.full((120, 160, 3), cloth, np.uint8), text, (58, 35), 40, ink)


@pytest.mark.parametrize("degrees", [-20, 0, 20])
@pytest.mark.parametrize("colours", [((40, 36, 200), (255, 255, 255)), ((235, 235, 235), (90, 30, 20))])
def test_a_number_is_spotted_whole_with_its_pose(degrees, colours):
    turn = cv2.getRotationMatrix2D((81, 60), -degrees, 1)
    (found,) = spotted(
        cv2.warpAffine(shirt("58", *colours), turn, (160, 120), borderMode=cv2.BORDER_REPLICATE)
    )
    assert found.number == "58"
    assert (found.pose.x, found.pose.y, found.pose.height) == pytest.approx((81, 60, 29), abs=4)
    assert np.degrees(found.pose.lean) == pytest.approx(degrees, abs=8)


@pytest.mark.parametrize("size", [14, 24, 50, 110])
def test_a_number_is_proposed_at_its_place_and_size(size):
    picture = draw_text(np.full((300, 400, 3), 60, np.uint8), "58", (130, 90), size)
    x, y, width, height = cv2.boundingRect((picture[..., 0] > 150).view(np.uint8))
    best = max(proposer().propose(to_grey(picture), range(5), 0.25), key=lambda each: each.probability).pose
    assert (best.x, best.y) == pytest.approx((x + width / 2, y + height / 2), abs=0.4 * height)
    assert best.height == pytest.approx(height, rel=0.4)


@pytest.mark.parametrize("text", ["", "KM", "X"])
def test_letters_are_no_number(text):
    assert spotted(shirt(text)) == []


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.floats(-1, 1), st.floats(20, 90), st.floats(20, 90), st.floats(-0.3, 0.3), st.floats(-0.3, 0.3))
def test_a_point_of_a_pose_is_where_its_view_shows_it(lean, width, height, across, down):
    pose = Pose(80, 70, width, height, lean)
    ramps = np.dstack(np.meshgrid(np.arange(160) + 0.5, np.arange(160) + 0.5)).astype(np.float32)
    column, row = int((across + 0.5) * 20), int((down + 0.5) * 20)
    expected = pose.at((column + 0.5) / 20 - 0.5, (row + 0.5) / 20 - 0.5)
    assert tuple(pose.cut(ramps, 20, 20)[row, column]) == pytest.approx(expected, abs=0.1)


def test_the_readers_read_what_the_training_script_draws():
    shares = measure(count=80)
    assert min(shares["digit model"], shares["head"]) > 0.65


def test_drawing_depends_on_the_seed_alone():
    fonts = [face_of(ImageFont.load_default(DRAWN_HEIGHT))]
    first, again, other = (
        np.stack([each.view for each in close_views(fonts, [], 20, seed)]) for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
