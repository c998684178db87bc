"""Ctrl-C and SIGTERM ask for a checkpoint. A second one ends the process at once, which is safe too."""

import signal
import threading
from types import FrameType
from typing import Any, Self

_SIGNALS = signal.SIGINT, signal.SIGTERM


class Interruption:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.exit_code = 0
        """As a shell reports the signal, once one has come."""
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._previous = {number: signal.signal(number, self._on_signal) for number in _SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _on_signal(self, number: int, _: FrameType | None) -> None:
        self.exit_code = 128 + number
        self.stop.set()
        signal.signal(number, signal.SIG_DFL)
