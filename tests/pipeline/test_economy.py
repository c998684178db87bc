"""Work that a scan spares itself, with the same rows."""

import cv2
import pytest

from detection.neural.models import reading_model
from detection.recognizers.neural import NeuralRecognizer
from indexer.scan.pipeline import scan
from indexer.scan.trace import Trace
from indexer.settings import Settings
from tests.support.footage import CHINESE, frames_of, lettering, paste, plain, sightings_in, spans

NAVY = (90, 40, 20, 255)


@pytest.fixture
def careful_widths(monkeypatch):
    """Of the chips that the small recognizer is given."""
    widths, read = [], NeuralRecognizer.read

    def watched(self, chip, explain=None):
        if self.model is reading_model("small", "cpu"):
            widths.append(chip.shape[1])
        return read(self, chip, explain)

    monkeypatch.setattr(NeuralRecognizer, "read", watched)
    return widths


def test_a_text_that_returns_is_read_carefully_only_once(careful_widths):
    shown = paste(plain(), lettering("港口新闻", 30, plate=NAVY, face=CHINESE), 400, 30)
    found = sightings_in(frames_of(lambda number: shown if number % 30 < 20 else plain(), 90))
    assert spans(found) == [("港口新闻", first, first + 19) for first in (0, 30, 60)]
    assert len(careful_widths) == 1


def test_only_the_doubtful_word_of_a_long_line_is_read_carefully(careful_widths):
    text = "The harbour ferry number 10A sails from the north quay"
    shown = paste(plain(), lettering(text, 22, plate=NAVY), 20, 280)
    [found] = sightings_in(frames_of(lambda _: shown, 20))
    assert found.text == text
    assert 0 < sum(careful_widths) < found.box[2] / 2


def test_a_board_keeps_its_track_while_someone_walks_past():
    board = paste(plain(), lettering("VELMORA SAVINGS BANK", 26, plate=NAVY), 150, 150)
    starts, events = [], set()

    class Starts(Trace):
        def record(self, stage, event, time, box=None, reason=None, **details):
            events.add(event)
            if (stage, event) == ("line", "start"):
                starts.append(details["text"])

    def draw(number):
        return cv2.rectangle(board.copy(), (60 + 7 * number, 60, 50, 260), (120, 130, 140), -1)

    rows = [row for each in scan(frames_of(draw, 70), Settings(), trace=Starts()) for row in each.finished]
    assert spans(rows) == [("VELMORA SAVINGS BANK", 0, 69)]
    assert starts == ["VELMORA SAVINGS BANK"]
    assert "covered" in events
