"""Joining a replay to stored rows, for scans that are simulated so that every case can be reached."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.archive.replay import resumed
from indexer.scan.pipeline import Progress
from storage.records import Kind, Waypoint
from tests.support.sightings import sighting

LENGTH = 60


def clipped(row, start, end):
    start, end = max(row.start, start), min(row.end, end)
    text = row.text[-3:] if row.kind is Kind.TICKER and start > row.start else row.text
    return replace(sighting(text, start, end, box=row.box, kind=row.kind), path=row.path)


def simulated_scan(truth, start=0):
    """Notices text and hands it over a second late, and sees only the tail of a ticker item under way."""
    waiting = [clipped(row, start, LENGTH) for row in truth if row.end > start]
    for now in range(int(start) + 1, LENGTH + 1):
        finished = tuple(row for row in waiting if row.end <= now - 1)
        waiting = [row for row in waiting if row not in finished]
        still_open = tuple(clipped(row, 0, now) for row in waiting if row.start <= now - 1)
        begun = min((row.start for row in still_open if row.kind is not Kind.OVERLAY), default=now)
        yield Progress(0, now, finished, still_open, max(int(begun) - 3, 0))
    yield Progress(0, LENGTH, tuple(waiting), (), LENGTH)


def stored_after(truth, interruptions):
    """Each interruption comes after so many reports."""
    rows, checkpoint = [], None
    for reports in [*interruptions, None]:
        if checkpoint:
            recent = tuple(row for row in rows if row.end > checkpoint.replay_from)
            scan = resumed(
                simulated_scan(truth, checkpoint.replay_from), replace(checkpoint, finished=recent)
            )
        else:
            scan = simulated_scan(truth)
        for checkpoint in list(scan)[:reports]:
            rows += checkpoint.finished
    assert checkpoint.open == ()
    return rows


def essentials(rows):
    return sorted((row.start, row.end, row.first_frame, row.last_frame, row.text, row.box) for row in rows)


@st.composite
def programmes(draw):
    """Captions that repeat, abut and differ by a digit; ticker items that overlap; a sign that moves."""
    rows = [sighting("LOGO", 0, LENGTH, box=(10, 10, 80, 30))]
    for kind, box in (Kind.OVERLAY, (100, 500, 300, 30)), (Kind.SCENE, (500, 200, 90, 30)):
        now = 0
        while (start := now + draw(st.sampled_from([0, 0.4, 3]))) < LENGTH - 1:
            now = min(start + draw(st.sampled_from([0.4, 2, 7, 25])), LENGTH)
            path = (Waypoint(0, 0, 200, 90, 30), Waypoint(LENGTH, 1200, 200, 90, 30)) * (kind is Kind.SCENE)
            text = draw(st.sampled_from(["HOME 10-12", "HOME 11-12"]))
            rows.append(sighting(text, round(start, 1), round(now, 1), box=box, kind=kind, path=path))
    for start in range(0, LENGTH - 12, draw(st.integers(3, 15))):
        text = f"Markets close {start} points higher"
        rows.append(sighting(text, start, start + 12, box=(0, 680, 1280, 30), kind="ticker"))
    return rows


@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(programmes(), st.lists(st.integers(1, LENGTH), min_size=1, max_size=4))
def test_interruptions_lose_split_and_double_nothing(truth, interruptions):
    assert essentials(stored_after(truth, interruptions)) == essentials(truth)


@pytest.mark.parametrize(
    ("replayed", "expected"),
    [
        ([], [("LOGO", 0, 20)]),
        ([("LOGO", 24, 50)], [("LOGO", 0, 50)]),
        ([("L0GO", 17, 50)], [("LOGO", 0, 50)]),
        ([("OTHER", 24, 50)], [("LOGO", 0, 20), ("OTHER", 24, 50)]),
        ([("LOGO", 17, 21), ("LOGO", 24, 50)], [("LOGO", 0, 21), ("LOGO", 24, 50)]),
        ([("LOGO", 45, 50)], [("LOGO", 0, 20), ("LOGO", 45, 50)]),
    ],
    ids=["not found", "found late", "misread", "replaced", "gone and back", "back much later"],
)
def test_what_becomes_of_a_provisional_row(replayed, expected):
    stored = Progress(0, 20, (), (sighting("LOGO", 0, 20, confidence=0.99),), 17)
    reports = resumed(simulated_scan([sighting(*row) for row in replayed], 17), stored)
    assert sorted((row.text, row.start, row.end) for each in reports for row in each.finished) == expected
