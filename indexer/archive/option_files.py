"""Reading a `framedex.toml`, as people save and type it."""

import codecs
import difflib
import re
import stat
import tomllib
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args, get_type_hints

from indexer.archive.policy import Policy
from indexer.errors import InputError, UsageError
from indexer.settings import Settings, changed

NAME = "framedex.toml"

_MOST_BYTES = 64 << 10
# Whoever may write into an archive must not choose where its text goes, or which models are run.
_FORBIDDEN = {
    "db": "a database",
    "database": "a database",
    "scheduler": "a scheduler",
    "models": "a model folder",
    "templates": "a font or a folder of templates",
}
_TYPES = {
    name: (get_args(hint) or (hint,))[0]
    for name, hint in get_type_hints(Settings).items()
    if name not in _FORBIDDEN
}
_TYPE_NAMES = {str: "text in quotes", float: "a number", int: "a whole number", bool: "true or false"}
# UTF-32's mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# What word processors and web pages put in the place of quotes and spaces, and DOS at the end.
_PLAIN = str.maketrans("“”„‘’\u00a0", '"""\'\' ', "\ufeff\x1a")
_BOOLEAN = re.compile(r"(?<==)\s*(true|false)\b", re.IGNORECASE)


def read_options(path: Path, inherited: Settings) -> dict[str, Any]:
    """Fields of `Settings` that make sense on top of `inherited`. Raises `InputError`."""
    lines = _lines(path)
    try:
        table = tomllib.loads("\n".join([*lines, ""]))
    except tomllib.TOMLDecodeError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+).*", str(error))
        place, cause = (f"{path}, line {found[2]}", found[1]) if found else (path, error)
        raise InputError(f'{place}: {cause}; write a line as in: profile = "sports"') from None
    except RecursionError:
        raise InputError(f"{path}: nested too deeply to be a file of options") from None
    options: dict[str, Any] = {}
    # In the order of the fields, where a choice comes before the settings that belong to it.
    order = {name: place for place, name in enumerate(_TYPES)}
    for key in sorted(table, key=lambda key: order.get(_name(key), -1)):
        try:
            name = _checked_name(key, options)
            options[name] = _value(name, table[key])
            changed(inherited, options)
        except UsageError as error:
            raise InputError(f"{path}, line {_line_of(key, lines)}: {error}") from None
    return options


def _lines(path: Path) -> list[str]:
    try:
        # Opening a FIFO would wait for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: not a regular file")
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path}: above the limit of {_MOST_BYTES >> 10} KiB for a file of options")
    # Keys and values are ASCII, so a comment in a legacy code page does no harm.
    text = content.decode(_encoding(content), "replace").translate(_PLAIN)
    return [_BOOLEAN.sub(lambda found: found[0].lower(), line) for line in re.split(r"\r*\n|\r", text)]


def _encoding(content: bytes) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    if 0 in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8"


def _name(key: str) -> str:
    return key.strip().lstrip("-").lower().replace("-", "_")


def _checked_name(key: str, options: Mapping[str, Any]) -> str:
    name = _name(key)
    if name in options:
        raise UsageError(f"{name} is set twice")
    if name in _FORBIDDEN:
        raise UsageError(f"{key!r}: this file cannot name {_FORBIDDEN[name]}; give it on the command line")
    if name in (field.name for field in fields(Policy)):
        raise UsageError(f"{key!r} holds for a whole run; give it on the command line")
    if name not in _TYPES:
        [nearest] = difflib.get_close_matches(name, _TYPES, n=1, cutoff=0)
        raise UsageError(f"unknown key {key!r}; the nearest valid key is {nearest!r}")
    return name


def _value(name: str, value: object) -> object:
    kind = _TYPES[name]
    if name == "region" and isinstance(value, list):
        value = ",".join(map(str, value))
    if kind is str and isinstance(value, str):
        # Some of Tesseract's names for languages begin with a capital.
        return value.strip() if name == "lang" and not value.isupper() else value.strip().lower()
    if kind is bool and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if kind in (int, float):
        try:
            return kind(str(value))
        except ValueError:
            pass
    raise UsageError(f"{name} must be {_TYPE_NAMES[kind]}, not {value!r}")


def _line_of(key: str, lines: list[str]) -> int:
    """`tomllib` keeps no positions."""
    start = re.compile(rf"""[\s\[]*["']?{re.escape(key)}["']?\s*[=.\]]""")
    return next((number for number, line in enumerate(lines, 1) if start.match(line)), 1)
