import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.tracking.camera import MovingParts, own_motion

SCENERY = cv2.resize(np.random.default_rng(0).integers(0, 256, (40, 60, 3), np.uint8), (480, 320))
THING = Box(150, 80, 24, 24)


def shot(pan, walk):
    """The scenery moves by `pan` on the screen, and a bright square by `walk` more."""
    picture = SCENERY[40:220, 80 - pan : 400 - pan].copy()
    picture[THING.moved(pan + walk, 0).slices] = 255
    return Frame.from_image(picture)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(-12, 12), st.integers(-8, 8))
def test_the_cameras_motion_is_taken_out(pan, walk):
    moved = own_motion(shot(0, 0), shot(pan, walk), THING, complex(pan + walk), THING.grown(16, 16))
    assert moved == pytest.approx(abs(walk), abs=1)


@pytest.mark.parametrize("pan", [0, 9])
def test_only_what_moves_against_the_camera_is_marked(pan):
    assert MovingParts(shot(0, 0), shot(pan, 0)).boxes(0.04) == []
    (box,) = MovingParts(shot(0, 0), shot(pan, 14)).boxes(0.04)
    assert THING.share_inside(box) > 0.5 and box.width < 4 * THING.width
