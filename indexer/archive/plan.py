"""Compare folders with the index, and decide what to do about each file."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from indexer.archive.choosing import Chooser
from indexer.archive.claims import MOST_ATTEMPTS, has_settings, is_outdated
from indexer.archive.files import File
from indexer.archive.mounts import Mounts
from indexer.archive.moves import Match, apply_matches, match_files
from indexer.archive.paths import is_within
from indexer.archive.policy import Policy
from indexer.archive.sidecars import SidecarFinder, Sidecars, have_changed
from indexer.archive.vanished import Vanished, find_vanished
from indexer.archive.walk import Walk
from indexer.archive.watchdog import HungError, reaching, watched
from indexer.archive.writing import being_written
from indexer.errors import InputError, describe
from indexer.outcomes import Outcome, Status
from indexer.settings import Options, Settings
from storage.store import Store
from storage.videos import State, Video

# Work that is half done comes first, and what may hang again comes last.
_INTERRUPTED, _SIDECARS, _NEW, _CHANGED, _OTHER_SETTINGS, _FORCED, _OUTDATED, _RETRY = _REASONS = (
    "interrupted",
    "other subtitle files",
    "new",
    "changed",
    "other settings",
    "forced",
    "read by an older engine",
    "failed before",
)
_STOPPED = "stopped before the folders had been looked through"
_OFFLINE = "its disk may not be mounted, so it is never pruned"
_DOUBTFUL = "its disk may not be mounted, so only --confirm-prune prunes it"


class Work(NamedTuple):
    reason: str
    settings: Settings
    sidecars: Sidecars


@dataclass
class Plan:
    """Making one changes nothing."""

    due: dict[File, Work] = field(default_factory=dict)
    """The files to index, in order."""
    outcomes: list[Outcome] = field(default_factory=list)
    """Of all other files."""
    errors: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    outdated: set[str] = field(default_factory=set)
    """The files that are there, and whose rows an older engine read."""
    _mounts: Mounts = field(default_factory=Mounts)
    _finder: SidecarFinder = field(default_factory=SidecarFinder)
    _matches: list[Match] = field(default_factory=list)
    _growing: set[File] = field(default_factory=set)
    _unlisted: list[str] = field(default_factory=list)
    _present: list[Video] = field(default_factory=list)
    _placed: dict[str, str] = field(default_factory=dict)
    _missing: list[int] = field(default_factory=list)
    _spared: list[int] = field(default_factory=list)
    _removed: list[int] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        roots: Sequence[str],
        videos: Sequence[Video],
        options: Options,
        policy: Policy,
        should_stop: Callable[[], bool],
    ) -> "Plan":
        """A place that hangs is left out, with all that the index has below it. A stop leaves it empty."""
        skipped: list[str] = []
        errors: list[str] = []
        while True:
            making = partial(cls._without, tuple(skipped), roots, videos, options, policy)
            try:
                plan = watched(making, policy.timeout, should_stop) or cls(errors=[_STOPPED])
            except HungError as hung:
                # Each try costs a timeout, so after a second one the whole root is given up.
                root = next((root for root in roots if is_within(hung.path, [root])), os.sep)
                skipped.append(root if any(is_within(each, [root]) for each in skipped) else hung.path)
                errors.append(
                    f"{hung.path}: no answer for {policy.timeout:g} s, so {skipped[-1]} is left out"
                )
            else:
                plan.errors += errors
                return plan

    @classmethod
    def _without(
        cls,
        skipped: Collection[str],
        roots: Sequence[str],
        videos: Sequence[Video],
        options: Options,
        policy: Policy,
    ) -> "Plan":
        plan, walk = cls(), Walk(policy.include, policy.exclude, skipped)
        roots = [root for root in roots if not is_within(root, skipped)]
        files = [file for root in roots for file in walk.files(root)]
        plan.errors += map(describe, walk.errors)
        known = {each.path: each for each in videos if each.is_local and not is_within(each.path, skipped)}
        present = plan._sort_out(files, known, Chooser(options), policy)
        listed_roots = [root for root in roots if _is_folder(root)]
        plan._account_for(find_vanished(known.values(), listed_roots, present, plan._mounts), policy)
        # The largest go first, so that the cores finish together.
        order = sorted(plan.due, key=lambda file: (_REASONS.index(plan.due[file].reason), -file.size))
        plan.due = {file: plan.due[file] for file in order}
        return plan

    def apply(self, store: Store) -> None:
        """Everything but the indexing."""
        apply_matches(store, self._matches)
        store.enlist(self._unlisted)
        store.place(self._placed)
        store.date_by_name(self._present)
        store.mark_missing([video.id for video in self._present if video.is_missing], False)
        store.mark_missing(self._missing)
        store.mark_missing(self._spared, is_spared=True)
        for video_id in self._removed:
            store.remove(video_id)

    def _sort_out(
        self, files: list[File], known: dict[str, Video], chooser: Chooser, policy: Policy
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
            self._note_presence(file, video)
            if file in growing:
                self.outcomes.append(Outcome(file.path, Status.WAITING, "still being written"))
            else:
                self._decide(file, video, match, chooser, policy)
        return present

    def _note_presence(self, file: File, video: Video | None) -> None:
        file_system = self._mounts.file_system_of(file.path)
        if file_system and not (video and video.file_system == file_system):
            self._placed[file.path] = file_system
        if video:
            self._present.append(video)
            if is_outdated(video):
                self.outdated.add(file.path)

    def _decide(
        self, file: File, video: Video | None, match: Match | None, chooser: Chooser, policy: Policy
    ) -> None:
        try:
            settings = chooser.settings_for(file.path, video)
        except InputError as error:
            self.errors.append(str(error))
            self.outcomes.append(Outcome(file.path, Status.PENDING, str(error)))
            return
        sidecars = self._finder.beside(file.path) if settings.captions else None
        if reason := _why_due(file, video, settings, sidecars, policy):
            self.due[file] = Work(reason, settings, sidecars)
        elif video:
            self.outcomes.append(_left_alone(video, match))

    def _account_for(self, vanished: Vanished, policy: Policy) -> None:
        self._removed += [video.id for video in vanished.never_read]
        deleted, doubtful = vanished.deleted, vanished.doubtful
        if policy.confirm_prune:
            deleted, doubtful = deleted + doubtful, []
        # A file that was copied just now may be this one on its way, and is compared when it has settled.
        arriving = {file.size for file in self._growing}
        for video in deleted:
            if policy.prune and video.file and video.file.size not in arriving:
                self._removed.append(video.id)
                self.outcomes.append(Outcome(video.path, Status.PRUNED))
            else:
                self._keep(video, None)
        for video in doubtful:
            self._keep(video, _DOUBTFUL)
        for video in vanished.offline:
            self._keep(video, _OFFLINE)
        self._spared = [video.id for video in doubtful if not video.is_spared]
        self._explain(vanished, [*doubtful, *vanished.offline], policy)

    def _keep(self, video: Video, reason: str | None) -> None:
        self._missing += [] if video.is_missing else [video.id]
        self.outcomes.append(Outcome(video.path, Status.MISSING, reason, video.sightings))

    def _explain(self, vanished: Vanished, kept: list[Video], policy: Policy) -> None:
        refusals = [
            f"{root}: holds none of its indexed files, so nothing is pruned; is it mounted?"
            for root in vanished.bare_roots
            if any(is_within(video.path, [root]) for video in kept)
        ]
        if policy.prune and not policy.confirm_prune:
            refusals += [
                f"{root}: {number:,} of its videos vanished as if a disk were not mounted, and are kept;"
                " if they were deleted, add --confirm-prune"
                for root, number in vanished.doubts.items()
            ]
        self.errors += refusals
        if policy.prune and kept and not refusals:
            self.notices.append(f"kept {len(kept):,} of the missing videos: their disk may not be mounted")


def _is_folder(path: str) -> bool:
    with reaching(path):
        return os.path.isdir(path)  # noqa: PTH112 (Path's raises on an I/O error)


def _why_due(
    file: File, video: Video | None, settings: Settings, sidecars: Sidecars, policy: Policy
) -> str | None:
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
    if video.state is not State.DONE:
        return _INTERRUPTED
    if policy.refresh and is_outdated(video):
        return _OUTDATED
    return _SIDECARS if have_changed(video, sidecars) else None


def _left_alone(video: Video, match: Match | None) -> Outcome:
    if video.state is State.FAILED:
        return Outcome(video.path, Status.GIVEN_UP, video.error, video.sightings)
    if match and match.is_move:
        return Outcome(video.path, Status.MOVED, f"was {match.video.path}", video.sightings)
    return Outcome(video.path, Status.UNCHANGED, sightings=video.sightings)
