import cv2
import pytest

from benchmarks.ticker_scenes import clutter, film
from detection.catalog import make_detector, make_recognizer
from indexer.decoding.frame import Frame
from indexer.tracking.ticker import TickerTracker
from indexer.tracking.window import Detection, FrameWindow


class Run:
    """The tracker alone, with the real detector at one sweep a second."""

    def __init__(self, detector, recognizer, frames, is_live):
        self.tracker = TickerTracker(recognizer, is_live)
        self.rows, self.left_over, self.bands, self.open = [], [], {}, {}
        swept = -1
        for index, frame in enumerate(frames):
            past = [each for each in frames[:index][::-1] if frame.time - each.time <= 1.21]
            future = [each for each in frames[index + 1 :] if each.time - frame.time <= 0.21]
            is_sweep, swept = int(frame.time) > swept, int(frame.time)
            lines = detector.detect(frame.colour()) if is_sweep else []
            detections = [Detection(frame, line, recognizer) for line in lines]
            self.left_over += self.tracker.step(
                FrameWindow(frame, past, future, is_sweep=is_sweep), detections
            )
            self.rows += self.tracker.take_finished()
            if is_sweep:
                self.bands[swept], self.open[swept] = self.tracker.bands(), self.tracker.in_progress()
        self.tracker.finish()
        self.rows = sorted(self.rows + self.tracker.take_finished(), key=lambda row: row.end)

    @property
    def texts(self):
        return [row.reading.text for row in self.rows]


@pytest.fixture(scope="session")
def recognizer():
    cv2.setNumThreads(1)
    return make_recognizer("neural")


@pytest.fixture(scope="session")
def follow(recognizer):
    detector = make_detector("neural")

    def follow(scenes, seconds, *, height=96, backdrop=None, edit=list, is_live=False, **filming):
        pictures = film(scenes, backdrop or clutter(480, height), seconds, **filming)
        frames = edit([Frame.from_image(picture, number) for number, picture in enumerate(pictures)])
        return Run(detector, recognizer, frames, is_live)

    return follow
