"""Methods by name, from the entry points of installed packages. The built-in ones are listed there too."""

import inspect
import logging
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from importlib.metadata import Distribution, EntryPoint, entry_points
from typing import Generic, TypeVar

from detection.errors import DetectionError

Plugin = TypeVar("Plugin")
Made = TypeVar("Made")

_OWN_PACKAGE = "framedex"
_log = logging.getLogger("framedex.plugins")


class Plugins(Mapping[str, Plugin], Generic[Plugin]):
    """A built-in method is imported when it is chosen. Another package's is tried when names are listed."""

    def __init__(self, group: str, is_valid: Callable[[object], bool] = callable) -> None:
        self._group, self._is_valid = f"framedex.{group}", is_valid

    def __getitem__(self, name: str) -> Plugin:
        plugin: Plugin = self._entries[name].load()
        return plugin

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    @cached_property
    def _entries(self) -> dict[str, EntryPoint]:
        listed = [each for each in _installed() if each.group == self._group]
        entries = {each.name: each for each in listed if _package_of(each) == _OWN_PACKAGE}
        if not entries:
            raise DetectionError("framedex's list of methods is missing: install it again with pip")
        for each in listed:
            if _package_of(each) == _OWN_PACKAGE:
                continue
            if fault := "its name is taken" if each.name in entries else self._fault_in(each):
                _log.warning("the plug-in %r of %s is left out: %s", each.name, _package_of(each), fault)
            else:
                entries[each.name] = each
        return entries

    def _fault_in(self, entry: EntryPoint) -> str | None:
        try:
            plugin = entry.load()
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {error}"
        return None if self._is_valid(plugin) else f"{entry.value} is not what {self._group} takes"


def build(what: str, name: str, factories: Plugins[Callable[..., Made]], **options: object) -> Made:
    """Call the named factory with those of the options that it has parameters for."""
    if name not in factories:
        raise DetectionError(f"no {what} is called {name!r}: choose from {', '.join(factories)}")
    factory = factories[name]
    try:
        wanted = inspect.signature(factory).parameters
        return factory(**{key: value for key, value in options.items() if key in wanted})
    except (DetectionError, MemoryError, OSError):
        raise
    except Exception as error:
        raise DetectionError(f"the {what} {name!r} did not start: {type(error).__name__}: {error}") from error


@cache
def _installed() -> list[EntryPoint]:
    """Read once, since it opens a file of every installed package."""
    listed = entry_points()
    return [
        each
        for group in listed.groups
        if group.startswith(_OWN_PACKAGE)
        for each in listed.select(group=group)
    ]


def _package_of(entry: EntryPoint) -> str:
    return _name_of(entry.dist) if entry.dist else "an unknown package"


@cache
def _name_of(package: Distribution) -> str:
    """Kept, since `name` parses the package's whole metadata every time."""
    return package.name
