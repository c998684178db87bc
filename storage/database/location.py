"""Where an index is, and how to name that place without giving its password away."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from storage.errors import StorageError

_DEFAULT = "framedex.db"
_URL = re.compile(r"(?P<scheme>[\w+.:-]+)://(?P<place>.*?)(?P<options>\?\w+=.*)?", re.DOTALL)
_EXPECTED = "give a file or postgresql://user@host/database"


@dataclass(frozen=True, slots=True)
class Location:
    name: str
    """Safe to show."""
    target: Path | URL = field(repr=False)

    @classmethod
    def of(cls, db: str | os.PathLike[str] | None) -> "Location":
        given = os.fspath(db or os.environ.get("FRAMEDEX_DB") or _DEFAULT)
        parts = _URL.fullmatch(given)
        if parts is None:
            if re.search(r"\bpassword\s*=|^postgres[\w+]*:", given):
                raise StorageError(f"the database address is not a URL: {_EXPECTED}")
            return cls._of_file(given)
        scheme = parts["scheme"].lower().partition("+")[0]
        if scheme == "sqlite":
            return cls._of_file(parts["place"].removeprefix("/"))
        if scheme not in ("postgresql", "postgres"):
            raise StorageError(f"{scheme} databases are not supported: {_EXPECTED}")
        return cls._of_server(parts["place"], parts["options"] or "")

    @classmethod
    def _of_file(cls, name: str) -> "Location":
        if name in ("", ":memory:"):
            raise StorageError(f"an index cannot be kept in memory: {_EXPECTED}")
        return cls(name, Path(os.path.expanduser(name)).absolute())  # noqa: PTH111 (Path's raises on ~x.db)

    @classmethod
    def _of_server(cls, place: str, options: str) -> "Location":
        login, at, server = place.rpartition("@")
        # People leave an @ in a password unescaped, and what follows it would be shown as the host.
        login, options = login.replace("@", "%40"), options.replace("@", "%40")
        try:
            url = make_url(f"postgresql+psycopg://{login}{at}{server}{options}")
        except (ArgumentError, ValueError):
            raise StorageError(f"the database URL is malformed: {_EXPECTED}") from None
        return cls(f"postgresql://{login.partition(':')[0]}{at}{server}", url)

    @property
    def address(self) -> str:
        """Opens the same index from another process or folder. It may hold a password."""
        if isinstance(self.target, Path):
            return str(self.target)
        return self.target.render_as_string(hide_password=False)
