"""Noticing that a user's own module has the name of one of our packages, and is imported in its place."""

from importlib.util import find_spec
from pathlib import Path

_PACKAGES = "storage", "detection"


def check_shadows() -> None:
    """Raises ImportError. Without this, the failure names a module that the user has never heard of."""
    for name in _PACKAGES:
        spec = find_spec(name)
        found = Path(spec.origin) if spec and spec.origin else None
        if found and found.resolve().parent != Path(__file__).resolve().parents[1] / name:
            shadow = found.parent if found.stem == "__init__" else found
            raise ImportError(f"{shadow} hides framedex's own `{name}` package: rename it", name=name)
