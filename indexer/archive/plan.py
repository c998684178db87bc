"""Compare folders with the index, and decide what to do about each file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from indexer.archive.claims import MOST_ATTEMPTS, as_stored, has_settings
from indexer.archive.files import File
from indexer.archive.moves import Match, apply_matches, match_files
from indexer.archive.policy import Policy
from indexer.archive.vanished import Vanished, find_vanished
from indexer.archive.walk import Walk
from indexer.archive.writing import being_written
from indexer.errors import describe
from indexer.outcomes import Outcome, Status
from indexer.settings import Settings
from storage.store import Store
from storage.videos import Json, State, Video

# Work that is half done comes first, and what may hang again comes last.
_INTERRUPTED, _NEW, _CHANGED, _OTHER_SETTINGS, _FORCED, _RETRY = _REASONS = (
    "interrupted",
    "new",
    "changed",
    "other settings",
    "forced",
    "failed before",
)


@dataclass
class Plan:
    """Making one changes nothing."""

    due: dict[File, str] = field(default_factory=dict)
    """The files to index, in order, and why."""
    outcomes: list[Outcome] = field(default_factory=list)
    """Of all other files."""
    errors: list[str] = field(default_factory=list)
    _matches: list[Match] = field(default_factory=list)
    _growing: set[File] = field(default_factory=set)
    _unlisted: list[str] = field(default_factory=list)
    _returned: list[int] = field(default_factory=list)
    _missing: list[int] = field(default_factory=list)
    _removed: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, roots: Sequence[str], videos: Sequence[Video], settings: Settings, policy: Policy) -> "Plan":
        plan, walk = cls(), Walk(policy.include, policy.exclude)
        files = [file for root in roots for file in walk.files(root)]
        plan.errors += map(describe, walk.errors)
        known = {video.path: video for video in videos if not video.is_live}
        present = plan._sort_out(files, known, as_stored(settings), policy)
        listed_roots = [root for root in roots if Path(root).is_dir()]
        plan._account_for(find_vanished(known.values(), listed_roots, present), policy.prune)
        # The largest go first, so that the cores finish together.
        plan.due = dict(sorted(plan.due.items(), key=lambda item: (_REASONS.index(item[1]), -item[0].size)))
        return plan

    def apply(self, store: Store) -> None:
        """Everything but the indexing."""
        apply_matches(store, self._matches)
        store.enlist(self._unlisted)
        store.mark_missing(self._returned, False)
        store.mark_missing(self._missing)
        for video_id in self._removed:
            store.remove(video_id)

    def _sort_out(
        self, files: list[File], known: dict[str, Video], settings: Json, policy: Policy
    ) -> set[int]:
        """Returns the ids of the videos whose files are there."""
        unknown = [file for file in files if not (file.path in known and file.matches(known[file.path].file))]
        growing = self._growing = being_written(unknown, policy.settle)
        matches = match_files((file for file in unknown if file not in growing), known.values())
        self._matches = list(matches.values())
        moved = {match.video.id for match in self._matches if match.is_move}
        present = {known[file.path].id for file in files if file.path in known}
        for file in files:
            video = known.get(file.path)
            if match := matches.get(file):
                file, video = replace(file, path=match.path), match.updated
                present.add(video.id)
            elif video is None or video.id in moved:
                video = None
                self._unlisted.append(file.path)
            if video and video.is_missing:
                self._returned.append(video.id)
            if file in growing:
                self.outcomes.append(Outcome(file.path, Status.WAITING, "still being written"))
            elif reason := _why_due(file, video, settings, policy):
                self.due[file] = reason
            elif video:
                self.outcomes.append(_left_alone(video, match))
        return present

    def _account_for(self, vanished: Vanished, prune: bool) -> None:
        self.errors += [
            f"{root}: holds none of its indexed files, so nothing is pruned; is it mounted?"
            for root in vanished.offline_roots
        ]
        # A file that was copied just now may be this one on its way, and is compared when it has settled.
        arriving = {file.size for file in self._growing}
        for video, is_deleted in (
            *((video, True) for video in vanished.deleted),
            *((video, False) for video in vanished.offline),
        ):
            if video.file is None:  # It was only ever listed, such as a recorder's temporary file.
                self._removed.append(video.id)
            elif prune and is_deleted and video.file.size not in arriving:
                self._removed.append(video.id)
                self.outcomes.append(Outcome(video.path, Status.PRUNED))
            else:
                self._missing += [] if video.is_missing else [video.id]
                reason = None if is_deleted else "its disk may not be mounted, so it is never pruned"
                self.outcomes.append(Outcome(video.path, Status.MISSING, reason, video.sightings))


def _why_due(file: File, video: Video | None, settings: Json, policy: Policy) -> str | None:
    if video is None or video.file is None:
        return _NEW
    if not file.matches(video.file):
        return _CHANGED
    if not has_settings(video, settings):
        return _OTHER_SETTINGS
    if policy.force:
        return _FORCED
    if video.state is State.FAILED:
        return _RETRY if policy.retry or video.attempts < MOST_ATTEMPTS else None
    return None if video.state is State.DONE else _INTERRUPTED


def _left_alone(video: Video, match: Match | None) -> Outcome:
    if video.state is State.FAILED:
        return Outcome(video.path, Status.GIVEN_UP, video.error, video.sightings)
    if match and match.is_move:
        return Outcome(video.path, Status.MOVED, f"was {match.video.path}", video.sightings)
    return Outcome(video.path, Status.UNCHANGED, sightings=video.sightings)
