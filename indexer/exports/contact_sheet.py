"""One HTML file with the chip of every hit, which needs no server, script or other file."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from detection.scripts.bidi import runs_leftwards
from indexer.exports.selection import Selection, metadata_of
from indexer.exports.text import clock, one_line
from indexer.exports.timecode import source_timecode
from storage.hits import Hit

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; }
body { max-width: 1400px; margin: auto; padding: 24px; font: 14px/1.45 system-ui, sans-serif; }
h1, h2, figcaption, .about { overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 28px 0 0; font-size: 17px; break-after: avoid; }
.about { margin: 0; font-size: 12px; font-variant-numeric: tabular-nums; opacity: 0.7; }
.sheet { display: grid; grid-template-columns: repeat(auto-fill, minmax(250px, 1fr)); gap: 12px; }
.about + .sheet { margin-top: 12px; }
figure { margin: 0; overflow: hidden; border: 1px solid #8884; border-radius: 8px; break-inside: avoid; }
.chips:empty { display: none; }
.chips { display: grid; place-content: center; min-height: 64px; padding: 8px; background: #14171f; }
img { max-width: 100%; max-height: 64px; }
figcaption { padding: 8px 10px; }
mark { background: #ffd43b; color: #14171f; }
* { print-color-adjust: exact; }
"""


def write_contact_sheet(selection: Selection) -> Iterator[str]:
    title = _escaped(selection.title)
    yield (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
    )
    for video, hits in selection.by_video():
        yield f'<h2>{_escaped(video.name)}</h2>\n<p class="about">{_escaped(video.path)}</p>\n'
        yield '<div class="sheet">\n'
        yield from (_figure(hit, selection) for hit in hits)
        yield "</div>\n"
    yield "</body>\n</html>\n"


def _figure(hit: Hit, selection: Selection) -> str:
    chips = "".join(
        f'<img alt="" src="data:image/jpeg;base64,{b64encode(chip).decode()}">'
        for chip in selection.chip_of(hit)
    )
    metadata = metadata_of(hit.video)
    facts = [f"{clock(hit.start)} – {clock(hit.end)}", hit.kind.value]
    if metadata.timecode:
        facts.append(f"source {source_timecode(metadata, hit.start)}")
    direction = "rtl" if runs_leftwards(hit.text) else "ltr"
    return (
        f'<figure><div class="chips">{chips}</div><figcaption><b dir="{direction}">{_highlighted(hit)}</b>'
        f'<p class="about">{" · ".join(facts)}</p></figcaption></figure>\n'
    )


def _highlighted(hit: Hit) -> str:
    parts, done = [], 0
    for start, end in hit.spans:
        parts += [_escaped(hit.text[done:start]), f"<mark>{_escaped(hit.text[start:end])}</mark>"]
        done = end
    return "".join(parts) + _escaped(hit.text[done:])


def _escaped(text: str) -> str:
    return escape(one_line(text))
