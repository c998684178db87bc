"""How many cores and how much memory this process may use, and how it shares the cores."""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
# By controller, which version 2 leaves unnamed: the file of a group's limit, and its memory that is no cache.
_MEMORY_NAMES = {"": ("memory.max", "anon"), "memory": ("memory.limit_in_bytes", "total_rss")}


def usable_cores() -> int:
    """Those that the affinity mask and a container's CPU quota allow."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = (_CGROUPS / "cpu.max").read_text().split()
        return min(cores, ceil(int(quota) / int(period)))
    return cores


def run_as_batch() -> None:
    """On Linux, this thread and those that it starts then wait their turn when they wake.

    A scan's threads wake each other thousands of times a second, and every switch cools a cache.
    """
    with suppress(AttributeError, OSError):
        if os.sched_getscheduler(0) == os.SCHED_OTHER:
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def free_memory() -> int:
    """Bytes that can be had without swapping, within the limits of a container or a service. 0 if unknown."""
    with suppress(OSError, KeyError):
        available = _figures(Path("/proc/meminfo"))["MemAvailable:"] * 1024
        return min([available, *room_in_cgroups(Path("/proc/self/cgroup"), _CGROUPS)])
    # Other systems tell only the total.
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    return 0


def room_in_cgroups(memberships: Path, root: Path) -> Iterator[int]:
    """The bytes left in each group that limits this process."""
    for line in memberships.read_text(errors="surrogateescape").splitlines() if memberships.exists() else ():
        _, controller, path = line.split(":", 2)
        if controller not in _MEMORY_NAMES:
            continue
        (limit, used), own = _MEMORY_NAMES[controller], Path(path.lstrip("/"))
        for group in (root / controller / each for each in (own, *own.parents)):
            with suppress(OSError, KeyError, ValueError):  # No such group here, or no limit.
                yield int((group / limit).read_text()) - _figures(group / "memory.stat")[used]


def _figures(file: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, file.read_text().splitlines())}
