"""Writing one batch of sightings, with their chips, tokens, words and screens."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from storage.errors import StorageError
from storage.records import GRAPHIC_KINDS, Kind, Sighting
from storage.rows import row_of, sighting_fields
from storage.schema import IS_PROVISIONAL, chips, generations, id_range, screens, sighting_tokens, sightings
from storage.text.folding import Folded
from storage.text.index import SCREENS, add_tokens, drop_tokens
from storage.text.tokens import tokens_of, track_tokens
from storage.text.vocabulary import add_words
from storage.writing.screens import write_screens
from storage.writing.sequels import sequels
from storage.writing.wraps import partner_starts, wraps

_Row = dict[str, Any]

# Seconds between the starts of two cues that may still follow each other.
_CUE_REACH = 65.0


class Batch:
    """Adds finished sightings to a generation and replaces its provisional ones.

    A provisional row that comes again keeps its id, so that a link to it goes on working, and its tokens.
    """

    def __init__(self, connection: Connection, generation: int) -> None:
        self._connection = connection
        self._generation = generation
        self._is_own = sightings.c.generation_id == generation
        self._new: dict[int, _Row] = {}
        self._changed: dict[int, _Row] = {}
        self._retokenized: set[int] = set()
        self._images: dict[int, Sighting] = {}

    def write(self, finished: Sequence[Sighting], provisional: Sequence[Sighting]) -> None:
        counters = select(generations.c.next_serial).where(generations.c.id == self._generation)
        serial = self._connection.execute(counters).scalar_one()
        free_ids = id_range(self._generation)[serial:]
        if len(free_ids) < len(finished) + len(provisional):
            raise StorageError("the recording has as many sightings as one can hold")
        earlier = self._select(IS_PROVISIONAL)
        gone = self._sort_out(finished, provisional, earlier, free_ids)
        self._delete(gone)
        self._link_lines()
        self._link_cues()
        self._store_rows()
        self._store_chips()
        self._store_tokens()
        self._store_screens(earlier)
        count = generations.c.sighting_count + (len(self._new) - len(gone))
        self._connection.execute(
            update(generations)
            .where(generations.c.id == self._generation)
            .values(next_serial=serial + len(self._new), sighting_count=count)
        )

    def _sort_out(
        self,
        finished: Sequence[Sighting],
        provisional: Sequence[Sighting],
        stored: dict[int, _Row],
        ids: range,
    ) -> list[int]:
        """Tells new rows from changed ones, and returns the provisional ones that did not come again."""
        earlier: dict[tuple[object, ...], list[_Row]] = {}
        for row in stored.values():
            earlier.setdefault(_identity(row), []).append(row)
        for at, sighting in enumerate((*finished, *provisional)):
            row = row_of(sighting) | {
                "generation_id": self._generation,
                "is_provisional": at >= len(finished),
            }
            if same := earlier.get(_identity(row)):
                row = same.pop(0) | row
                self._changed[row["id"]] = row
            else:
                row |= {"id": ids[len(self._new)], "lines_below": None}
                self._new[row["id"]] = row
            if row["id"] in self._new or not row["is_provisional"]:
                self._images[row["id"]] = sighting
        return [row["id"] for rows in earlier.values() for row in rows]

    def _select(self, *conditions: Any) -> dict[int, _Row]:
        rows = self._connection.execute(select(sightings).where(self._is_own, *conditions)).mappings()
        return {row["id"]: dict(row) for row in sorted(rows, key=lambda row: row["id"])}

    def _delete(self, ids: list[int]) -> None:
        if ids:
            drop_tokens(self._connection, sighting_tokens.c.id.in_(ids))
            SCREENS.drop(self._connection, screens.c.id.in_(ids))
            self._connection.execute(delete(chips).where(chips.c.id.in_(ids)))
            self._connection.execute(delete(sightings).where(sightings.c.id.in_(ids)))

    def _link_lines(self) -> None:
        """Looks for a line's neighbours when it appears, and again when its end is known."""
        lines = {each: line for each, line in self._images.items() if line.kind in GRAPHIC_KINDS}
        if not lines:
            return
        earliest, latest = zip(*map(partner_starts, lines.values()), strict=True)
        nearby = self._select(
            sightings.c.start_time.between(float(min(earliest)), float(max(latest))),
            sightings.c.end_time > float(min(line.start for line in lines.values())),
        )
        nearby |= self._changed
        known = {each: Sighting(**sighting_fields(row)) for each, row in nearby.items()}
        for upper, lower in wraps(lines, known):
            row = self._new.get(upper) or nearby[upper]
            if lower not in (below := row["lines_below"] or []):
                row["lines_below"] = [*below, lower]
                if upper not in self._new:
                    self._changed[upper] = row
                    self._retokenized.add(upper)

    def _link_cues(self) -> None:
        """Makes each caption lead on to the next of its track, around those that are new."""
        cues = {each: row for each, row in self._new.items() if row["kind"] == Kind.CAPTION}
        if not cues:
            return
        starts = [row["start_time"] for row in cues.values()]
        nearby = self._select(
            sightings.c.track.in_({row["track"] for row in cues.values()}),
            sightings.c.start_time.between(min(starts) - _CUE_REACH, max(starts) + _CUE_REACH),
        )
        rows = {each: self._changed.get(each, row) for each, row in nearby.items()} | cues
        for earlier, later in sequels(rows):
            if rows[earlier]["lines_below"] != [later]:
                rows[earlier]["lines_below"] = [later]
                if earlier not in self._new:
                    self._changed[earlier] = rows[earlier]
                    self._retokenized.add(earlier)

    def _store_rows(self) -> None:
        if self._new:
            self._connection.execute(insert(sightings), list(self._new.values()))
        if self._changed:
            rows = [{"row": each} | row for each, row in self._changed.items()]
            for row in rows:
                del row["id"], row["generation_id"]
            self._connection.execute(update(sightings).where(sightings.c.id == bindparam("row")), rows)

    def _store_chips(self) -> None:
        rows = [
            {"id": each, "chip": sighting.chip, "binarized_chip": sighting.binarized_chip}
            for each, sighting in self._images.items()
            if sighting.chip or sighting.binarized_chip
        ]
        if replaced := [row["id"] for row in rows if row["id"] in self._changed]:
            self._connection.execute(delete(chips).where(chips.c.id.in_(replaced)))
        if rows:
            self._connection.execute(insert(chips), rows)

    def _store_tokens(self) -> None:
        rows = self._new | {each: self._changed[each] for each in self._retokenized}
        below = {each for row in rows.values() for each in row["lines_below"] or ()} - rows.keys()
        stored = self._select(sightings.c.id.in_(below)) if below else {}
        lines = {each: Folded(row["text"]) for each, row in (stored | rows).items()}
        tokens = {}
        for each, row in rows.items():
            keys_below = [lines[lower].key for lower in row["lines_below"] or () if lower in lines]
            of_track = track_tokens(row["track"], row["language"])
            tokens[each] = tokens_of(lines[each], row["kind"], row["colour_name"], keys_below, of_track)
        if self._retokenized:
            drop_tokens(self._connection, sighting_tokens.c.id.in_(self._retokenized))
        add_tokens(self._connection, tokens)
        add_words(self._connection, (word for each in self._new for word in lines[each].words))

    def _store_screens(self, earlier: dict[int, _Row]) -> None:
        """From the first moment at which other lines are on screen than before."""
        moments = [
            _first_difference(row, self._changed.get(each))
            for each, row in (earlier | self._new).items()
            if row["kind"] in GRAPHIC_KINDS
        ]
        if moments:
            write_screens(self._connection, self._generation, min(moments))


def _first_difference(row: _Row, changed: _Row | None) -> float:
    """A row that is new or gone has no changed form."""
    has_same_start = changed is not None and changed["start_time"] == row["start_time"]
    column = "end_time" if has_same_start else "start_time"
    return float(min(row[column], (changed or row)[column]))


def _identity(row: _Row) -> tuple[object, ...]:
    return row["kind"], row["first_frame"], row["text"], row["colour_name"], row["track"]
