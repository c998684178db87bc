"""Makes a process misbehave at a chosen second of a chosen video. Python loads this from PYTHONPATH.

`tests.archive.faults.plant` leaves the instructions in a file beside the video.
"""

import json
import os
import resource
import signal
import time
from pathlib import Path

from indexer.archive import indexing
from indexer.archive.stretches import scanning

_index_file, _scan_stretch = indexing.index_file, scanning.scan_stretch


def _act(action, video):
    if action == "raise":
        raise ZeroDivisionError("a bug")
    if action == "run out of memory":
        bytearray(1 << 60)
    if action == "hang":
        time.sleep(600)
    elif action == "fill the disk":
        resource.setrlimit(resource.RLIMIT_FSIZE, (1, 1))
    elif action == "delete the next":
        video.with_name("next.mp4").unlink()
    elif action == "grow":
        with video.open("ab") as file:
            file.write(bytes(188))
    elif action.startswith("parent "):
        os.kill(os.getppid(), getattr(signal, action.removeprefix("parent ")))
    elif action.startswith("SIG"):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), getattr(signal, action))


def _misbehaving(job, on_position, should_stop):
    video, orders = Path(job.file.path), Path(f"{job.file.path}.fault")

    def misbehave(position):
        on_position(position)
        fault = json.loads(orders.read_text()) if orders.exists() else {"times": 0}
        if fault["times"] and position.time >= fault["at"]:
            orders.write_text(json.dumps(fault | {"times": fault["times"] - 1, "pid": os.getpid()}))
            _act(fault["action"], video)
            # A signal takes a moment to arrive, and these videos are over in less.
            while fault["action"].startswith(("parent ", "SIG", "dawdle")) and not should_stop():
                time.sleep(0.02)

    return misbehave


def _faulty_index_file(store, job, on_position, should_stop):
    return _index_file(store, job, _misbehaving(job, on_position, should_stop), should_stop)


def _faulty_scan_stretch(job, send, should_stop):
    return _scan_stretch(job, _misbehaving(job, send, should_stop), should_stop)


indexing.index_file = _faulty_index_file
scanning.scan_stretch = _faulty_scan_stretch
indexing.CHECKPOINT_SECONDS = 0
