"""The settings of one video: its own, under those of its folders, under the options that were given."""

import json
import os
from collections.abc import Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Any

from indexer.archive.option_files import NAME, read_options
from indexer.archive.watchdog import reaching
from indexer.errors import InputError, UsageError
from indexer.settings import DEFAULTS, Options, Settings, changed
from storage.videos import Video

_Layers = tuple[Mapping[str, Any], ...]


class Chooser:
    """Reads each folder's file once."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._layers: dict[Path, _Layers | str] = {}
        self._chosen = cache(self._choose)

    def settings_for(self, path: str | None, video: Video | None) -> Settings:
        """`path` is None for a source that lies in no folder. Raises `InputError` for bad options."""
        if self._options.given.keys() == DEFAULTS.keys():
            return self._options.on_defaults
        own = {} if self._options.reset or video is None else video.settings or {}
        try:
            return self._chosen(path and os.path.dirname(path), json.dumps(own))  # noqa: PTH120 (quicker)
        except UsageError as error:
            name = video.path if video else path
            raise InputError(f"{name}: its stored settings no longer hold ({error}); use --reset") from None

    def _choose(self, folder: str | None, own: str) -> Settings:
        kept = {name: value for name, value in json.loads(own).items() if name in DEFAULTS}
        layers = self._layers_at(Path(folder)) if folder else ()
        return reduce(changed, (*layers, self._options.given), Settings(**kept))

    def _layers_at(self, folder: Path) -> _Layers:
        """The options of the folder and of all those above it, the outermost first."""
        if folder not in self._layers:
            try:
                layers = self._layers_at(folder.parent) if folder.parent != folder else ()
                with reaching(str(folder)):
                    if file := _options_file(folder):
                        layers += (read_options(file, reduce(changed, layers, Settings())),)
                self._layers[folder] = layers
            except InputError as error:
                self._layers[folder] = str(error)
        if isinstance(found := self._layers[folder], str):
            raise InputError(found)
        return found


def _options_file(folder: Path) -> Path | None:
    try:
        names = sorted(name for name in os.listdir(folder) if name.lower() == NAME)  # noqa: PTH208 (quicker)
    except OSError:  # A folder may be entered by those who may not list it.
        names = [NAME] if os.path.lexists(folder / NAME) else []
    if len(names) > 1:
        raise InputError(f"{folder}: holds both {names[0]} and {names[1]}; keep one")
    return folder / names[0] if names else None
