"""Printing. Results go to stdout, all else to stderr, and text from outside never acts on the terminal."""

from __future__ import annotations

import codecs
import json
import re
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

# Control codes, line separators, overrides of the writing direction, and bytes that are not UTF-8.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# Wide enough that no line is wrapped or cut for a program that reads it.
_PIPE_WIDTH = 10_000


def printable(text: object) -> str:
    """One line of the same length, in which whatever a terminal would act on is a replacement mark."""
    return _ACTIVE.sub("\ufffd", str(text))


def print_json(record: Mapping[str, object]) -> None:
    """One line of JSON Lines."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8"
    line = json.dumps(record, ensure_ascii=not is_utf8, default=_json_text)
    print(_ACTIVE.sub(lambda found: f"\\u{ord(found[0]):04x}", line))


def _json_text(value: object) -> str:
    return str(value.isoformat() if hasattr(value, "isoformat") else value)


def note(message: object) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(message: object) -> None:
    note(f"warning: {message}")


def complain(message: object) -> None:
    note(f"error: {message}")


def console(*, stderr: bool = False) -> Console:
    """Reads no markup in strings. Pass text from outside through `printable` first."""
    from rich.console import Console

    class Raising(Console):
        def on_broken_pipe(self) -> None:
            """Rich would exit with 1, which here means that nothing matched."""
            raise BrokenPipeError

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Raising(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def clock(seconds: float, decimals: int = 0) -> str:
    """`1:02:03`, or `1:02:03.04` with two decimals."""
    whole, fraction = divmod(round(seconds * 10**decimals), 10**decimals)
    text = f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"
    return f"{text}.{fraction:0{decimals}}" if decimals else text


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
