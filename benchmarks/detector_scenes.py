"""Generated frames and pages whose text is known exactly, and labelled ones read from a folder."""

import json
import re
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from benchmarks.lettering import clouds, lettering, random_words
from detection.geometry import Box
from detection.pixels import Floats, Image, Mask
from detection.stills import load_still

_COCO_TEXT_CATEGORIES = ("text", "title", "list", "table")


class Scene(NamedTuple):
    image: Image
    texts: dict[Box, str]
    """Each word or line, by its tight box."""


class Page(NamedTuple):
    image: Image
    text: Mask
    """True all over each region of text."""


def broadcast_frame(seed: int, width: int = 1280, height: int = 720) -> Scene:
    """Footage with a rough patch, under a logo, a title, an outlined subtitle, a lower third and a ticker."""
    random = np.random.default_rng(seed)
    shape, unit = (height, width, 3), height / 720
    roughness = (2 * clouds(random, (height, width), height // 3) - 1).clip(0)[..., None]
    frame = 30 + 150 * clouds(random, shape, height // 6) + 90 * roughness * (clouds(random, shape, 4) - 0.5)
    texts = {}
    for left, top, size, words, ink, plate in (
        (0.75, 0.05, 22, 2, (255, 255, 255), None),
        (0.06, 0.15, 84, 2, (60, 220, 250), None),
        (0.20, 0.55, 36, 6, (255, 255, 255), None),
        (0.06, 0.70, 44, 2, (255, 255, 255), (110, 40, 20)),
        (0.06, 0.80, 26, 5, (30, 30, 30), (235, 235, 235)),
        (0.02, 0.92, 24, 12, (255, 255, 255), (30, 20, 160)),
    ):
        x, y = round(left * width), round(top * height)
        text = random_words(random, words)
        cover = lettering(text, round(size * unit), swell=size * unit / 60)
        cover = cover[: height - y, : width - x]
        patch = frame[y : y + cover.shape[0], x : x + cover.shape[1]]
        patch[:] = plate or patch * (1 - cv2.dilate(cover, np.ones((3, 3), np.uint8))[..., None])
        patch += (ink - patch) * cover[..., None]
        texts[_inked(cover).moved(x, y)] = text
    return Scene(frame.clip(0, 255).astype(np.uint8), texts)


def illustrated_page(seed: int) -> Page:
    """Two columns of print at 96 dpi, the second below a photograph."""
    random = np.random.default_rng(seed)
    page, text = np.full((1056, 816), 245, np.float32), np.zeros((1056, 816), bool)
    page[80:400, 430:750] = 255 * clouds(random, (320, 320), 24)
    for x, first in ((66, 80), (430, 440)):
        for y in range(first, 960, 19):
            cover = lettering(random_words(random, 12), 13)[:, :320]
            page[y : y + cover.shape[0], x : x + cover.shape[1]] -= 225 * cover
            text[_inked(cover).moved(x, y).slices] = True
    return Page(cv2.cvtColor(page.clip(0, 255).astype(np.uint8), cv2.COLOR_GRAY2BGR), text)


def labelled_scenes(folder: Path) -> list[Scene]:
    """Pictures with an ICDAR word list beside each; words under 10 px or three letters are left out."""
    scenes = []
    for path in sorted(path for path in folder.iterdir() if path.suffix != ".txt"):
        labels = path.with_suffix(".txt").read_text(encoding="utf-8-sig", errors="replace")
        rows = re.findall(r'(\d+), *(\d+), *(\d+), *(\d+), *"(.*)"', labels)
        words = {Box.between(*map(int, row[:4])): row[4] for row in rows if len(letters_of(row[4])) >= 3}
        scenes.append(Scene(load_still(path), {box: word for box, word in words.items() if box.height >= 10}))
    return scenes


def labelled_pages(folder: Path) -> list[Page]:
    """Pages with their regions in `samples.json`, as PubLayNet gives them."""
    labels = json.loads((folder / "samples.json").read_text(encoding="utf-8"))
    wanted = {kind["id"] for kind in labels["categories"] if kind["name"] in _COCO_TEXT_CATEGORIES}
    pages = []
    for entry in labels["images"]:
        image = load_still(folder / entry["file_name"])
        text = np.zeros(image.shape[:2], np.uint8)
        for region in labels["annotations"]:
            if region["image_id"] == entry["id"] and region["category_id"] in wanted:
                outlines = [np.rint(each).astype(np.int32).reshape(-1, 2) for each in region["segmentation"]]
                cv2.fillPoly(text, outlines, (1,))
        pages.append(Page(image, text.view(bool)))
    return pages


def letters_of(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _inked(cover: Floats) -> Box:
    return Box(*cv2.boundingRect((cover > 0.5).view(np.uint8)))
