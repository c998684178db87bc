"""How many cores this process may use."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path


def usable_cores() -> int:
    """Those that the affinity mask and a container's CPU quota allow."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(cores, ceil(int(quota) / int(period)))
    return cores
