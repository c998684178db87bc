"""Writing exports to files, so that a failure leaves what was there."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from indexer.drafts import check_target, drafted
from indexer.errors import UsageError
from indexer.exports.formats import export_hits, format_named, search_for
from storage.search.request import Search
from storage.store import Store

# In bytes: a name may have 255, and needs room for an id and a suffix.
_LONGEST_STEM = 200


def export_file(store: Store, search: Search, format_name: str, target: Path) -> None:
    check_target(store, target)
    pieces = export_hits(store, search, format_name)
    if target.exists() and not target.is_file():
        _write(pieces, target)
        return
    with drafted(target) as draft:
        _write(pieces, draft)


def export_folder(store: Store, search: Search, format_name: str, folder: Path) -> list[Path]:
    """A file for each video, named after it. A search for words or a jersey leaves out those without hits."""
    if search.limit is not None:
        raise UsageError(
            "a limit cannot be shared among the files of a folder: leave it out, or name one file"
        )
    suffix = format_named(format_name).suffix
    folder.mkdir(parents=True, exist_ok=True)
    if search.query.strip() or search.with_text or search.filters().jersey is not None:
        videos = list(
            {hit.video.id: hit.video for hit in store.stream(search_for(format_name, search))}.values()
        )
    else:
        videos = store.videos_searched(search)
    written: dict[str, Path] = {}
    for video in videos:
        stem = os.fsdecode(os.fsencode(Path(video.name).stem)[:_LONGEST_STEM])
        while stem.casefold() in written:
            stem = f"{stem}-{video.id}"
        written[stem.casefold()] = target = folder / f"{stem}{suffix}"
        export_file(store, replace(search, video_id=video.id, video=None), format_name, target)
    return list(written.values())


def _write(pieces: Iterable[str], target: Path) -> None:
    with target.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)
