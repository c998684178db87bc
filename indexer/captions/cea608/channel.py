"""One caption channel: its two memories, its cursor and its three styles."""

from enum import Enum, IntEnum, auto

from indexer.captions.cues import Cue, Track
from indexer.captions.rows import LAST_COLUMN, Row, cues_of_rows

_LAST_ROW = 15


class Command(IntEnum):
    RESUME_CAPTION_LOADING = 0x20
    BACKSPACE = 0x21
    DELETE_TO_END_OF_ROW = 0x24
    ROLL_UP_2 = 0x25
    ROLL_UP_3 = 0x26
    ROLL_UP_4 = 0x27
    RESUME_DIRECT_CAPTIONING = 0x29
    TEXT_RESTART = 0x2A
    RESUME_TEXT_DISPLAY = 0x2B
    ERASE_DISPLAYED_MEMORY = 0x2C
    CARRIAGE_RETURN = 0x2D
    ERASE_NON_DISPLAYED_MEMORY = 0x2E
    END_OF_CAPTION = 0x2F


class _Style(Enum):
    UNKNOWN = auto()
    """The recording began in the middle of a caption, which is held back until its style is known."""
    POP_ON = auto()
    ROLL_UP = auto()
    PAINT_ON = auto()


class Channel:
    """Set `time` before each code. Cues that end are added to `ended`."""

    def __init__(self, track: Track, ended: list[Cue]) -> None:
        self.time = 0.0
        self._track, self._ended = track, ended
        self._style = _Style.UNKNOWN
        self._displayed: dict[int, Row] = {}
        self._hidden: dict[int, Row] = {}
        self._row, self._column, self._depth = _LAST_ROW, 0, 2
        self._is_text_service = False
        """The channel also carries T1 to T4, which are pages of text and no captions."""
        self._is_rewriting = False

    def write(self, character: str) -> None:
        if self._is_text_service:
            return
        row = self._memory().get(self._row)
        if row is None or not row.cells:
            row = self._memory()[self._row] = Row(self.time, self.time)
        if row.would_lose_text(self._column, character):
            self._begin_rewriting(row)
        row.cells[self._column], row.changed = character, self.time
        self._column = min(self._column + 1, LAST_COLUMN)

    def backspace(self) -> None:
        if self._column and not self._is_text_service:
            self._column -= 1
            if row := self._memory().get(self._row):
                row.cells.pop(self._column, None)

    def tab(self, columns: int) -> None:
        if not self._is_text_service:
            self._column = min(self._column + columns, LAST_COLUMN)

    def move_to(self, row: int, column: int) -> None:
        if self._is_text_service:
            return
        if self._style is _Style.ROLL_UP:
            self._shift(row - self._row)
        self._row, self._column, self._is_rewriting = row, column, False

    def obey(self, command: int) -> None:
        match command:
            case Command.RESUME_CAPTION_LOADING:
                self._style, self._is_text_service = _Style.POP_ON, False
            case Command.RESUME_DIRECT_CAPTIONING:
                self._style, self._is_text_service = _Style.PAINT_ON, False
            case Command.ROLL_UP_2 | Command.ROLL_UP_3 | Command.ROLL_UP_4:
                self._begin_rolling(2 + command - Command.ROLL_UP_2)
            case Command.TEXT_RESTART | Command.RESUME_TEXT_DISPLAY:
                self._is_text_service = True
            case Command.END_OF_CAPTION:
                self._swap_memories()
            case Command.ERASE_DISPLAYED_MEMORY:
                self.erase()
            case Command.ERASE_NON_DISPLAYED_MEMORY:
                self._hidden = {}
            case Command.BACKSPACE:
                self.backspace()
            case Command.DELETE_TO_END_OF_ROW if not self._is_text_service:
                self._delete_to_end_of_row()
            case Command.CARRIAGE_RETURN if not self._is_text_service:
                self._roll()

    def erase(self) -> None:
        self._ended += self._cues(self._displayed, self.time)
        self._displayed = {}

    def showing(self, now: float) -> list[Cue]:
        rows = {number: row for number, row in self._displayed.items() if not row.is_being_typed(now)}
        return self._cues(rows, float("inf"))

    def _is_direct(self) -> bool:
        return self._style in (_Style.ROLL_UP, _Style.PAINT_ON)

    def _memory(self) -> dict[int, Row]:
        return self._displayed if self._is_direct() else self._hidden

    def _swap_memories(self) -> None:
        self._ended += self._cues(self._displayed, self.time)
        self._displayed, self._hidden = self._hidden, self._displayed
        for row in self._displayed.values():
            row.start = row.changed = self.time
        self._style, self._is_text_service = _Style.POP_ON, False

    def _begin_rolling(self, depth: int) -> None:
        if self._style is _Style.UNKNOWN:
            self._displayed, self._hidden = self._hidden, {}
        elif self._style is not _Style.ROLL_UP:
            self.erase()
            self._hidden, self._row, self._column = {}, _LAST_ROW, 0
        self._style, self._depth, self._is_text_service = _Style.ROLL_UP, depth, False

    def _roll(self) -> None:
        if self._style is _Style.UNKNOWN:
            self._begin_rolling(self._depth)
        if self._style is not _Style.ROLL_UP:
            return
        self._shift(-1)
        leaving = [number for number in self._displayed if not 0 < self._row - number < self._depth]
        self._ended += self._cues({number: self._displayed.pop(number) for number in leaving}, self.time)
        self._column, self._is_rewriting = 0, False

    def _shift(self, rows: int) -> None:
        self._displayed = {number + rows: row for number, row in self._displayed.items()}

    def _delete_to_end_of_row(self) -> None:
        row = self._memory().get(self._row)
        if row and any(column >= self._column for column in row.cells):
            self._begin_rewriting(row)
            row.cells = {column: cell for column, cell in row.cells.items() if column < self._column}

    def _begin_rewriting(self, row: Row) -> None:
        """Text that is written over on screen has been seen, so it ends as a cue of its own."""
        if self._is_direct() and not self._is_rewriting:
            self._ended += self._cues({self._row: row}, self.time)
            row.start, self._is_rewriting = self.time, True

    def _cues(self, rows: dict[int, Row], time: float) -> list[Cue]:
        return cues_of_rows(self._track, (rows[number] for number in sorted(rows)), time)
