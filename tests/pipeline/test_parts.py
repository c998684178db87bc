"""The small rules that the trackers and the scheduler rest on."""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.geometry import Box
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.errors import UsageError
from indexer.scan.region import parse_region
from indexer.scan.scheduling.sweeps import passes_multiple
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.line.kinds import classified
from indexer.tracking.linking import Linker
from indexer.tracking.motion import Template
from indexer.tracking.paths import Span, thinned
from indexer.tracking.voting import Vote, consensus
from storage.records import Kind, Waypoint, box_along
from tests.support.footage import lettering, paste, plain

PICTURE = Box(0, 0, 1200, 600)
CHIP = np.zeros((8, 40, 3), np.uint8)


@pytest.mark.parametrize(
    ("text", "box"),
    [
        (" Bottom ", (0, 400, 1200, 200)),
        ("0.5, 0, 0.5, 1", (600, 0, 600, 600)),
        ("1100,10,500,20", (1100, 10, 100, 20)),
    ],
)
def test_regions(text, box):
    assert parse_region(text).within(PICTURE) == box


@given(st.text() | st.lists(st.floats().map(str), min_size=3, max_size=5).map(",".join))
def test_any_region_is_refused_or_lies_in_the_picture(text):
    try:
        box = parse_region(text).within(PICTURE)
    except UsageError:
        return
    assert not box.area or box.share_inside(PICTURE) == 1


@given(st.sampled_from([23.976, 25, 29.97, 50, 60]), st.sampled_from([0.12, 0.5, 1.0, 2.0]))
def test_every_interval_is_passed_once(rate, interval):
    times = np.arange(round(20 * rate)) / rate
    passed = sum(passes_multiple(a, b, interval) for a, b in pairwise(times))
    assert passed == int((times[-1] + 1e-4) / interval)


@given(st.lists(st.tuples(*[st.integers(0, 300)] * 4), min_size=1, max_size=30), st.floats(0.5, 50))
def test_a_thinned_path_stays_within_its_tolerance(boxes, tolerance):
    path = [Waypoint(index / 10, *box) for index, box in enumerate(boxes)]
    full, kept = np.array(path), np.array(thinned(path, tolerance))
    for side in range(1, 5):
        assert (
            np.abs(np.interp(full[:, 0], kept[:, 0], kept[:, side]) - full[:, side]).max() <= tolerance + 1e-6
        )


def test_a_straight_path_keeps_only_its_ends():
    path = [Waypoint(step, 3 * step, 5, 40, 10) for step in range(20)]
    assert thinned(path, 1) == [path[0], path[-1]]


def reading(text, unsure_at=None):
    return Reading(text, 0.95, tuple(0.4 if index == unsure_at else 0.99 for index in range(len(text))))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (reading("Malmö, today"), reading("MALMO TODAY"), True),
        (reading("keep the"), reading("keep she"), False),
        (reading("keep the"), reading("keep lhe", 5), True),
        (reading("18:45"), reading("18:46", 4), False),
    ],
)
def test_same_text(first, second, expected):
    assert texts.is_same(first, second) is expected


@pytest.mark.parametrize(
    ("votes", "winner"),
    [
        ([("HARB", 0.99), ("BOUR", 0.99), ("HARBOUR", 0.95)], "HARBOUR"),
        ([("HAR8OUR", 0.9), ("HARBOUR", 0.9), ("HARBOUR", 0.9)], "HARBOUR"),
        ([("HARB0UR", 0.7), ("HARB0UR", 0.7), ("HARBOUR", 0.99)], "HARBOUR"),
    ],
)
def test_voting(votes, winner):
    assert consensus([Vote(Reading(*vote)) for vote in votes]).text == winner


def piece(text, start, end, x=100, kind=Kind.OVERLAY, **more):
    times = start, end, round(start * 25), round(end * 25) - 1
    return Appearance(reading(text), kind, *times, Box(x, 50, 20 * len(text), 30), start, CHIP, **more)


@pytest.mark.parametrize(
    ("pieces", "rows"),
    [
        ([piece("LIVE", 1, 2), piece("LIVE", 2.04, 3)], [("LIVE", 1, 3)]),
        ([piece("LIVE", 1, 2), piece("LIVE", 2.4, 3)], [("LIVE", 1, 2), ("LIVE", 2.4, 3)]),
        ([piece("LIVE", 1, 2, is_interrupted=True), piece("LIVE", 4, 5)], [("LIVE", 1, 5)]),
        ([piece("LIVE", 1, 2), piece("LIVE", 1, 2, x=600)], [("LIVE", 1, 2), ("LIVE", 1, 2)]),
        ([piece("WORLD", 1, 2), piece("ONE", 1, 2, x=205)], [("WORLD ONE", 1, 2)]),
        ([piece("Good morn", 1, 1.4), piece("Good morning", 1.4, 3)], [("Good morning", 1.4, 3)]),
        ([piece("We go", 1, 1.4), piece("We go home", 1.4, 3)], [("We go", 1, 1.4), ("We go home", 1.4, 3)]),
        ([piece("23", 1, 2, kind=Kind.SCENE), piece("23", 1, 3, kind=Kind.JERSEY)], [("23", 1, 3)]),
        ([piece("Il", 1, 2), piece("TV", 1, 2, x=600)], [("TV", 1, 2)]),
        pytest.param(
            [piece("harbour.com", 1, 5), piece("harbour.co", 3, 9)],
            [("harbour.com", 1, 9)],
            id="two tracks share a place",
        ),
        pytest.param(
            [piece("harbour.com", 1, 3), piece("harbour.co", 3, 9)],
            [("harbour.com", 1, 3), ("harbour.co", 3, 9)],
            id="a twin follows",
        ),
        pytest.param(
            [piece("WEST", 0, 9, is_interrupted=True), piece("WEST Ferry resumes", 9, 11)],
            [("WEST", 0, 9), ("WEST Ferry resumes", 9, 11)],
            id="a label outlasts its row",
        ),
    ],
)
def test_merging(pieces, rows):
    final, still_open = Linker().take(pieces, [], float("inf"))
    assert ([(each.reading.text, each.start, each.end) for each in final], still_open) == (rows, [])


@pytest.mark.parametrize(
    ("read", "thickness", "is_kept"),
    [
        (reading("curoneus", 0), 8, False),
        (reading("curoneus", 0), 14, True),
        (reading("Kestrovia"), 8, True),
        (reading("stations", 0), 8, True),
        (reading("curoneus Kestrovia", 0), 8, True),
    ],
)
def test_tiny_type_needs_a_word_that_is_sure_or_listed(read, thickness, is_kept):
    line = replace(piece("", 1, 5), reading=read, box=Box(100, 50, 60, thickness))
    assert len(Linker().take([line], [], float("inf"))[0]) == is_kept


@pytest.mark.parametrize(
    ("off_centre", "off_middle", "kind"),
    [
        pytest.param(0.2, 0.1, Kind.SCENE, id="a backdrop"),
        pytest.param(0.0, 0.1, Kind.OVERLAY, id="a title on tape"),
        pytest.param(0.2, 0.25, Kind.OVERLAY, id="a lower third on tape"),
    ],
)
def test_the_kind_of_a_drifting_line_that_appears_in_place(off_centre, off_middle, kind):
    seen = {"drifts": 1, "appears in place": 1, "off centre": off_centre, "off middle": off_middle}
    assert classified(piece("VELMORA", 1, 5, features=seen)).kind is kind


def test_a_piece_waits_for_the_track_that_continues_it():
    linker = Linker()
    final, [standing] = linker.take([piece("LIVE", 1, 2)], [piece("LIVE", 2.04, 60)], 60)
    assert (final, standing.start, standing.end) == ([], 1, 60)


def test_readings_are_combined_by_character():
    votes = [reading("WASHlNGTON", 4), reading("VASHINGTON", 0), reading("WASHINGTQN", 8)]
    assert consensus([Vote(each) for each in votes]).text == "WASHINGTON"


@given(st.lists(st.text("ab c", max_size=8), min_size=1, max_size=5))
def test_a_vote_invents_no_character_and_agreement_stands(spellings):
    agreed = consensus([Vote(reading(each)) for each in spellings])
    assert set(agreed.text) <= set("".join(spellings))
    assert all(0 < certainty <= 1 for certainty in agreed.certainties)
    text = " ".join(spellings[0].split())
    assert consensus([Vote(reading(text))] * 3).text == text


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 2)), max_size=30))
def test_a_span_holds_every_place_that_it_was_given(steps):
    pixel, places = np.zeros((2, 2, 3), np.uint8), {100: Box(0, 0, 40, 10)}
    span = Span(Frame.from_image(pixel, 100), places[100], 0.5)
    for is_forwards, x in steps:
        number = max(places) + 1 if is_forwards else min(places) - 1
        places[number] = Box(20 * x, 0, 40, 10)
        span.extend(Frame.from_image(pixel, number), places[number])
    assert (span.first_frame, span.last_frame) == (min(places), max(places))
    assert {number: box_along(span.path, number / 25) for number in places} == places


@given(st.floats(-6, 6), st.floats(-6, 6), st.sampled_from([16, 28]))
def test_a_template_finds_a_shift_to_within_a_pixel(across, down, size):
    sprite = lettering("Harbour", size)
    image, box = paste(plain((240, 120)), sprite, 60, 40), Box(56, 36, sprite.shape[1] + 8, len(sprite) + 8)
    moved = cv2.warpAffine(image, np.array([[1, 0, across], [0, 1, down]]), (240, 120))
    template = Template(Frame.from_image(image), box, box.height)
    match = template.find(Frame.from_image(moved), template.centre, 8, 8)
    assert match.centre - template.centre == pytest.approx(complex(across, down), abs=0.7)
