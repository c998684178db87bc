"""Opening a container so that it can reach nothing but itself."""

import errno
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, cast

import av
from av.container import InputContainer

from indexer.decoding.memory import check_spare_memory
from indexer.decoding.refusals import MAX_PIXELS, STILL_IMAGE, RefusalError, UnreadableError, why_not_a_video

IS_PYAV_18 = av.__version__.startswith("18.")

# Demuxers that read one input and open no other. Playlists, concat lists, SDP and image sequences are absent.
VIDEO_FORMATS = (
    "mov,matroska,mpegts,mpeg,mxf,avi,asf,flv,live_flv,ogg,dv,gxf,lxf,nut,wtv,rm,nsv,nuv,dhav,ivf,swf,"
    "yuv4mpegpipe,gif,apng,h261,h263,h264,hevc,vvc,av1,obu,m4v,mpegvideo,vc1,dirac,dnxhd,mjpeg,mpjpeg"
)
# Opened only to tell the user that they are audio.
_AUDIO_FORMATS = "mp3,wav,w64,flac,aac,ac3,eac3,dts,aiff,caf,amr,ape,wv,au"
# HEIF and AVIF pictures travel in MP4's container.
_IMAGE_BRANDS = {"avif", "heic", "heix", "mif1"}
# FLV and MPEG programme streams list no streams up front, so PyAV cannot set `max_pixels` on them for the
# decoding that opening does. They are opened without decoding.
_UNANNOUNCED_STREAMS = b"FLV", b"\x00\x00\x01\xba"
# PyAV 18 fails on tags that are not UTF-8 unless told otherwise; 19 has no such argument.
_LENIENT_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if IS_PYAV_18 else {}
_TRANSPORT_STREAM_OPTIONS = {
    # A splice may move the programme to other PIDs.
    "merge_pmt_versions": "1",
    # FFmpeg would restamp subtitles by the programme's clock, and drop their times where it has none.
    "fix_teletext_pts": "0",
}
# The format is not known before opening, so options are given for any. PyAV 19 warns of those left over.
_UNUSED_OPTIONS = "The .* did not use these options"
# FFmpeg's names for demuxers, where users know the format by another.
_FORMAT_NAMES = {"matroska": "mkv", "mpegts": "ts"}

_LOG_LEVEL_LOCK = threading.Lock()


def open_container(
    source: Any, options: dict[str, str], timeout: tuple[float, float] | None = None
) -> InputContainer:
    """`options` must hold the allow-lists of protocols and formats."""
    warnings.filterwarnings("ignore", _UNUSED_OPTIONS, module=__name__)
    container: InputContainer = av.open(
        source,
        "r",
        # Opening decodes a picture or two, so the limit must hold already.
        options={"max_pixels": str(MAX_PIXELS)},
        container_options=_TRANSPORT_STREAM_OPTIONS | options,
        timeout=timeout,
        **_LENIENT_TAGS,
    )
    return container


def open_descriptor(descriptor: int, options: dict[str, str]) -> InputContainer:
    """FFmpeg reads its own duplicate of the descriptor, and can seek if that is a file's."""
    return open_container("fd:", options | {"protocol_whitelist": "fd", "fd": str(descriptor)})


@contextmanager
def open_file(path: str) -> Iterator[InputContainer]:
    """FFmpeg never sees the name, so it cannot take it for an address, a pattern or a hint at the format.

    If any read failed, leaving the block raises `UnreadableError`.
    """
    options = {"protocol_whitelist": "none", "format_whitelist": f"{VIDEO_FORMATS},{_AUDIO_FORMATS}"}
    with _Reader(path) as reader:
        if reader.read(4).startswith(_UNANNOUNCED_STREAMS):
            options["codec_whitelist"] = "none"
        reader.seek(0)
        try:
            container = open_container(reader, options)
        except av.FFmpegError:
            check_spare_memory()
            raise RefusalError(why_not_a_video(path)) from None
        with container:
            if container.metadata.get("major_brand") in _IMAGE_BRANDS:
                raise RefusalError(STILL_IMAGE)
            yield container


class _Reader:
    """Reads a file for FFmpeg, whose demuxers would pass a read error off as damage or as the end."""

    def __init__(self, path: str) -> None:
        try:
            self._file = Path(path).open("rb", buffering=0)  # noqa: SIM115 (closed on exit)
        except OSError as error:
            raise UnreadableError(error) from None
        self._failure: OSError | MemoryError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
        if self._failure:
            raise UnreadableError(self._failure) if isinstance(self._failure, OSError) else self._failure

    def read(self, size: int) -> bytes:
        try:
            return b"" if self._failure else os.read(self._file.fileno(), size)
        except (OSError, MemoryError) as error:
            self._failure = error
            return b""

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError as error:
            # A damaged file may point to a place that no file can have.
            if error.errno not in (errno.EINVAL, errno.EOVERFLOW):
                self._failure = error
            return -errno.EINVAL

    def tell(self) -> int:
        return self._file.tell()


def format_of(container: InputContainer) -> str:
    """The demuxer's first name: `mov` for MP4 too, `matroska` for WebM too."""
    return container.format.name.partition(",")[0]


def format_name(container: InputContainer) -> str:
    """As users know it."""
    name = format_of(container)
    if name == "mov" and not container.metadata.get("major_brand", "qt").startswith("qt"):
        return "mp4"
    return _FORMAT_NAMES.get(name, name)


def summary_of(container: InputContainer) -> str:
    """FFmpeg's description of the programmes and streams, which PyAV collects through the log."""
    with _LOG_LEVEL_LOCK, av.logging.Capture(local=False):
        level = av.logging.get_level()
        av.logging.set_level(av.logging.INFO)
        try:
            return str(cast(Any, container).dumps_format())  # Missing from the stubs of PyAV 18.
        finally:
            av.logging.set_level(level)
