"""Waiting for the new hits of a search."""

import threading
from collections.abc import Iterator

from indexer.outcomes import Watcher
from storage.errors import UnavailableError
from storage.hits import Hit
from storage.search.alerts import NewHits

POLL_SECONDS = 0.5


class Watch:
    """The hits that are stored after it was made, each once. Iterating waits for them until `stop` is set."""

    def __init__(self, new_hits: NewHits, watcher: Watcher, stop: threading.Event) -> None:
        self._new_hits, self._watcher, self._stop = new_hits, watcher, stop
        self._is_cut_off = False

    def __iter__(self) -> Iterator[Hit]:
        yield from self.poll()
        while not self._stop.wait(POLL_SECONDS):
            yield from self.poll()

    def poll(self) -> list[Hit]:
        """Those since the last call, without waiting. While the database is away they are held back."""
        try:
            hits = self._new_hits.take()
        except UnavailableError as error:
            if not self._is_cut_off:
                self._watcher.on_notice(f"{error}; waiting for it")
            self._is_cut_off = True
            return []
        if self._is_cut_off:
            self._watcher.on_notice("the index is back")
        self._is_cut_off = False
        return hits
