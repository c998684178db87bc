"""Which of a container's streams to read."""

import re
from dataclasses import dataclass, field

from av.container import InputContainer
from av.stream import Disposition
from av.video.stream import VideoStream

from indexer.decoding.containers import format_of, summary_of
from indexer.decoding.refusals import AUDIO_ONLY, PicturelessError

IMAGE_CODECS = {"mjpeg", "png", "apng", "bmp", "gif", "tiff", "webp"}


@dataclass(slots=True)
class Program:
    number: int
    name: str = ""
    streams: list[int] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.number} ({self.name})" if self.name else str(self.number)


@dataclass(frozen=True, slots=True)
class Choice:
    """A video stream, with the sound that belongs to it. Streams go by their index in the container."""

    video: int
    audio: int | None
    program: Program | None
    programs: tuple[Program, ...]

    @property
    def notice(self) -> str | None:
        others = ", ".join(str(other) for other in self.programs if other is not self.program)
        if not (self.program and others):
            return None
        return f"chose programme {self.program}; --program picks another: {others}"


def list_choices(container: InputContainer, wanted: int | None) -> list[Choice]:
    """The video streams worth trying, best first: of the first programme, the largest moving picture."""
    videos = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
    if not videos:
        raise PicturelessError(AUDIO_ONLY if container.streams.audio else "it has no video stream")
    programs: tuple[Program, ...] = ()
    if format_of(container) == "mpegts" and (len(videos) > 1 or wanted is not None):
        programs = tuple(p for p in read_programs(container) if any(s.index in p.streams for s in videos))
    # Other containers have nothing to choose, so one --program can serve a mixed archive.
    if wanted is not None and programs:
        videos = [s for s in videos if any(p.number == wanted and s.index in p.streams for p in programs)]
        if not videos:
            raise PicturelessError(
                f"no programme {wanted} with video; it has {', '.join(map(str, programs))}"
            )
    videos = [s for s in videos if s.codec_context is not None]
    if not videos:
        raise PicturelessError("its video codec is unknown or not supported")
    choices = []
    for video in sorted(videos, key=_merit, reverse=True):
        program = next((p for p in programs if video.index in p.streams and wanted in (None, p.number)), None)
        sounds = (
            s.index
            for s in container.streams.audio
            if s.codec_context is not None and (program is None or s.index in program.streams)
        )
        choices.append(Choice(video.index, next(sounds, None), program, programs))
    # Streams of no known size are encrypted, or off the air.
    blank = {stream.index for stream in videos if not stream.codec_context.width}
    places = {program.number: place for place, program in enumerate(programs)}
    return sorted(
        choices, key=lambda c: (c.video in blank, places[c.program.number] if c.program else len(places))
    )


def _merit(stream: VideoStream) -> tuple[bool, bool, int]:
    codec = stream.codec_context
    may_be_cover = stream.frames == 1 or (not stream.frames and codec.name in IMAGE_CODECS)
    return not may_be_cover, bool(stream.disposition & Disposition.default), codec.width * codec.height


def read_programs(container: InputContainer) -> list[Program]:
    """PyAV 18 shows programmes only in FFmpeg's summary."""
    programs: list[Program] = []
    for line in summary_of(container).partition("\n  No Program")[0].splitlines():
        if found := re.match(r"  Program (\d+)", line):
            programs.append(Program(int(found[1])))
        elif programs and (found := re.match(r" +service_name *: (.*)", line)):
            programs[-1].name = "".join(filter(str.isprintable, found[1])).strip()
        elif programs and (found := re.match(r" +Stream #0:(\d+)", line)):
            programs[-1].streams.append(int(found[1]))
    return programs
