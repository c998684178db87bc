"""Writing a file so that a failure leaves what was there."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from indexer.errors import UsageError
from storage.store import Store


def check_target(store: Store, target: Path) -> None:
    real, index = Path(os.path.realpath(target)), store.location.target
    is_index = isinstance(index, Path) and index.resolve() == real
    if is_index or store.video(real) or store.video(target.absolute()):
        raise UsageError(f"{target}: that is the index or one of its videos, and would be overwritten")


@contextmanager
def drafted(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place if all goes well."""
    real = Path(os.path.realpath(target))
    draft = real.with_name(f".framedex-{secrets.token_hex(4)}.part")
    try:
        yield draft
        draft.replace(real)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        draft.unlink(missing_ok=True)
