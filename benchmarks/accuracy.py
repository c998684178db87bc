"""Scoring a tool's rows against the text that a video is known to show."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from detection.geometry import Box
from indexer.tracking.texts import key

Row = Mapping[str, Any]
"""`text`, `start`, `end` and `box`; a true line also has its `kind`."""

# One frame at 25 a second, and rounding.
_ON_TIME_SECONDS = 0.042


def tally(truth: Iterable[Row], rows: Iterable[Row]) -> Counter[str]:
    """A true line is found by one row with exactly its letters and digits, there and then."""
    unmatched = list(rows)
    counts = Counter(rows=len(unmatched))
    for line in truth:
        counts[f"{line['kind']} lines"] += 1
        if row := next((row for row in unmatched if _matches(row, line)), None):
            unmatched.remove(row)
            counts[f"{line['kind']} found"] += 1
            error = max(abs(row["start"] - line["start"]), abs(row["end"] - line["end"]))
            counts["on time"] += line["kind"] == "overlay" and error <= _ON_TIME_SECONDS + line.get("fade", 0)
    counts["spare rows"] = len(unmatched)
    return counts


def shares(counts: Counter[str]) -> dict[str, float]:
    kinds = [name.removesuffix(" lines") for name in counts if name.endswith(" lines")]
    figures = {f"{kind}_found": counts[f"{kind} found"] / counts[f"{kind} lines"] for kind in kinds}
    figures["overlay_on_time"] = counts["on time"] / max(counts["overlay found"], 1)
    figures["precision"] = 1 - counts["spare rows"] / max(counts["rows"], 1)
    return {name: round(share, 3) for name, share in figures.items()}


def _matches(row: Row, line: Row) -> bool:
    if key(row["text"]) != key(line["text"]):
        return False
    shared = min(row["end"], line["end"]) - max(row["start"], line["start"])
    if line["kind"] != "overlay":
        return bool(shared > 0)
    return shared >= (line["end"] - line["start"]) / 2 and Box(*row["box"]).iou(Box(*line["box"])) > 0.2
