"""Make the text in video searchable. `Index` is the place to start."""

from importlib import import_module
from typing import TYPE_CHECKING

from indexer.shadows import check_shadows

if TYPE_CHECKING:
    from detection.errors import DetectionError
    from indexer.api import Index
    from indexer.archive.policy import Policy
    from indexer.clips.plan import Clip
    from indexer.errors import FramedexError, InputError, MachineError, UsageError
    from indexer.outcomes import Outcome, Position, Report, Status, Watcher
    from indexer.scan.stills import ImageText, binarize_image, read_image
    from indexer.settings import Options, Settings
    from indexer.watching import Watch
    from storage.errors import StorageError
    from storage.hits import Hit, Results
    from storage.search.counting import Count
    from storage.search.request import Search
    from storage.videos import Video

__all__ = [
    "Clip",
    "Count",
    "DetectionError",
    "FramedexError",
    "Hit",
    "ImageText",
    "Index",
    "InputError",
    "MachineError",
    "Options",
    "Outcome",
    "Policy",
    "Position",
    "Report",
    "Results",
    "Search",
    "Settings",
    "Status",
    "StorageError",
    "UsageError",
    "Video",
    "Watch",
    "Watcher",
    "binarize_image",
    "read_image",
]

# Lightest first. A name is loaded on first use, so that a search does not wait for OpenCV.
_MODULES = (
    "indexer.errors",
    "indexer.settings",
    "indexer.outcomes",
    "indexer.archive.policy",
    "storage.search.request",
    "indexer.api",
    "storage.hits",
    "indexer.scan.stills",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in __all__:
            check_shadows()
        for module in map(import_module, _MODULES if name in __all__ else ()):
            if hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
