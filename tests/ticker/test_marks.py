"""Which marks part one item of a ticker from the next, and which belong to an item."""

import cv2
import numpy as np
import pytest

from indexer.tracking.ticker.layout import lay_out
from tests.support.footage import lettering, paste

WHITE, GOLD, NAVY = (255, 255, 255), (60, 200, 250), (90, 40, 20)


def polygon(corners, colour):
    return lambda band, x: cv2.fillPoly(band, [np.array(corners) + np.array([x, 0])], colour)


def ring(colour):
    return lambda band, x: cv2.circle(band, (x + 8, 28), 7, colour, 2)


def plate(band, x):
    cv2.rectangle(band, (x, 10, 36, 36), WHITE, -1)
    cv2.circle(band, (x + 18, 28), 5, NAVY, -1)


@pytest.mark.parametrize(
    ("mark", "width", "phrases"),
    [
        pytest.param(polygon([(0, 20), (16, 28), (0, 36)], WHITE), 16, 2, id="an arrowhead"),
        pytest.param(polygon([(0, 36), (8, 20), (16, 36)], WHITE), 16, 1, id="a share price's triangle"),
        pytest.param(polygon([(0, 14), (2, 14), (2, 44), (0, 44)], WHITE), 3, 2, id="a bar"),
        pytest.param(ring(GOLD), 16, 2, id="a ring in another colour"),
        pytest.param(ring(WHITE), 16, 1, id="the letter o"),
        pytest.param(plate, 36, 2, id="a logo on a plate"),
    ],
)
def test_a_mark_between_single_spaces(mark, width, phrases):
    band, words = np.full((56, 700, 3), NAVY, np.uint8), lettering("HARBOUR BANK SHARES", 28)
    end = 10 + words.shape[1]
    mark(paste(band, words, 10, 18), end + 8)
    paste(band, words, end + width + 16, 18)
    assert len(lay_out(band, 24).phrases) == phrases
