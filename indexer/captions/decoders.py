"""The decoders for each caption stream, and the names of their tracks."""

from collections.abc import Sequence

from detection.recognizers import Recognizer
from indexer.captions.bitmaps.decoder import BITMAP_CODECS, BitmapDecoder
from indexer.captions.closed import ClosedCaptionDecoder
from indexer.captions.cues import CueDecoder, Track
from indexer.captions.languages import language_tag
from indexer.captions.teletext.decoder import TeletextDecoder
from indexer.captions.text.decoder import TEXT_CODECS, TextDecoder
from indexer.decoding.captions.packets import CDP, CEA_608, TELETEXT, CaptionStream

# FFmpeg's extradata for DVB subtitles has this many bytes for each language.
_DVB_PAGE_BYTES = 5


def stream_name(stream: CaptionStream) -> str:
    return "the pictures" if stream.index is None else f"stream {stream.index}"


def decoders_for(
    stream: CaptionStream, streams: Sequence[CaptionStream], recognizer: Recognizer
) -> list[CueDecoder]:
    """Empty for a format that cannot be decoded. `streams` are all those of the recording."""
    name, languages = stream_name(stream), [language_tag(code) for code in stream.languages]
    language = languages[0] if len(set(languages)) == 1 else None
    if stream.codec in (CEA_608, CDP):
        return [ClosedCaptionDecoder("" if stream.index is None else f"{name} ", language)]
    if stream.codec == TELETEXT:
        is_first = stream == next(each for each in streams if each.codec == TELETEXT)
        pages = {page: language_tag(code) for page, code in stream.pages}
        return [TeletextDecoder(pages, "" if is_first else f"{name} ", language)]
    if stream.codec in TEXT_CODECS:
        return [TextDecoder(stream.codec, Track(name, language))]
    if stream.codec == "dvb_subtitle":
        return _dvb_decoders(stream, languages, recognizer)
    if stream.codec in BITMAP_CODECS:
        return [BitmapDecoder(stream.codec, stream.extradata, Track(name, language), recognizer)]
    return []


def _dvb_decoders(
    stream: CaptionStream, languages: list[str | None], recognizer: Recognizer
) -> list[CueDecoder]:
    """One stream may carry a page for each of several languages."""
    name, extradata = stream_name(stream), stream.extradata
    entries = (
        extradata[start : start + _DVB_PAGE_BYTES] for start in range(0, len(extradata), _DVB_PAGE_BYTES)
    )
    pages = {
        int.from_bytes(entry[:2]): (entry, spoken) for entry, spoken in zip(entries, languages, strict=False)
    }
    if len(pages) < 2:
        # Without extradata every page is read. Remuxers often announce another page than the one they send.
        return [BitmapDecoder(stream.codec, b"", Track(name, next(iter(languages), None)), recognizer)]
    return [
        BitmapDecoder(stream.codec, entry, Track(f"{name} page {page}", spoken), recognizer)
        for page, (entry, spoken) in pages.items()
    ]
