"""JSON Lines, as `search --json` prints them."""

from collections.abc import Iterator

from indexer.exports.selection import Selection
from indexer.exports.text import as_json


def write_jsonl(selection: Selection) -> Iterator[str]:
    for hit in selection.hits:
        yield as_json(hit.to_json()) + "\n"
