"""CSV that Excel opens with every text as it was on screen."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from indexer.exports.selection import Selection, metadata_of
from indexer.exports.text import one_line
from indexer.exports.timecode import source_timecode
from storage.hits import Hit

_COLUMNS = (
    *("video", "text", "start", "end", "timecode", "seen_at", "kind", "confidence", "colour"),
    *("x", "y", "width", "height", "id"),
)
# Without it, Excel reads the file in the system's legacy code page.
BYTE_ORDER_MARK = "\ufeff"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*+"
# The marks that begin a formula, also in their East Asian width, and the apostrophe that disarms them.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠']")
# Excel would make 7 of 07, a date of the score 10-12, and 100000 of 1E5.
_CONVERTED = re.compile(rf"(?=.*\d)(?:[\d\s.,:/()%$€£-]|(?<=\d)e[+]?(?=\d)|[ap]m\b|{_MONTH})+", re.IGNORECASE)
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d{0,10}")


def write_csv(selection: Selection) -> Iterator[str]:
    yield BYTE_ORDER_MARK + csv_line(_COLUMNS)
    for hit in selection.hits:
        yield csv_line(_cells(hit))


def _cells(hit: Hit) -> Sequence[object]:
    return (
        as_text(hit.video.path),
        as_text(hit.text),
        f"{hit.start:.3f}",
        f"{hit.end:.3f}",
        source_timecode(metadata_of(hit.video), hit.start),
        f"{hit.seen_at:%Y-%m-%d %H:%M:%S}" if hit.seen_at else "",
        hit.kind.value,
        f"{hit.confidence:.3f}",
        hit.colour,
        *hit.box,
        hit.id,
    )


def as_text(text: str) -> str:
    text = one_line(text)
    is_altered = _FORMULA.match(text) or (_CONVERTED.fullmatch(text) and not _PLAIN_NUMBER.fullmatch(text))
    return f"'{text}" if is_altered else text


def csv_line(cells: Sequence[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()
