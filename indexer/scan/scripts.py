"""What a scan does with the scripts of the whole video: it settles look-alikes, and warns of unread text."""

from collections.abc import Sequence
from dataclasses import replace

from detection.geometry import TextLine
from detection.recognizers import NOTHING, Recognizer
from detection.scripts.files import unread_warning
from detection.scripts.names import BASE
from detection.scripts.recognizer import ScriptRecognizer, is_long_enough
from detection.scripts.symbols import respelt
from indexer.decoding.frame import Frame
from indexer.tracking.appearance import Appearance
from indexer.tracking.window import chip_of

# Clutter that looks like another script seldom does so for this many seconds.
_PERSISTENCE = 0.6


class ScriptWatch:
    """Does nothing for a recognizer that knows nothing of scripts."""

    def __init__(self, recognizer: Recognizer) -> None:
        self._recognizer = recognizer if isinstance(recognizer, ScriptRecognizer) else None
        self._unread_lines = 0
        self._suspect: tuple[float, TextLine] | None = None
        self.warnings: tuple[str, ...] = ()

    def step(self, frame: Frame, lines: Sequence[TextLine]) -> None:
        """Once the trackers have met an unread line, find it, and look at its place again a little later."""
        if self._recognizer is None or self.warnings:
            return
        if self._suspect and frame.time >= self._suspect[0] + _PERSISTENCE:
            (time, line), self._suspect = self._suspect, None
            if script := _unread_script(self._recognizer, frame, line):
                self.warnings = (unread_warning(script, f"near {time:.1f} s"),)
        elif lines and not self._suspect and self._recognizer.unread_lines > self._unread_lines:
            self._unread_lines = self._recognizer.unread_lines
            longest_first = sorted(lines, key=lambda line: -line.length)
            unread = (line for line in longest_first if _unread_script(self._recognizer, frame, line))
            self._suspect = next(((frame.time, line) for line in unread), None)

    def respelt(self, appearances: list[Appearance]) -> list[Appearance]:
        """A line whose letters could all be Latin or Cyrillic, or Latin or Greek, follows the video."""
        if self._recognizer is None or (script := self._recognizer.leading_script) == BASE:
            return appearances
        return [replace(each, reading=respelt(each.reading, script)) for each in appearances]


def _unread_script(recognizer: ScriptRecognizer, frame: Frame, line: TextLine) -> str | None:
    chip = chip_of(frame, line)
    reading = recognizer.for_track(NOTHING).read(chip) if is_long_enough(chip) else NOTHING
    return None if reading.text else reading.script
