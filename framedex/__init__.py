"""Make the text in video searchable. `Index` is the place to start. The names are those of `indexer`."""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

# This one shadow is looked for here, since `indexer` cannot report that it is hidden.
_found = Path(getattr(find_spec("indexer"), "origin", None) or "indexer").resolve()
if _found.parent != Path(__file__).resolve().parents[1] / "indexer":
    _shadow = _found.parent if _found.stem == "__init__" else _found
    raise ImportError(f"{_shadow} hides framedex's own `indexer` package: rename it", name="indexer")

import indexer  # noqa: E402
from indexer.shadows import check_shadows  # noqa: E402

check_shadows()

if TYPE_CHECKING:
    from indexer import *  # noqa: F403
else:
    __all__, __getattr__, __dir__ = indexer.__all__, indexer.__getattr__, indexer.__dir__
