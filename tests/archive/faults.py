"""Planting the faults that `faulty/sitecustomize.py` acts out, and running the command with them."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

FAULTY = str(Path(__file__).with_name("faulty"))
_CHECKOUT = str(Path(__file__).parents[2])
ENVIRONMENT = {**os.environ, "PYTHONPATH": os.pathsep.join([FAULTY, _CHECKOUT]), "OPENBLAS_NUM_THREADS": "1"}


def plant(video, action, *, at, times=1):
    Path(f"{video}.fault").write_text(json.dumps({"action": action, "at": at, "times": times}))


def culprit(video):
    """The process that last acted a fault out."""
    return json.loads(Path(f"{video}.fault").read_text())["pid"]


def framedex(*arguments):
    command = [sys.executable, "-m", "indexer", *map(str, arguments)]
    return subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=170)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
