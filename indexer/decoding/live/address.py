"""A live source as the user named it, and a name for it that holds no secret."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

from indexer.errors import UsageError

PIPE = "-"

_SCHEMES = "udp", "rtsp", "rtsps", "srt", "http", "https"
_ADDRESS = re.compile(r"([a-z][a-z0-9+.-]+)://([^/?#]*)([^?#]*)(?:\?([^#]*))?", re.IGNORECASE)
_HOST = re.compile(r"(\[[0-9a-fA-F:.%\w]+\]|[\w.-]*)(?::(\d{1,5}))?")
_HIGHEST_PORT = 65535
_HIDDEN = "***"
# These tell one camera of a recorder from another. Any other parameter may be a key.
_HARMLESS_PARAMETERS = {"channel", "subtype", "camera", "mode"}
# `password=...` as cameras put it in a path, or a long run of letters and digits as in a signed address.
_SECRET_IN_PATH = re.compile(r"[=@]|%3d|(?=[a-z]*\d)[a-z\d]{16}|[\da-f]{8}(-[\da-f]{4}){3}", re.IGNORECASE)
# IPTV panels serve /live/USER/PASSWORD/CHANNEL.ts, with or without the first part.
_IPTV_LOGIN = re.compile(r"^(/live|/movie|/series|)/[^/]+/[^/]+(/\d+(?:\.ts|\.m3u8))$")


def is_live(source: str | os.PathLike[str]) -> bool:
    """`-`, or an address such as `udp://...` that is not also the path of a file."""
    if not isinstance(source, str):
        return False
    return source == PIPE or bool(_ADDRESS.match(source) and not os.path.lexists(source))


@dataclass(frozen=True, slots=True)
class Address:
    name: str
    """Safe to store and to show."""
    scheme: str = PIPE
    host: str = ""
    port: int | None = None
    url: str = field(default="", repr=False)
    parameters: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def is_web(self) -> bool:
        return self.scheme in ("http", "https")

    @property
    def url_without_login(self) -> str:
        return re.sub(r"(?<=://)[^/?#]*@", "", self.url, count=1)

    @classmethod
    def parse(cls, source: str) -> "Address":
        if source == PIPE:
            return cls("stdin")
        found = _ADDRESS.match(source)
        if not found:
            raise UsageError("a live source is - or an address such as udp://HOST:PORT")
        scheme, authority, path, query = found[1].lower(), found[2], found[3], found[4] or ""
        if scheme not in _SCHEMES:
            known = ", ".join(f"{each}://" for each in _SCHEMES)
            raise UsageError(f"{scheme}:// is not supported; use {known} or a pipe")
        place = _HOST.fullmatch(authority.rpartition("@")[2])
        port = int(place[2]) if place and place[2] else None
        if not place or (port or 0) > _HIGHEST_PORT or not source.isprintable():
            raise UsageError(
                f"the {scheme}:// address is malformed; write / ? # in a password as %2F %3F %23"
            )
        if port is None and scheme in ("udp", "srt"):
            raise UsageError(f"the {scheme}:// address needs a port")
        # SRT's stream ids begin with "#!::", which is no fragment.
        query = source.partition("?")[2] if scheme == "srt" else query
        parameters = dict(parse_qsl(query.replace("+", "%2B")))
        # A password with a slash in it ends the authority early, and would pass for a host and a path.
        is_ambiguous = ":" in authority and "@" in source[found.end(2) :] and scheme != "srt"
        rest = _HIDDEN if is_ambiguous else place[0] + _safe_path(path) + _safe_query(parameters)
        url = scheme + source[len(scheme) :]
        return cls(f"{scheme}://{rest}", scheme, place[1].strip("[]"), port, url, parameters)


def _safe_path(path: str) -> str:
    path = _IPTV_LOGIN.sub(rf"\1/{_HIDDEN}/{_HIDDEN}\2", path)
    return "/".join(_HIDDEN if _SECRET_IN_PATH.search(part) else part for part in path.split("/"))


def _safe_query(parameters: dict[str, str]) -> str:
    kept = {
        key: value
        for key, value in parameters.items()
        if key.lower() in _HARMLESS_PARAMETERS and value.isalnum() and not _SECRET_IN_PATH.search(value)
    }
    return f"?{urlencode(kept)}" if kept else ""
