"""Opening a live source, with only the protocols that its address calls for."""

import errno
import os
import ssl
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import av
from av.container import InputContainer

from indexer.decoding.containers import IS_PYAV_18, VIDEO_FORMATS, format_of, open_container, open_descriptor
from indexer.decoding.live.address import PIPE, Address
from indexer.decoding.live.srt import SrtStream
from indexer.decoding.refusals import RefusalError

OPEN_TIMEOUT = 30.0
# Silence that counts as a drop. HLS is silent between segments, for ten seconds or more.
READ_TIMEOUT, _WEB_READ_TIMEOUT = 3.0, 30.0

_SECURE_SCHEMES = "https", "rtsps"
# Built into the wheels' GnuTLS. FFmpeg does not pass `ca_file` on from a playlist to its segments.
_SEGMENT_AUTHORITIES = Path("/etc/pki/tls/cert.pem")

_QUICK_START = {"analyzeduration": "1000000"}
_UDP = {
    "protocol_whitelist": "udp",
    "format_whitelist": VIDEO_FORMATS,
    # Room for what comes while the reading thread pauses. The first counts packets of 188 bytes.
    "fifo_size": "90000",
    "buffer_size": "4194304",
    "overrun_nonfatal": "1",
}
_RTSP = {
    "protocol_whitelist": "tcp,udp,rtp,tls",
    "format_whitelist": "rtsp,mpegts",
    "rtsp_flags": "prefer_tcp",
    "allowed_media_types": "video+data",
}
# Without `file`, a playlist cannot point at anything on this machine's disks.
_WEB = {
    "protocol_whitelist": "http,https,httpproxy,tcp,tls,crypto,data",
    "format_whitelist": f"hls,{VIDEO_FORMATS},aac,ac3,eac3,mp3,webvtt",
    # With kept-alive connections, the FFmpeg of PyAV 19 aborts the process when the last segment is missing.
    "http_persistent": "0",
}


@contextmanager
def connect(address: Address) -> Iterator[InputContainer]:
    """Raises `OSError` or `av.FFmpegError`, whose text may hold the whole address: show `explain(error)`."""
    if address.scheme == "srt":
        options = {"protocol_whitelist": "none", "format_whitelist": VIDEO_FORMATS} | _QUICK_START
        with (
            SrtStream(address, OPEN_TIMEOUT, READ_TIMEOUT) as stream,
            open_container(stream, options) as opened,
        ):
            yield opened
    else:
        with _open_pipe() if address.scheme == PIPE else _open_url(address) as opened:
            yield opened


def has_an_end(address: Address, container: InputContainer) -> bool:
    """Whether the end of the data is the end of the source, rather than a drop."""
    if address.scheme in (PIPE, "udp", "srt"):
        return address.scheme == PIPE
    is_download = address.is_web and format_of(container) != "hls" and bool(container.size)
    return is_download or bool(container.duration)


def explain(error: Exception) -> str:
    if isinstance(error, av.ExitError):
        return "no data came in time"
    if isinstance(error, av.InvalidDataError | av.EOFError | av.ArgumentError):
        return "it gives no video in any supported format"
    if isinstance(error, av.FFmpegError | OSError):
        return error.strerror or "the connection failed"
    return str(error)


def certificate_hint(address: Address, error: Exception) -> str:
    """FFmpeg reports a refused certificate as an I/O error, or for an HLS segment as a lack of video."""
    if address.scheme not in _SECURE_SCHEMES:
        return ""
    if isinstance(error, av.InvalidDataError) and not IS_PYAV_18 and not _SEGMENT_AUTHORITIES.exists():
        return f" (PyAV 19 trusts HLS segments only by the certificates in {_SEGMENT_AUTHORITIES})"
    is_io_error = isinstance(error, av.FFmpegError) and error.errno == errno.EIO
    return " (is its certificate trusted? SSL_CERT_FILE names others)" if is_io_error else ""


def _open_pipe() -> InputContainer:
    if sys.stdin is None or os.isatty(descriptor := sys.stdin.fileno()):
        raise RefusalError("nothing is piped in")
    return open_descriptor(descriptor, {"format_whitelist": VIDEO_FORMATS} | _QUICK_START)


def _open_url(address: Address) -> InputContainer:
    options = (_WEB if address.is_web else _UDP if address.scheme == "udp" else _RTSP) | _QUICK_START
    if address.scheme in _SECURE_SCHEMES:
        # The FFmpeg in PyAV's wheels does not know where this system keeps its certificates.
        authorities = ssl.get_default_verify_paths().cafile
        options |= {"tls_verify": "1"} | ({"ca_file": authorities} if authorities else {})
    read_timeout = _WEB_READ_TIMEOUT if address.is_web else READ_TIMEOUT
    return open_container(address.url, options, (OPEN_TIMEOUT, read_timeout))
