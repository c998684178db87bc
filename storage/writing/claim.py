"""One worker's sole right to index one video."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from typing import Any, Self

from sqlalchemy import Connection, RowMapping, case, func, insert, select, update

from storage.database.database import Database, now
from storage.dates import dating_of
from storage.errors import ClaimLostError, StorageError
from storage.records import Sighting
from storage.rows import sighting_fields
from storage.schema import IS_PROVISIONAL, chips, generations, sightings, videos
from storage.text.folding import storable
from storage.videos import (
    DateSource,
    FileStamp,
    Json,
    Metadata,
    State,
    SubtitleFile,
    Video,
    subtitle_files_in,
)
from storage.writing.batch import Batch
from storage.writing.removal import remove_generations, remove_track


class Claim:
    """Call `begin`, `save` any number of times, then `finish` or `fail`. Leaving a `with` releases it.

    Each call is one transaction that first proves the claim, so a worker that was given up for dead gets
    `ClaimLostError` and writes nothing.
    """

    def __init__(self, database: Database, video: Video, token: str) -> None:
        self.video = video
        """As it was when claimed, which may be later than when it was listed."""
        self._database = database
        self._is_held = (videos.c.id == video.id) & (videos.c.claim_token == token)
        self._of_video = generations.c.video_id == video.id
        self._begun: int | None = None
        self._attempts = video.attempts
        self._is_over = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # A claim that cannot be given back lapses with its owner, and this must not hide the first error.
        with suppress(StorageError):
            self.release()

    def begin(
        self,
        file: FileStamp | None,
        settings: Json,
        metadata: Metadata,
        *,
        restart: bool = False,
        engine: int = 1,
    ) -> Json | None:
        """Returns the checkpoint of an interrupted pass over the same content with the same settings.

        Otherwise a new generation begins. It is searchable at once unless an older one is, which stays
        until `finish`. A generation that is resumed keeps the version of the engine that began it.
        """
        identity = {"fingerprint": file.fingerprint if file else None, "settings": _as_stored(settings)}
        is_unfinished = generations.c.finished_at.is_(None)
        attempt = self._attempt(file, settings)
        self._attempts = attempt.get("attempts", self._attempts)
        with self._holding(state=State.INDEXING, is_missing=False, **attempt) as connection:
            latest = (
                select(generations).where(self._of_video, is_unfinished).order_by(generations.c.id.desc())
            )
            earlier = connection.execute(latest.limit(1)).mappings().first()
            if earlier and not restart and _is_same_pass(earlier, identity):
                self._begun = earlier["id"]
                checkpoint: Json | None = earlier["checkpoint"]
                return checkpoint
            is_replaceable = ~generations.c.is_shown | (is_unfinished & (generations.c.sighting_count == 0))
            remove_generations(connection, self._of_video, is_replaceable)
            is_first = connection.scalar(select(generations.c.id).where(self._of_video)) is None
            dating = dating_of(self.video, file, metadata, now(connection))
            values = _columns(metadata) | dating._asdict() | identity | {"engine": engine}
            values |= {"video_id": self.video.id, "position": 0, "sighting_count": 0, "next_serial": 0}
            created = insert(generations).values(is_shown=is_first, **values).returning(generations.c.id)
            self._begun = connection.execute(created).scalar_one()
        return None

    def save(
        self,
        finished: Sequence[Sighting],
        provisional: Sequence[Sighting] = (),
        *,
        position: float,
        checkpoint: Json | None = None,
    ) -> None:
        """Adds `finished`, and puts `provisional` in the place of the sightings that were still on screen."""
        with self._holding() as connection:
            Batch(connection, self._generation).write(finished, provisional)
            self._update_generation(connection, position=float(position), checkpoint=checkpoint)

    def checkpoint(self) -> Json | None:
        """As last saved. It tells whether a `save` whose connection was lost came through."""
        with self._holding() as connection:
            saved = select(generations.c.checkpoint).where(generations.c.id == self._generation)
            checkpoint: Json | None = connection.scalar(saved)
            return checkpoint

    def provisional(self) -> list[Sighting]:
        """As last saved, with their chips."""
        return self._read(IS_PROVISIONAL)

    def finished_after(self, time: float) -> list[Sighting]:
        """The finished sightings that end after that time, with their chips."""
        return self._read(~sightings.c.is_provisional, sightings.c.end_time > time)

    def subtitle_files(self) -> dict[str, SubtitleFile]:
        """Of the generation that was begun, or else of the one that is shown."""
        with self._holding() as connection:
            return self._subtitle_files(connection)[1]

    def save_subtitle_file(
        self, name: str, file: SubtitleFile | None, cues: Sequence[Sighting] | None
    ) -> None:
        """Puts the cues in the place of that file's track. None forgets the file, or keeps its old cues.

        It needs no `begin` for a video that is indexed already. After one, no sighting may be provisional.
        """
        with self._holding() as connection:
            generation, files = self._subtitle_files(connection)
            if cues is not None:
                remove_track(connection, generation, name)
                Batch(connection, generation).write(cues, ())
            files = {other: each for other, each in sorted((files | {name: file}).items()) if each}
            # A watch looks for new rows only in generations that were finished lately.
            finished = {"finished_at": now(connection)} if self._begun is None else {}
            own = update(generations).where(generations.c.id == generation)
            connection.execute(own.values(subtitle_files=files, **finished))

    def heartbeat(self) -> None:
        """A sign of life, as every other call is. It may come from another thread."""
        with self._holding():
            pass

    def finish(self, *, duration: float | None = None, warnings: Sequence[str] = ()) -> None:
        """Puts the new generation in the place of the old one, and gives the claim back."""
        with self._ending(state=State.DONE, error=None, attempts=0) as connection:
            remove_generations(connection, self._of_video, generations.c.id != self._generation)
            still_open = update(sightings).where(
                sightings.c.generation_id == self._generation, IS_PROVISIONAL
            )
            connection.execute(still_open.values(is_provisional=False))
            length = {} if duration is None else _length_columns(float(duration))
            self._update_generation(
                connection,
                is_shown=True,
                finished_at=now(connection),
                checkpoint=None,
                warnings=list(warnings),
                **length,
            )

    def fail(
        self,
        cause: str,
        file: FileStamp | None = None,
        settings: Json | None = None,
        *,
        most_attempts: int | None = None,
    ) -> None:
        """Counts an attempt, keeps what was saved, and gives the claim back.

        Name the file and the settings if the failure came before `begin`. The count stops at `most_attempts`.
        """
        values = self._attempt(file, settings) if self._begun is None else {}
        # Nobody else changes the count while the claim holds.
        attempts = values.get("attempts", self._attempts) + 1
        values["attempts"] = min(attempts, most_attempts or attempts)
        with self._ending(state=State.FAILED, error=cause, **values):
            pass

    def release(self) -> None:
        """Gives the claim back, and keeps what was saved for the next worker."""
        if not self._is_over:
            was_begun = self._begun is not None or self.video.state == State.INDEXING
            with self._ending(state=State.WAITING if was_begun else self.video.state):
                pass

    @property
    def _generation(self) -> int:
        if self._begun is None:
            raise RuntimeError("call begin() first")
        return self._begun

    def _attempt(self, file: FileStamp | None, settings: Json | None) -> dict[str, Any]:
        """The columns that say what is attempted. Other content or settings get a fresh count of failures."""
        values: dict[str, Any] = file._asdict() if file else {}
        if settings is not None:
            values["settings"] = _as_stored(settings)
        # By size and time alone, since a file that hangs its reader has no fingerprint.
        is_changed = file is not None and file[:2] != (self.video.file or ())[:2]
        if is_changed or values.get("settings") not in (None, self.video.settings):
            values["attempts"] = 0
        return values

    @contextmanager
    def _holding(self, **values: Any) -> Iterator[Connection]:
        with self._database.writing() as connection:
            proof = update(videos).where(self._is_held).values(heartbeat=now(connection), **values)
            if not connection.execute(proof).rowcount:
                raise ClaimLostError(f"{self.video.path}: another run has taken it over or removed it")
            yield connection

    @contextmanager
    def _ending(self, **values: Any) -> Iterator[Connection]:
        with self._holding(claim_token=None, claim_owner=None, **values) as connection:
            yield connection
        self._is_over = True

    def _subtitle_files(self, connection: Connection) -> tuple[int, dict[str, SubtitleFile]]:
        which = generations.c.is_shown if self._begun is None else generations.c.id == self._begun
        found = select(generations.c.id, generations.c.subtitle_files).where(self._of_video, which)
        generation, stored = connection.execute(found).one()
        return generation, subtitle_files_in(stored)

    def _update_generation(self, connection: Connection, **values: Any) -> None:
        connection.execute(update(generations).where(generations.c.id == self._generation).values(**values))

    def _read(self, *conditions: Any) -> list[Sighting]:
        found = (
            select(sightings, chips.c.chip, chips.c.binarized_chip)
            .outerjoin(chips)
            .where(sightings.c.generation_id == self._generation, *conditions)
            .order_by(sightings.c.start_time, sightings.c.id)
        )
        with self._database.reading() as connection:
            return [
                Sighting(
                    **sighting_fields(row),
                    chip=row["chip"] or b"",
                    binarized_chip=row["binarized_chip"] or b"",
                )
                for row in connection.execute(found).mappings()
            ]


def _is_same_pass(earlier: RowMapping, identity: Json) -> bool:
    """A setting that the earlier pass does not mention is younger than it, and no reason to start again."""
    settings = identity["settings"]
    has_settings = settings | (earlier["settings"] or {}) == settings
    return bool(has_settings and earlier["fingerprint"] == identity["fingerprint"])


def _as_stored(settings: Json) -> Any:
    """As it will be read back, with lists for tuples."""
    return json.loads(json.dumps(dict(settings)))


def _columns(metadata: Metadata) -> dict[str, Any]:
    values = asdict(metadata)
    # These come from the file's own tags, which may hold anything.
    return values | {name: storable(value) for name, value in values.items() if isinstance(value, str)}


def _length_columns(duration: float) -> dict[str, Any]:
    """A date that was counted back from the file's time moves with the true length."""
    date, claimed = generations.c.date, func.coalesce(generations.c.duration, 0)
    is_counted_back = generations.c.date_source == DateSource.FILE_TIME.value
    counted = case((is_counted_back, date + claimed - duration), else_=date)
    return {"duration": duration, "position": duration, "date": counted}
