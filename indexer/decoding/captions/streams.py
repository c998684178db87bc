"""Which of a container's streams hold captions."""

import re
from dataclasses import replace

from av.container import InputContainer
from av.stream import Stream

from indexer.decoding.captions.cc_data import CARRYING_CODECS
from indexer.decoding.captions.packets import CDP, IN_PICTURES, TELETEXT, CaptionStream
from indexer.decoding.captions.teletext_pages import read_announcement
from indexer.decoding.containers import format_of, summary_of
from indexer.decoding.programs import Choice, Program

# FFmpeg takes these for data, by their codec or their tag.
_DATA_CODECS = {"smpte_436m_anc": CDP, "c708": CDP, "stpp": "ttml", "dfxp": "ttml", "wvtt": "wvtt"}
_SUMMARY_LINE = re.compile(r"Stream #0:(\d+)\S*: (?:Subtitle|Data): (\w+)(?:.*? \((\w{4}) / 0x)?")


def captions_of(
    container: InputContainer, choice: Choice, path: str | None = None
) -> tuple[CaptionStream, ...]:
    """All that may hold captions for the chosen video stream, its own pictures included."""
    codec = container.streams[choice.video].codec_context.codec.canonical_name
    tracks = caption_streams(container, choice.program, path)
    if format_of(container) == "hls":
        # FFmpeg ignores the map from their times to the pictures', so they are only named and not read.
        tracks = tuple(replace(track, codec=f"{track.codec} in HLS") for track in tracks)
    return (IN_PICTURES, *tracks) if codec in CARRYING_CODECS else tracks


def caption_streams(
    container: InputContainer, program: Program | None, path: str | None = None
) -> tuple[CaptionStream, ...]:
    """Those of the programme, if there is one. Only a file can be searched for its teletext pages."""
    streams = [
        stream
        for stream in container.streams
        if stream.type in ("subtitle", "data") and (program is None or stream.index in program.streams)
    ]
    names = _codec_names(container) if any(stream.codec_context is None for stream in streams) else {}
    found = []
    for stream in streams:
        codec, tag = names.get(stream.index, ("unknown", ""))
        if stream.type == "subtitle":
            found.append(_describe(stream, codec, path if format_of(container) == "mpegts" else None))
        elif known := _DATA_CODECS.get(codec) or _DATA_CODECS.get(tag):
            found.append(_describe(stream, known, None))
    return tuple(found)


def _describe(stream: Stream, codec: str, path: str | None) -> CaptionStream:
    languages = tuple(filter(None, (stream.language or "").split(",")))
    if (context := stream.codec_context) is not None:
        return CaptionStream(stream.index, context.codec.canonical_name, languages, context.extradata or b"")
    announcement = read_announcement(path, stream.id) if path and codec == TELETEXT else None
    return CaptionStream(stream.index, codec, languages, pages=announcement.pages if announcement else ())


def _codec_names(container: InputContainer) -> dict[int, tuple[str, str]]:
    """PyAV names no codec that it cannot decode."""
    return {int(index): (codec, tag) for index, codec, tag in _SUMMARY_LINE.findall(summary_of(container))}
