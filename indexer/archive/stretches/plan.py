"""How many workers scan a recording, and where its stretches begin."""

import math
from typing import NamedTuple

from indexer.decoding.info import VideoInfo
from indexer.scan.cores import free_memory, usable_cores
from indexer.settings import Settings

# In seconds of video, like the next three. Two workers both scan about this much where their stretches meet.
SEAM = 10
# Less does not pay for a seam and for starting a process.
SHORTEST_STRETCH = 60
# This bounds what a killed run must scan again.
LONGEST_STRETCH = 300
# A worker with nothing to do takes over half of what another has left, if that is this much.
LEAST_TO_HALVE = 30
# One pass keeps about one and a half cores busy. Under this many, a second worker gains little for
# its memory, so it is used only for pictures of up to so many pixels.
_MANY_CORES, _SMALL_PICTURE = 4, 1280 * 720
# A worker's peak: the models, and the frames that it holds.
_WORKER_BYTES, _BYTES_A_PIXEL = 550e6, 100
_SHARE_OF_FREE_MEMORY = 0.75


class Staff(NamedTuple):
    workers: int
    threads: int
    """Of each worker."""


def staff_for(
    info: VideoInfo, done: float, cores: int | None, wanted: int | None, settings: Settings
) -> Staff:
    """For what is left after `done` seconds, on so many of the machine's cores, or all."""
    cores = cores or usable_cores()
    most = wanted or _affordable(info, cores, settings)
    workers = max(min(most, int(((info.duration or 0) - done) / SHORTEST_STRETCH)), 1)
    return Staff(workers, math.ceil(cores / workers))


def _affordable(info: VideoInfo, cores: int, settings: Settings) -> int:
    # Each worker would load the models into the one accelerator, whose memory is unknown.
    if not settings.device.lower().startswith("cpu"):
        return 1
    # In sport, one pass waits for its tracking thread most of the time.
    pixels = info.width * info.height
    if pixels > _SMALL_PICTURE and cores < _MANY_CORES and settings.profile != "sports":
        return 1
    # The files that have the other cores need their part of the memory.
    memory = free_memory() * _SHARE_OF_FREE_MEMORY * min(cores / usable_cores(), 1)
    return min(cores, int(memory / (_WORKER_BYTES + _BYTES_A_PIXEL * pixels)))


def starts_between(start: float, end: float, workers: int, longest: float) -> list[float]:
    """Of stretches of one length, and as many for each worker. The first begins at `start`."""
    rounds = max(math.ceil((end - start) / workers / longest), 1)
    count = max(min(workers * rounds, int((end - start) / SHORTEST_STRETCH)), 1)
    return [start, *(float(round(start + (end - start) * each / count)) for each in range(1, count))]
