"""The binarizer for any input: one method for a line of text, another for a page."""

import cv2
import numpy as np

from detection.binarizers.levels import is_blank
from detection.binarizers.line import line_strokes
from detection.binarizers.page import page_strokes
from detection.binarizers.plates import dark_plates
from detection.binarizers.polarity import as_print
from detection.pixels import Explain, Grey, Image, Mask


class AutoBinarizer:
    def binarize(self, image: Image | Grey, explain: Explain | None = None) -> Mask:
        if is_blank(image):
            return np.zeros(image.shape[:2], bool)
        found = as_print(image, explain)
        if found.is_line:
            return line_strokes(found.grey, explain)
        strokes = page_strokes(found.grey, explain)
        for box, inside in dark_plates(found.grey, strokes):
            plate = cv2.bitwise_not(found.grey[box.slices])
            core = cv2.erode(inside.view(np.uint8), np.ones((3, 3), np.uint8), borderValue=(0,)).view(bool)
            plate[~core] = np.median(plate[inside])
            strokes[box.slices] = page_strokes(plate)
        return strokes
