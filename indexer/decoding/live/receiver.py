"""A thread that keeps a live source connected and never lets its packets wait on the network."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from itertools import dropwhile
from typing import Self

import av
from av.container import InputContainer

from indexer.decoding.captions.streams import captions_of
from indexer.decoding.containers import format_of
from indexer.decoding.demuxer import Demuxer, Packet
from indexer.decoding.live.address import PIPE, Address
from indexer.decoding.live.backlog import POLL_SECONDS, Backlog
from indexer.decoding.live.connection import certificate_hint, connect, explain, has_an_end
from indexer.decoding.live.reception import Reception
from indexer.decoding.programs import list_choices
from indexer.decoding.refusals import RefusalError
from indexer.decoding.source import Source
from indexer.decoding.survey import UndecodableError

# Between tries, doubling from the first to the longest.
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 4.0
# A thread that waits on a silent source is left to its timeout.
_SECONDS_TO_STOP = 1.0
# More than the three segments with which HLS begins again after a drop.
_REMEMBERED_PACKETS = 4000
# A minute or two. A stream that gives no picture by then is encrypted.
_MOST_PACKETS_TO_A_PICTURE = 3000
# Playlists round the length of each segment.
_SLACK_SECONDS = 2.0


class Receiver:
    """Yields a `Reception` for each connection. Only a failure to make the first one is an error."""

    def __init__(
        self,
        address: Address,
        stop: threading.Event,
        notify: Callable[[str], None],
        *,
        program: int | None = None,
        fast: bool = False,
        captions: bool = False,
    ) -> None:
        self._address, self._stop, self._notify = address, stop, notify
        self._program, self._fast, self._captions = program, fast, captions
        self._events: queue.SimpleQueue[Reception | str | Exception | None] = queue.SimpleQueue()
        self._room = threading.Semaphore(2)
        self._closed = threading.Event()
        self._connections = 0
        self._recent: deque[tuple[int | None, int]] = deque(maxlen=_REMEMBERED_PACKETS)
        self.was_cut_short = False
        """Whether a source that has an end broke off before it."""
        self._thread = threading.Thread(target=self._run, name="framedex-receive", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._room.release()
        self._thread.join(_SECONDS_TO_STOP)

    def __iter__(self) -> Iterator[Reception]:
        while not self._is_stopped():
            try:
                event = self._events.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if event is None:
                return
            if isinstance(event, Exception):
                raise event
            if isinstance(event, str):
                self._notify(event)
            else:
                yield event
                self._room.release()

    def _is_stopped(self) -> bool:
        return self._stop.is_set() or self._closed.is_set()

    def _run(self) -> None:
        try:
            self._keep_connected()
            self._events.put(None)
        except Exception as error:
            self._events.put(error)

    def _keep_connected(self) -> None:
        pause, reported = _FIRST_PAUSE, None
        while not self._is_stopped():
            connections, began = self._connections, time.monotonic()
            try:
                with connect(self._address) as container:
                    cause = self._receive(container, began)
            except (av.FFmpegError, OSError, RefusalError) as error:
                cause = explain(error)
                if not self._connections:
                    raise RefusalError(cause + certificate_hint(self._address, error)) from None
            if cause is None:
                return
            if self._connections > connections:
                pause, reported = _FIRST_PAUSE, None
            if cause != reported:
                self._events.put(f"{cause}; reconnecting")
                reported = cause
            # A port that was listened on in vain must stay open.
            self._closed.wait(max(pause - (time.monotonic() - began), 0))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _receive(self, container: InputContainer, called_at: float) -> str | None:
        """Read until the connection ends. Returns why it dropped, or None if the source is over."""
        is_finite, is_hls = has_an_end(self._address, container), format_of(container) == "hls"
        if is_finite and self._connections:
            return None  # The broadcast has become a recording.
        is_download = is_finite and self._address.is_web
        size = (0 if is_hls else max(container.size or 0, 0)) if is_download else None
        backlog = Backlog(self._is_stopped, can_wait=is_download)
        choice = list_choices(container, self._program)[0]
        is_pipe = self._address.scheme == PIPE
        # A recording keeps its own times, and HLS comes in bursts that say nothing about lost time.
        now = None if is_hls or (is_finite and not is_pipe) else backlog.stream_time
        streams = captions_of(container, choice) if self._captions else ()
        demuxer = Demuxer(
            container, choice.video, captions=() if is_hls else streams, is_live=not is_finite, now=now
        )
        packets = self._unseen(demuxer.packets()) if is_hls else demuxer.packets()
        try:
            source = Source(
                demuxer,
                demuxer.parcels(packets),
                choice,
                fast=self._fast,
                patience=_MOST_PACKETS_TO_A_PICTURE,
                captions=streams,
            )
        except UndecodableError:
            if is_pipe and demuxer.format == "mov":
                raise RefusalError(
                    "an MP4 with its index at the end cannot be piped; name the file"
                ) from None
            raise
        info = source.describe(self._program)
        self._room.acquire()
        self._connections += 1
        self._events.put(
            Reception(
                source, info, backlog, None if is_hls and not is_finite else called_at, self._fast, size
            )
        )
        reached = self._pump(source, backlog)
        if self._is_stopped():
            return None
        if is_finite:
            # The length of a transport stream is a guess.
            claimed = 0 if demuxer.format == "mpegts" else info.duration or 0
            self.was_cut_short = demuxer.failure is not None or reached < claimed - _SLACK_SECONDS
            return None
        return explain(demuxer.failure) if demuxer.failure else "the stream stopped"

    def _pump(self, source: Source, backlog: Backlog) -> float:
        """Returns how many seconds of video came."""
        second, latest = source.demuxer.clock.second, source.survey.origin
        try:
            for parcel in source.parcels:
                if self._is_stopped():
                    break
                backlog.put(parcel, parcel[1].dts / second)
                latest = parcel[1].latest
        finally:
            backlog.complete()
        return (latest - source.survey.origin) / second

    def _unseen(self, packets: Iterator[Packet]) -> Iterator[Packet]:
        seen = set(self._recent)
        for packet in dropwhile(lambda packet: (packet.pts, packet.size) in seen, packets):
            self._recent.append((packet.pts, packet.size))
            yield packet
