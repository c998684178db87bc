"""Text that moves with the camera."""

import cv2
import numpy as np
import pytest

from tests.support.footage import SIZE, foliage, frames_of, lettering, paste, sightings_in

GREEN = (40, 110, 20, 255)


def street(degrees=0):
    sign = lettering("STATION ROAD", 26, plate=GREEN, degrees=degrees)
    return paste(foliage(4).copy(), sign, 400 - sign.shape[1] / 2, 250 - len(sign) / 2)


def filmed(world, camera):
    """`camera` gives where the sign's centre is in a frame, and the zoom."""

    def draw(number):
        x, y, zoom = camera(number)
        view = np.array([[zoom, 0, x - 400 * zoom], [0, zoom, y - 250 * zoom]], float)
        return cv2.warpAffine(world, view, SIZE, borderMode=cv2.BORDER_REPLICATE)

    return draw


def centre_at(sighting, time):
    times, x, y, width, height = np.array(sighting.path).T
    return np.interp(time, times, x + width / 2), np.interp(time, times, y + height / 2)


def wandering(number):
    return 380 - 2 * number, 170 + 25 * np.sin(number / 12), 1 + number / 250


def test_a_sign_is_one_row_whose_path_follows_it():
    [found] = sightings_in(frames_of(filmed(street(), wandering), 75))
    assert (found.text, found.kind, found.first_frame, found.last_frame) == ("STATION ROAD", "scene", 0, 74)
    for number in range(0, 75, 5):
        assert centre_at(found, number / 25) == pytest.approx(wandering(number)[:2], abs=8)


def test_a_sign_outlasts_something_passing_in_front():
    draw = filmed(street(), wandering)
    frames = frames_of(lambda n: cv2.circle(draw(n), (36 * (n - 28), 170), 130, (60, 60, 70), -1), 75)
    [found] = sightings_in(frames)
    assert (found.text, found.first_frame, found.last_frame) == ("STATION ROAD", 0, 74)


def test_a_sign_stays_one_row_when_a_still_camera_begins_to_pan():
    draw = filmed(street(), lambda number: (380 - 3 * max(number - 25, 0), 170 + max(number - 25, 0), 1))
    [found] = sightings_in(frames_of(draw, 70))
    assert (found.kind, found.first_frame, found.last_frame) == ("scene", 0, 69)


@pytest.mark.parametrize("degrees", [25, 90, -90, 180])
def test_rotated_lines_are_read(degrees):
    found = sightings_in(frames_of(filmed(street(degrees), wandering), 35))
    assert [each.text for each in found] == ["STATION ROAD"]
