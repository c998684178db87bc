"""The two readers of digits, applied to frames."""

from collections.abc import Sequence
from dataclasses import dataclass

from detection.digits import layout
from detection.digits.general import CHIP_HEIGHT, GeneralReader
from detection.digits.pose import Pose
from detection.digits.reader import DigitReader, Glimpse, digit_reader, window_around
from detection.neural.models import reading_model
from detection.recognizers.neural import NeuralRecognizer
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.views import view_of


@dataclass(frozen=True, slots=True)
class Readers:
    digits: DigitReader
    general: GeneralReader

    @classmethod
    def on(cls, device: str) -> "Readers":
        return cls(digit_reader(device), GeneralReader(NeuralRecognizer(reading_model("tiny", device))))

    def look(self, frame: Frame, windows: Sequence[Pose]) -> list[Glimpse]:
        views = [view_of(frame, window, layout.SIDE, layout.SIDE) for window in windows]
        return self.digits.read_views(views, windows)

    def reconsider(self, frame: Frame, glimpse: Glimpse) -> Glimpse:
        return self.general.reconsider(glimpse, view_of(frame, window_around(glimpse.pose), CHIP_HEIGHT))
