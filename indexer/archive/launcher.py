"""Starts a worker process, whose imports may already exhaust its memory."""

import sys

from indexer.errors import is_lack_of_memory
from indexer.imports import without_collection

# EX_OSERR of sysexits.h.
NO_MEMORY_EXIT_CODE = 71


def main() -> None:
    try:
        with without_collection():
            from indexer.archive import worker

        worker.main()
    except Exception as error:
        if is_lack_of_memory(error):
            sys.exit(NO_MEMORY_EXIT_CODE)
        raise


if __name__ == "__main__":
    main()
