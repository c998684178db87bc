"""Which of the tracks that claim the same ink stay."""

from types import SimpleNamespace

import pytest

from detection.geometry import Box
from detection.recognizers import Reading
from indexer.tracking import texts
from indexer.tracking.line.rivals import contest


class Track:
    is_still, found_at = True, 0.0

    def __init__(self, text, box, doubts=""):
        reading = Reading(text, 0.95, tuple(0.85 if each in doubts else 0.99 for each in text))
        self.box = self.full_box = Box(*box)
        self.position = SimpleNamespace(is_lost=False, thickness=self.box.height)
        self.transcript = SimpleNamespace(
            reading=reading, is_sure=texts.is_sure(reading), settle=lambda: None
        )


@pytest.mark.parametrize(
    ("new", "old", "winners"),
    [
        pytest.param(
            Track("LIVE NOW", (0, 0, 100, 50)), [Track("LIVE", (0, 0, 90, 24))], ["LIVE"], id="spans two rows"
        ),
        pytest.param(
            Track("PITCHES", (0, 0, 100, 40)),
            [Track("CHES", (40, 8, 60, 24))],
            ["PITCHES"],
            id="a sure word in a loose box",
        ),
        pytest.param(
            Track("HARBOUR XY NEWS", (0, 0, 300, 24), doubts="XY"),
            [Track("HARBOUR", (0, 0, 140, 24)), Track("NEWS", (200, 0, 100, 24))],
            ["HARBOUR", "NEWS"],
            id="a logo between two fields",
        ),
        pytest.param(
            Track("HARBOUR TV NEWS", (0, 0, 300, 24)),
            [Track("HARBOUR", (0, 0, 140, 24)), Track("NEWS", (200, 0, 100, 24))],
            ["HARBOUR TV NEWS"],
            id="a word between two words",
        ),
        pytest.param(
            Track("HARBOUR NEWS AT TEN", (0, 0, 300, 24)),
            [Track("HARBOUR", (0, 0, 110, 24)), Track("HARBOUR NEWS", (0, 0, 190, 24))],
            ["HARBOUR NEWS AT TEN"],
            id="parts that overlap",
        ),
    ],
)
def test_a_new_line_against_its_parts(new, old, winners):
    assert [each.transcript.reading.text for each in contest(new, [new], [*old, new]).winners] == winners
