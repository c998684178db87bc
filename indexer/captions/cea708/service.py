"""One caption service: its eight windows, and the pen in each."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from indexer.captions.cea708.codes import Code, codes_in
from indexer.captions.cues import Cue, Track
from indexer.captions.rows import LAST_COLUMN, Row, cues_of_rows

_WINDOWS = 8


@dataclass(slots=True)
class _Window:
    is_visible: bool = False
    top: int = 0
    last_row: int = 0
    rows: dict[int, Row] = field(default_factory=dict)
    row: int = 0
    column: int = 0
    is_rewriting: bool = False


class Service:
    """Cues that end are added to `ended`. Styles and delays are passed over."""

    def __init__(self, track: Track, ended: list[Cue]) -> None:
        self._track, self._ended = track, ended
        self._windows: dict[int, _Window] = {}
        self._current = 0
        self._unnamed: _Window | None = _Window(last_row=3)
        """Takes the text of a caption that began before the recording, until a window is displayed."""
        self._time = 0.0

    def receive(self, block: bytes, time: float) -> None:
        self._time = time
        for code in codes_in(block):
            window = self._windows.get(self._current, self._unnamed)
            if isinstance(code, str):
                if window:
                    self._write(window, code)
            elif code[0] >= Code.FIRST_SET_WINDOW and code[0] != Code.SET_PEN_LOCATION:
                self._arrange(*code)
            elif window:
                self._move_pen(window, *code)

    def showing(self, now: float) -> list[Cue]:
        rows = (row for row in _visible_rows(self._windows.values()) if not row.is_being_typed(now))
        return cues_of_rows(self._track, rows, math.inf)

    def close(self, time: float) -> None:
        self._time = time
        self._arrange(Code.RESET, b"")

    def _write(self, window: _Window, character: str) -> None:
        row = window.rows.get(window.row)
        if row is None or not row.cells:
            row = window.rows[window.row] = Row(self._time, self._time)
        if row.would_lose_text(window.column, character) and not window.is_rewriting:
            self._end_rows(window, [row])
            row.start, window.is_rewriting = self._time, True
        row.cells[window.column], row.changed = character, self._time
        window.column = min(window.column + 1, LAST_COLUMN)

    def _move_pen(self, window: _Window, code: int, parameters: bytes) -> None:
        row, column, leaving = window.row, 0, []
        match code:
            case Code.BACKSPACE:
                window.column = max(window.column - 1, 0)
                if row in window.rows:
                    window.rows[row].cells.pop(window.column, None)
                return
            case Code.SET_PEN_LOCATION:
                row, column = parameters[0] & 0x0F, parameters[1] & 0x3F
            case Code.FORM_FEED:
                row, leaving = 0, sorted(window.rows)
            case Code.HORIZONTAL_CARRIAGE_RETURN:
                leaving = [row] if row in window.rows else []
            case Code.CARRIAGE_RETURN if row < window.last_row:
                row += 1
            case Code.CARRIAGE_RETURN:
                window.rows = {number - 1: each for number, each in window.rows.items()}
                leaving = [number for number in sorted(window.rows) if number < 0]
            case _:
                return
        self._end_rows(window, [window.rows.pop(number) for number in leaving])
        window.row, window.column, window.is_rewriting = row, column, False

    def _arrange(self, code: int, parameters: bytes) -> None:
        bits = parameters[0] if parameters else 0xFF
        if code in (Code.DISPLAY_WINDOWS, Code.TOGGLE_WINDOWS):
            self._name_window(number for number in range(_WINDOWS) if bits >> number & 1)
        named = {number: window for number, window in self._windows.items() if bits >> number & 1}
        if code >= Code.FIRST_DEFINE_WINDOW:
            self._define(code - Code.FIRST_DEFINE_WINDOW, parameters)
        elif code < Code.FIRST_SET_WINDOW + _WINDOWS:
            self._current = code - Code.FIRST_SET_WINDOW
        elif code == Code.CLEAR_WINDOWS:
            self._end_windows(named.values())
            for window in named.values():
                window.rows = {}
        elif code in (Code.DISPLAY_WINDOWS, Code.HIDE_WINDOWS, Code.TOGGLE_WINDOWS):
            hidden = [window for window in named.values() if not window.is_visible]
            self._hide(() if code == Code.DISPLAY_WINDOWS else list(named.values()))
            self._display(() if code == Code.HIDE_WINDOWS else hidden)
        elif code in (Code.DELETE_WINDOWS, Code.RESET):
            self._end_windows([self._windows.pop(number) for number in named])

    def _define(self, number: int, parameters: bytes) -> None:
        """A window that exists keeps its text. Encoders repeat definitions for viewers who tune in."""
        is_visible = parameters[0] & 0x20
        if is_visible:
            self._name_window([number])
        self._current, window = number, self._windows.setdefault(number, _Window())
        window.top, window.last_row = parameters[1] & 0x7F, parameters[3] & 0x0F
        (self._display if is_visible else self._hide)([window])

    def _name_window(self, displayed: Iterable[int]) -> None:
        undefined = [number for number in displayed if number not in self._windows]
        if undefined and self._unnamed and self._unnamed.rows:
            self._windows[undefined[0]] = self._unnamed
        self._unnamed = None

    def _display(self, windows: Iterable[_Window]) -> None:
        for window in windows:
            if not window.is_visible:
                window.is_visible = True
                for row in window.rows.values():
                    row.start = row.changed = self._time

    def _hide(self, windows: Collection[_Window]) -> None:
        self._end_windows(windows)
        for window in windows:
            window.is_visible = False

    def _end_windows(self, windows: Iterable[_Window]) -> None:
        self._ended += cues_of_rows(self._track, _visible_rows(windows), self._time)

    def _end_rows(self, window: _Window, rows: list[Row]) -> None:
        if window.is_visible:
            self._ended += cues_of_rows(self._track, rows, self._time)


def _visible_rows(windows: Iterable[_Window]) -> list[Row]:
    """From the top. Some encoders give each line of a caption a window of its own."""
    visible = sorted((window for window in windows if window.is_visible), key=lambda window: window.top)
    return [window.rows[number] for window in visible for number in sorted(window.rows)]
