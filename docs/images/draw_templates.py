"""Draws the stages of the template recognizer: python -m docs.images.draw_templates"""

from pathlib import Path

import cv2
import numpy as np

from benchmarks.lettering import ruled_chip
from detection.pixels import Grey, Image, Mask
from detection.recognizers.template import TemplateRecognizer
from detection.stills import as_image, save_still

_LABEL_WIDTH = 230
_WIDTH = 560


def _row(stage: str, picture: Image | Grey | Mask) -> Image:
    shown = as_image(~picture if picture.dtype == bool else picture)
    size = _WIDTH, round(len(shown) * _WIDTH / shown.shape[1])
    shown = cv2.resize(shown, size, interpolation=cv2.INTER_AREA)
    row = cv2.copyMakeBorder(shown, 4, 4, _LABEL_WIDTH, 4, cv2.BORDER_CONSTANT, value=(255, 255, 255))
    cv2.putText(row, stage, (6, len(row) // 2 + 5), cv2.FONT_HERSHEY_SIMPLEX, 0.55, (0, 0, 0), 1, cv2.LINE_AA)
    return row


if __name__ == "__main__":
    rows: list[Image] = []
    TemplateRecognizer().read(ruled_chip(11, 40)[0], lambda *stage: rows.append(_row(*stage)))
    save_still(Path(__file__).with_name("methods-template.png"), np.vstack(rows))
