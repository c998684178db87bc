"""Every format by its name, and the one way in to all of them."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from detection.plugins import Plugins
from indexer.errors import UsageError
from indexer.exports.contact_sheet import write_contact_sheet
from indexer.exports.edl import write_edl
from indexer.exports.google import write_google
from indexer.exports.jsonl import write_jsonl
from indexer.exports.rekognition import write_rekognition
from indexer.exports.selection import Selection
from indexer.exports.spreadsheet import write_csv
from indexer.exports.srt import write_srt
from indexer.exports.vtt import write_vtt
from storage.clocks import fold_clocks
from storage.hits import Hit
from storage.records import Kind
from storage.search.request import Search
from storage.store import Store
from storage.videos import Video

# In seconds. Subtitlers keep to about half of this.
_LONGEST_SUBTITLE = 15


@dataclass(frozen=True, slots=True)
class Format:
    write: Callable[[Selection], Iterator[str]]
    suffix: str
    media_type: str
    is_table: bool = False
    """A row a hit, in any order. The other formats go video by video, in the order of time."""
    holds_one_video: bool = False
    is_subtitles: bool = False
    needs_boxes: bool = False


JSONL = Format(write_jsonl, ".jsonl", "application/jsonl", is_table=True)
CSV = Format(write_csv, ".csv", "text/csv", is_table=True)
SRT = Format(write_srt, ".srt", "application/x-subrip", holds_one_video=True, is_subtitles=True)
VTT = Format(write_vtt, ".vtt", "text/vtt", holds_one_video=True, is_subtitles=True)
EDL = Format(write_edl, ".edl", "text/plain")
HTML = Format(write_contact_sheet, ".html", "text/html")
REKOGNITION = Format(
    write_rekognition, ".rekognition.json", "application/json", holds_one_video=True, needs_boxes=True
)
GOOGLE = Format(write_google, ".google.json", "application/json", needs_boxes=True)

FORMATS: Plugins[Format] = Plugins("exports", lambda plugin: isinstance(plugin, Format))


def format_named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise UsageError(f"the format {name!r} is none of {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def export_hits(store: Store, search: Search, format_name: str) -> Generator[str, None, None]:
    """The file piece by piece, to be written as UTF-8 with its line ends as they are.

    What the format cannot hold raises `UsageError` before the first piece.
    """
    chosen = format_named(format_name)
    is_burned_in = chosen.is_subtitles and _asks_for_region_alone(search)
    search = search_for(format_name, search)
    is_ranked = search.order.lower() == "relevance"
    with closing(store.stream(search)) as stream:
        hits: Iterable[Hit] = _of_one_video(stream, format_name) if chosen.holds_one_video else stream
        if chosen.is_subtitles and not search.query:
            hits = (hit for hit in fold_clocks(hits) if not hit.ticks)
        if is_burned_in:
            hits = filter(_may_be_subtitle, hits)
        if is_ranked and not chosen.is_table:
            hits = sorted(hits, key=lambda hit: (hit.video.id, hit.start))
        video = _named_video(store, search)
        title = title_of(search) or (video.name if video else "Text in video")
        yield from chosen.write(Selection(title, hits, lambda hit: _chips(store, hit), video))


def search_for(format_name: str, search: Search) -> Search:
    """Without captions for a format that needs boxes, and for subtitles unless captions are asked for."""
    chosen, kinds = format_named(format_name), search.filters().kinds
    if chosen.needs_boxes and (search.track or set(kinds) == {Kind.CAPTION}):
        raise UsageError(f"{format_name} describes text in the picture, and captions have no place there")
    if chosen.needs_boxes or (chosen.is_subtitles and not asks_for_captions(search)):
        return replace(search, kind=[kind for kind in kinds or Kind if kind != Kind.CAPTION])
    return search


def asks_for_captions(search: Search) -> bool:
    return bool(search.track) or Kind.CAPTION in search.filters().kinds


def title_of(search: Search) -> str:
    """What is sought, in words; empty for a search that only filters."""
    jersey = search.filters().jersey
    words = [search.query, "" if jersey is None else f"jersey {jersey}"]
    words.append(f"with {search.with_text}" if search.with_text else "")
    return " ".join(" ".join(words).split())


def _named_video(store: Store, search: Search) -> Video | None:
    if search.video_id is not None:
        return store.video(search.video_id)
    named = [video for pattern in search.filters().videos for video in store.videos(pattern, limit=2)]
    return named[0] if len(named) == 1 else None


def _asks_for_region_alone(search: Search) -> bool:
    return bool(search.region) and not (search.kind or search.query or search.jersey is not None)


def _may_be_subtitle(hit: Hit) -> bool:
    """The bottom of a picture also holds tickers, street signs and logos."""
    return hit.kind == Kind.OVERLAY and hit.end - hit.start <= _LONGEST_SUBTITLE


def _of_one_video(hits: Iterable[Hit], format_name: str) -> Iterator[Hit]:
    first = None
    for hit in hits:
        first = first or hit.video
        if hit.video.id != first.id:
            raise UsageError(
                f"{format_name} holds one video, and these hits are in several: "
                "name one video, or a folder as the output"
            )
        yield hit


def _chips(store: Store, hit: Hit) -> list[bytes]:
    found = (store.chips(line.id) for line in hit.lines or (hit,))
    return [chips.chip for chips in found if chips and chips.chip]
