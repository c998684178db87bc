from dataclasses import replace

import numpy as np
import pytest

from detection.digits.pose import Pose
from detection.digits.reader import NUMBERS, NumberReading
from detection.geometry import Box
from detection.recognizers import Reading
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.joining import belong_together
from indexer.tracking.jersey.votes import NumberVotes
from indexer.tracking.linking import joined
from storage.records import Kind, Waypoint


def only(number):
    return np.eye(len(NUMBERS))[NUMBERS.index(number)]


def votes_for(readings):
    votes = NumberVotes()
    for number, count in readings.items():
        for _ in range(count):
            votes.add(NumberReading(Pose(0, 0, 1, 1), 0.99, only(number)))
    return votes


@pytest.mark.parametrize(
    ("readings", "winner"),
    [
        ({"28": 10, "23": 3}, "28"),
        ({"28": 5, "8": 500}, "28"),
        ({"28": 3, "2": 6, "8": 6}, "28"),
        ({"7": 60, "72": 2}, "7"),
        ({"7": 45, "17": 10}, "7"),
        ({"7": 12, "17": 10}, "17"),
        ({"0": 9, "00": 5}, "00"),
    ],
)
def test_the_winner(readings, winner):
    assert votes_for(readings).winner(readings) == winner


def test_the_second_reader_settles_a_doubt():
    votes = votes_for({"77": 12, "11": 8})
    votes.add_second_opinion(only("11"))
    assert votes.winner(["77", "11"]) == "11"


def piece(number, start, end, x=100, shirt="#c02020"):
    box = Box(x, 50, 30, 30)
    path = Waypoint(start, *box), Waypoint(end - 0.04, *box)
    frames = round(25 * start), round(25 * end) - 1
    return Appearance(Reading(number, 0.9), Kind.JERSEY, start, end, *frames, box, start, None, path, shirt)


@pytest.mark.parametrize(
    ("second", "rows"),
    [
        (piece("28", 2, 3, x=160), [("28", 0, 3)]),
        (piece("8", 1.5, 9), [("28", 0, 9)]),
        (piece("28", 4, 5), [("28", 0, 1), ("28", 4, 5)]),
        (piece("28", 2, 3, shirt="#2030c0"), [("28", 0, 1), ("28", 2, 3)]),
        (piece("8", 0.5, 3, x=300), [("28", 0, 1), ("8", 0.5, 3)]),
        (piece("29", 2, 3), [("28", 0, 1), ("29", 2, 3)]),
    ],
    ids=["turned away", "half hidden", "much later", "other team", "team-mate 8", "team-mate 29"],
)
def test_joining(second, rows):
    wholes = joined([second, piece("28", 0, 1)], belong_together)
    assert sorted((whole.reading.text, whole.start, whole.end) for whole in wholes) == rows
    assert all(list(whole.path) == sorted(whole.path) for whole in wholes)


def test_of_two_readings_of_one_shirt_the_surer_names_the_row():
    surer = replace(piece("20", 0, 1), reading=Reading("20", 0.98))
    larger = replace(piece("10", 0.5, 2), reading=Reading("10", 0.975), box=Box(100, 50, 34, 34))
    assert [whole.reading.text for whole in joined([surer, larger], belong_together)] == ["20"]
