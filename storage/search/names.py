"""Which videos a user means by a name."""

import os
import unicodedata
from collections.abc import Iterable

from sqlalchemy import Connection, select

from storage.listing import path_matcher
from storage.schema import videos


def videos_named(connection: Connection, patterns: Iterable[str]) -> set[int]:
    """Their ids. A pattern that matches no whole path, name or folder is taken as a part of the name."""
    rows = connection.execute(select(videos.c.id, videos.c.path, videos.c.path_hash.is_(None))).all()
    named: set[int] = set()
    for pattern in patterns:
        matches, part = path_matcher([pattern]), _plain(pattern)
        whole = {each for each, path, _ in rows if matches(path)}
        named |= whole or {
            each
            for each, path, is_live in rows
            if part in _plain(os.fsdecode(path if is_live else os.path.basename(path)))  # noqa: PTH119
        }
    return named


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
