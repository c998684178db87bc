"""Running a generator ahead of its consumer, on another thread and in bounded memory."""

import queue
import threading
from collections.abc import Generator, Iterable
from typing import TypeVar

Item = TypeVar("Item")

# The producer must leave its source before the caller closes it; only a stalled stream takes this long.
_MOST_SECONDS_TO_STOP = 15


def prefetched(items: Iterable[Item], depth: int) -> Generator[Item, None, None]:
    """The same items, and the same exception if one is raised, produced up to `depth` ahead."""
    ready: queue.SimpleQueue[tuple[Item] | BaseException | None] = queue.SimpleQueue()
    room, is_abandoned = threading.Semaphore(depth), threading.Event()

    def produce() -> None:
        try:
            for item in items:
                ready.put((item,))
                room.acquire()
                if is_abandoned.is_set():
                    break
            ready.put(None)
        except BaseException as error:
            ready.put(error)

    producer = threading.Thread(target=produce, name="framedex-prefetch", daemon=True)
    producer.start()
    try:
        while (message := ready.get()) is not None:
            if isinstance(message, BaseException):
                raise message
            room.release()
            yield message[0]
    finally:
        is_abandoned.set()
        room.release()
        producer.join(_MOST_SECONDS_TO_STOP)
