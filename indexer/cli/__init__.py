"""The `framedex` command: a thin layer on the public API."""

import ctypes
import gc
import io
import os
import signal
import sys

from indexer.shadows import check_shadows

__all__ = ["main"]

# As `FramedexError.exit_code`, which cannot be imported while a package is hidden.
_FAILED = 3
_M_ARENA_MAX = -8


def main() -> int:
    # Our own threads fill the cores; a pool of BLAS threads would only spin against them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _use_one_heap()
    # Imports create many objects and little garbage, and the default threshold rescans them all the time.
    gc.set_threshold(50_000, 20, 20)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    try:
        check_shadows()
    except ImportError as error:
        print(f"error: {error}", file=sys.stderr)
        return _FAILED
    try:
        from indexer.cli.app import run

        return run(sys.argv[1:])
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Exception as error:
        from indexer.errors import NO_MEMORY, FramedexError, is_lack_of_memory

        # It can strike anywhere, even in an import.
        if not is_lack_of_memory(error):
            raise
        print(f"error: {NO_MEMORY}", file=sys.stderr)
        return FramedexError.exit_code
    finally:
        # Spares the exit a last search of every object for cycles.
        gc.freeze()


def _use_one_heap() -> None:
    """glibc gives each thread a heap, and the gaps in them add up to tens of megabytes in a scan of 1080p."""
    is_chosen = "MALLOC_ARENA_MAX" in os.environ
    if sys.platform == "linux" and not is_chosen and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)
