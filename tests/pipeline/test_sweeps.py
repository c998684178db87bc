import pytest

from detection.geometry import Box, TextLine
from indexer.scan.scheduling.sweeps import unbroken_length


@pytest.mark.parametrize(
    ("others", "length"),
    [
        ([], 400),
        ([Box(450, 602, 400, 28), Box(900, 600, 300, 30)], 1100),
        ([Box(560, 600, 300, 30), Box(1020, 600, 200, 30)], 400),
        ([Box(450, 560, 700, 30)], 400),
    ],
    ids=["alone", "a ticker's items", "advert boards", "another row"],
)
def test_the_items_of_a_ticker_count_as_one_long_line(others, length):
    lines = [TextLine.upright(box) for box in (Box(0, 600, 400, 30), *others)]
    assert unbroken_length(lines[0], lines) == length
