"""SRT through the system's libsrt, since PyAV's wheels are built without it."""

import ctypes
import ctypes.util
import socket
import struct
import sys
import time
from functools import cache
from typing import Self

from indexer.decoding.live.address import Address
from indexer.decoding.refusals import RefusalError

# Debian and Ubuntu name the library after its cipher suite.
_LIBRARY_NAMES = "srt", "srt-gnutls", "srt-openssl"
# From SRT_SOCKOPT in srt.h.
_RCVSYN, _RCVTIMEO, _LATENCY, _PASSPHRASE, _STREAMID = 2, 14, 23, 26, 46
_FAILED = -1
_LOG_CRITICAL = 2
# Above the largest message of live mode, 1456 bytes.
_MESSAGE_BYTES = 2048
_ACCEPT_POLL_SECONDS = 0.05


@cache
def load_library() -> ctypes.CDLL:
    path = next(filter(None, map(ctypes.util.find_library, _LIBRARY_NAMES)), None)
    if path is None:
        raise RefusalError(
            "srt:// needs the system's libsrt (Debian and Ubuntu: apt install libsrt1.5-gnutls)"
        )
    library = ctypes.CDLL(path)
    library.srt_getlasterror_str.restype = library.srt_rejectreason_str.restype = ctypes.c_char_p
    library.srt_startup()
    # It would write to stderr, and name the stream id there.
    library.srt_setloglevel(_LOG_CRITICAL)
    return library


class SrtStream:
    """One connection, as a file that PyAV can read. The address's parameters are named as in FFmpeg."""

    def __init__(self, address: Address, open_timeout: float, read_timeout: float) -> None:
        self._library = load_library()
        self._buffer = ctypes.create_string_buffer(_MESSAGE_BYTES)
        self._unread = b""
        self.handle: int = self._checked(self._library.srt_create_socket())
        try:
            self._configure(address.parameters)
            if is_listener(address):
                self._accept(_socket_address(address), open_timeout)
            else:
                self._call(_socket_address(address))
            self._set(_RCVSYN, 1)
            self._set(_RCVTIMEO, round(read_timeout * 1000))
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._library.srt_close(self.handle)

    def read(self, size: int) -> bytes:
        """Empty once the connection is broken or silent."""
        if not self._unread:
            received = self._library.srt_recvmsg(self.handle, self._buffer, _MESSAGE_BYTES)
            self._unread = self._buffer.raw[: max(received, 0)]
        data, self._unread = self._unread[:size], self._unread[size:]
        return data

    def _configure(self, parameters: dict[str, str]) -> None:
        if parameters.get("mode", "caller") not in ("caller", "listener"):
            raise RefusalError("SRT's mode must be caller or listener")
        if passphrase := parameters.get("passphrase"):
            if not 10 <= len(passphrase.encode()) <= 79:
                raise RefusalError("an SRT passphrase has 10 to 79 characters")
            self._set(_PASSPHRASE, passphrase)
        if stream_id := parameters.get("streamid"):
            self._set(_STREAMID, stream_id)
        if latency := parameters.get("latency"):
            if not (latency.isdecimal() and len(latency) <= 9):
                raise RefusalError("SRT's latency must be a number of microseconds")
            self._set(_LATENCY, int(latency) // 1000)

    def _call(self, peer: bytes) -> None:
        if self._library.srt_connect(self.handle, peer, len(peer)) == _FAILED:
            reason = self._library.srt_rejectreason_str(self._library.srt_getrejectreason(self.handle))
            raise ConnectionError(0, reason.decode())

    def _accept(self, local: bytes, timeout: float) -> None:
        self._set(_RCVSYN, 0)
        self._checked(self._library.srt_bind(self.handle, local, len(local)))
        self._checked(self._library.srt_listen(self.handle, 1))
        deadline = time.monotonic() + timeout
        while (accepted := self._library.srt_accept(self.handle, None, None)) == _FAILED:
            if time.monotonic() > deadline:
                raise TimeoutError(0, "no sender called")
            time.sleep(_ACCEPT_POLL_SECONDS)
        self.close()
        self.handle = accepted

    def _set(self, option: int, value: int | str) -> None:
        data = value.encode() if isinstance(value, str) else struct.pack("i", value)
        self._checked(self._library.srt_setsockflag(self.handle, option, data, len(data)))

    def _checked(self, result: int) -> int:
        if result == _FAILED:
            raise ConnectionError(0, self._library.srt_getlasterror_str().decode())
        return result


def is_listener(address: Address) -> bool:
    return address.parameters.get("mode", "caller" if address.host else "listener") == "listener"


def _socket_address(address: Address) -> bytes:
    """A C `sockaddr_in` or `sockaddr_in6`."""
    found = socket.getaddrinfo(address.host or "0.0.0.0", address.port, type=socket.SOCK_DGRAM)
    family, *_, place = min(found, key=lambda each: each[0] != socket.AF_INET)
    host = socket.inet_pton(family, str(place[0]))
    body = host + bytes(8) if family == socket.AF_INET else bytes(4) + host + bytes(4)
    has_length = sys.platform == "darwin" or "bsd" in sys.platform
    head = struct.pack("BB", len(body) + 4, family) if has_length else struct.pack("H", family)
    return head + struct.pack("!H", place[1]) + body
