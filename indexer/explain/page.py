"""The page that shows a trace: one file, with its script, its style and its pictures inside."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable
from importlib.resources import files
from itertools import islice
from string import Template

from indexer.explain.recorder import Recorder

# A browser would struggle with more.
_MOST_EVENTS = 250_000


def page_of(name: str, events: Iterable[str], recorder: Recorder) -> str:
    """`events` are the trace's lines."""
    shown = [json.loads(line) for line in islice(events, _MOST_EVENTS + 1)]
    trace = {
        "size": recorder.size,
        "end": recorder.end,
        "isCut": len(shown) > _MOST_EVENTS,
        "events": shown,
        "pictures": [(time, base64.b64encode(jpeg).decode()) for time, jpeg in recorder.pictures],
    }
    style, script = _part("page.css"), _part("page.js")
    return Template(_part("page.html")).substitute(
        name=html.escape(name.encode(errors="replace").decode()),
        # No text can then close the element that holds it.
        trace=json.dumps(trace, separators=(",", ":")).replace("<", "\\u003c"),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _part(name: str) -> str:
    return files("indexer.explain").joinpath(name).read_text(encoding="utf-8")
