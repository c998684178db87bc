"""A sighting as a row of its table, and back."""

from typing import Any

from sqlalchemy import Connection, RowMapping, Select, select

from storage.colours import colour_name
from storage.database.database import older_format
from storage.records import Kind, Sighting, Waypoint
from storage.schema import as_of, sightings
from storage.text.folding import storable


def select_sightings(connection: Connection) -> Select[Any]:
    """Whole rows, also from an index that cannot be upgraded."""
    return select(*as_of(older_format(connection), sightings.c))


def row_of(sighting: Sighting) -> dict[str, Any]:
    """Converts each number, because trackers hand over NumPy's."""
    x, y, width, height = map(int, sighting.box)
    colour = sighting.background_colour if sighting.kind == Kind.JERSEY else sighting.text_colour
    return {
        "text": storable(sighting.text),
        "kind": str(sighting.kind),
        "start_time": float(sighting.start),
        "end_time": float(sighting.end),
        "best_time": float(sighting.best_time),
        "first_frame": int(sighting.first_frame),
        "last_frame": int(sighting.last_frame),
        "x": x,
        "y": y,
        "width": width,
        "height": height,
        "confidence": float(sighting.confidence),
        "text_colour": sighting.text_colour,
        "background_colour": sighting.background_colour,
        "colour_name": colour_name(colour) if colour else None,
        "path": [[round(float(time), 3), *map(int, box)] for time, *box in sighting.path] or None,
        "track": sighting.track,
        "language": sighting.language,
        "line_breaks": list(sighting.line_breaks) or None,
    }


def sighting_fields(row: RowMapping | dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Sighting`, but for its images."""
    return {
        "text": row["text"],
        "kind": Kind(row["kind"]),
        "start": row["start_time"],
        "end": row["end_time"],
        "best_time": row["best_time"],
        "first_frame": row["first_frame"],
        "last_frame": row["last_frame"],
        "box": (row["x"], row["y"], row["width"], row["height"]),
        "confidence": row["confidence"],
        "text_colour": row["text_colour"],
        "background_colour": row["background_colour"],
        "path": tuple(Waypoint(*point) for point in row["path"] or ()),
        "track": row["track"],
        "language": row["language"],
        "line_breaks": tuple(row["line_breaks"] or ()),
    }
