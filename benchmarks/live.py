"""How soon text on a live stream can be searched for, and how true its wall-clock time is.

python -m benchmarks.live

The generated broadcast is sent in real time over UDP on loopback, to a `framedex index` process.
"""

import json
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import av

from indexer.sample import Shown, write_sample
from storage.records import Kind
from storage.search.request import Search
from storage.store import Store

_START_UP_SECONDS, _LAST_WAIT_SECONDS, _POLL_SECONDS = 3.0, 5.0, 0.1


def measure(seconds: float = 16) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder, Store(db := Path(folder, "live.db"), create=True) as store:
        video = Path(folder, "sample.mp4")
        lines = [line for line in write_sample(video, seconds) if line.kind == Kind.OVERLAY]
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            address = f"udp://127.0.0.1:{probe.getsockname()[1]}"
        command = [sys.executable, "-m", "indexer", "index", address, "--db", str(db)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                time.sleep(_START_UP_SECONDS)
                began = time.time()
                threading.Thread(target=_send, args=(video, address, began), daemon=True).start()
                delays, errors = _watch(store, lines, began, began + seconds + _LAST_WAIT_SECONDS)
            finally:
                process.terminate()
    return {
        "lines": len(lines),
        "found": len(delays),
        "median_delay": round(statistics.median(delays), 2),
        "longest_delay": round(max(delays), 2),
        "median_clock_error": round(statistics.median(errors), 2),
    }


def _send(video: Path, address: str, began: float) -> None:
    with av.open(video) as source, av.open(f"{address}?pkt_size=1316", "w", format="mpegts") as output:
        stream = output.add_stream_from_template(source.streams.video[0])
        for packet in source.demux(video=0):
            if packet.dts is not None:
                time.sleep(max(began + packet.dts * float(packet.time_base) - time.time(), 0))
                packet.stream = stream
                output.mux(packet)


def _watch(
    store: Store, lines: list[Shown], began: float, deadline: float
) -> tuple[list[float], list[float]]:
    delays: list[float] = []
    errors: list[float] = []
    waiting = list(lines)
    while waiting and time.time() < deadline:
        time.sleep(_POLL_SECONDS)
        for line in [line for line in waiting if began + line.start < time.time()]:
            for hit in store.stream(Search(line.text)):
                zero = hit.video.metadata.recorded_at if hit.video.metadata else None
                if zero and abs(hit.start - line.start) < 1 and line in waiting:
                    delays.append(time.time() - began - line.start)
                    errors.append(zero.timestamp() + hit.start - began - line.start)
                    waiting.remove(line)
    return delays, errors


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
