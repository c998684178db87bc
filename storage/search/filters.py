"""A search's filters as tokens, as a choice of generations and as conditions on rows."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection, Select, select

from storage.hits import Hit
from storage.listing import is_video
from storage.records import Kind
from storage.schema import generations, sightings, videos
from storage.search.names import videos_named
from storage.search.request import Filters
from storage.text.tokens import Condition, all_of, any_of, colour_token, jersey_token, kind_token, track_token

_FIRST_PAGE, _ALL_AT_ONCE = 512, 2**31 - 1


def token_filter(filters: Filters) -> Condition:
    conditions: list[Condition] = []
    if filters.jersey is not None:
        conditions.append(jersey_token(filters.jersey) if filters.jersey else kind_token("jersey"))
    if filters.kinds:
        conditions.append(any_of(map(kind_token, filters.kinds)))
    if filters.colour:
        conditions.append(colour_token(filters.colour))
    if filters.track:
        conditions.append(track_token(filters.track))
    return all_of(conditions)


def passes_tokens(line: Hit, filters: Filters) -> bool:
    """What `token_filter` asks, of a line of a graphic in a search that names no track."""
    is_of_kind = filters.jersey is None and (not filters.kinds or line.kind in filters.kinds)
    return is_of_kind and filters.colour in (None, line.colour)


def chooses_videos(filters: Filters) -> bool:
    return bool(filters.videos) or (filters.video_id, filters.since, filters.until) != (None, None, None)


def chosen_generations(connection: Connection, filters: Filters) -> list[int]:
    """The oldest recording first."""
    return list(generations_by_date(connection, filters, is_lazy=False))


def generations_by_date(
    connection: Connection, filters: Filters, newest_first: bool = False, is_lazy: bool = True
) -> Iterator[int]:
    """Those that the filters choose, only as far as they are read."""
    chosen = select(generations.c.id, videos.c.id).join(videos).where(generations.c.is_shown)
    if filters.video_id is not None:
        chosen = chosen.where(is_video(filters.video_id))
    if filters.since is not None:
        chosen = chosen.where(generations.c.date + generations.c.position >= filters.since)
    if filters.until is not None:
        chosen = chosen.where(generations.c.date <= filters.until)
    order = generations.c.date, videos.c.path, videos.c.id
    chosen = chosen.order_by(*(each.desc() if newest_first else each for each in order))
    named = videos_named(connection, filters.videos) if filters.videos else None
    skipped, page = 0, _FIRST_PAGE if is_lazy else _ALL_AT_ONCE
    while True:
        rows = connection.execute(chosen.offset(skipped).limit(page)).all()
        yield from (generation for generation, video in rows if named is None or video in named)
        if len(rows) < page:
            return
        skipped, page = skipped + page, page * 8


def shown_generations(connection: Connection) -> Sequence[int]:
    return connection.scalars(select(generations.c.id).where(generations.c.is_shown)).all()


def passing_rows(filters: Filters) -> Select[int] | None:
    """The ids of the sightings that pass the filters for which no token stands. None if there are none."""
    row, video = sightings, generations
    conditions = []
    if filters.start is not None:
        conditions.append(row.c.end_time > filters.start)
    if filters.end is not None:
        conditions.append(row.c.start_time <= filters.end)
    if filters.since is not None:
        conditions.append(video.c.date + row.c.end_time > filters.since)
    if filters.until is not None:
        conditions.append(video.c.date + row.c.start_time <= filters.until)
    if filters.min_confidence:
        conditions.append(row.c.confidence >= filters.min_confidence)
    if region := filters.region:
        across, down = (video.c.width, video.c.height) if region.is_fractional else (1, 1)
        right, bottom = region.x + region.width, region.y + region.height
        conditions.append(row.c.kind != Kind.CAPTION.value)
        conditions.append((row.c.x + row.c.width * 0.5).between(region.x * across, right * across))
        conditions.append((row.c.y + row.c.height * 0.5).between(region.y * down, bottom * down))
    if not conditions:
        return None
    return select(row.c.id).join_from(row, video).where(*conditions)
