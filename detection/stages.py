"""Writing the picture of every stage of a method into a folder."""

import os
import re
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from detection.stills import save_still


class StageWriter:
    """An `Explain` whose files sort in the order of the stages, as in `03-local-average.png`."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._written = 0

    def __call__(self, stage: str, picture: NDArray[Any]) -> None:
        if not picture.size:
            return
        if picture.dtype not in (bool, np.uint8):
            picture = cv2.normalize(
                picture.astype(np.float32), np.empty(0), 0, 255, cv2.NORM_MINMAX, cv2.CV_8U
            )
        self._written += 1
        name = "-".join(re.findall(r"[a-z0-9]+", stage.lower()))
        save_still(self._folder / f"{self._written:02}-{name}.png", picture)
