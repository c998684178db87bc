"""Finding the sightings that are on screen during a stretch of one video, through the indexes of times."""

from sqlalchemy import ColumnElement, FromClause, literal_column

from storage.schema import LASTING_SECONDS


def shown_between(
    rows: FromClause, start: ColumnElement[float], end: ColumnElement[float]
) -> tuple[ColumnElement[bool], ColumnElement[bool]]:
    """Two conditions, for a statement each: the rows that began lately, and those that began long before."""
    lately, stays = start - (LASTING_SECONDS + 1), rows.c.end_time > start
    # Spelt as in the partial index, and the sum keeps the planner from the index of starts.
    is_lasting = rows.c.end_time - rows.c.start_time > literal_column(str(LASTING_SECONDS))
    return (
        stays & (rows.c.start_time >= lately) & (rows.c.start_time < end),
        stays & is_lasting & (rows.c.start_time + 0 < lately),
    )
