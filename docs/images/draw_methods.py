"""Draws the pictures of methods.md from generated material: python -m docs.images.draw_methods"""

from pathlib import Path

import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFont

from benchmarks.lettering import caption_chip, clouds, lettering, worn_page
from detection.catalog import BINARIZERS, make_detector
from detection.detectors.boxes import outlined
from detection.pixels import Grey, Image, Mask, to_grey

_STAGES = {
    "neural": ("text cores at 300x170",),
    "texture": (
        "clusters at 1/1",
        "filtered strokes at 1/1",
        "chips of all levels",
        "second clean-up for light text",
    ),
    "corners": ("corners", "text blocks", "regions", "stroke edges"),
    "colour": ("colour clusters", "top-down regions", "bottom-up regions", "agreed lines"),
}
_CAPTION_HEIGHT = 22
_GAP = 6
_COLUMNS = 3


def draw_detector(name: str) -> None:
    frame = _frame()
    stages: dict[str, Image | Grey | Mask] = {}
    lines = make_detector(name).detect(frame, stages.__setitem__)
    panels = {"picture": frame} | {stage: stages[stage] for stage in _STAGES[name]}
    _save(name, panels | {"lines": outlined(frame, (line.box for line in lines))})


def draw_binarizers() -> None:
    page = worn_page(1, 300, 130, size=22)[0]
    chip = caption_chip(2, "outlined", 30, "Storm closes the airport")[0][:, :300]
    panels = {"pictures": np.vstack([page, to_grey(chip)])}
    for name, make in BINARIZERS.items():
        panels[name] = ~np.vstack([make().binarize(page), make().binarize(chip)])
    _save("binarizers", panels)


def _frame() -> Image:
    """A caption on footage, above a banner."""
    frame = 20 + 170 * clouds(np.random.default_rng(5), (170, 300, 3), 16)
    frame[92:] = (110, 50, 20)
    for text, size, (x, y), ink in (
        ("Live from the harbour", 22, (50, 26), (255, 255, 255)),
        ("STORM WARNING", 28, (10, 100), (60, 220, 250)),
        ("Ferries stay in port until Friday", 17, (12, 138), (255, 255, 255)),
    ):
        cover = lettering(text, size, swell=size / 60)[..., None]
        patch = frame[y : y + cover.shape[0], x : x + cover.shape[1]]
        patch += (ink - patch) * cover
    return frame.astype(np.uint8)


def _save(name: str, panels: dict[str, Image | Grey | Mask]) -> None:
    pictures = [PIL.Image.fromarray(each[..., ::-1] if each.ndim == 3 else each) for each in panels.values()]
    width, height = pictures[0].size
    across, down = width + _GAP, height + _CAPTION_HEIGHT + _GAP
    sheet = PIL.Image.new("RGB", (_COLUMNS * across + _GAP, -(-len(panels) // _COLUMNS) * down), "gainsboro")
    for index, (caption, picture) in enumerate(zip(panels, pictures, strict=True)):
        x, y = index % _COLUMNS * across + _GAP, index // _COLUMNS * down
        ImageDraw.Draw(sheet).text((x, y + 3), caption, "black", ImageFont.load_default(14))
        sheet.paste(picture.convert("RGB"), (x, y + _CAPTION_HEIGHT))
    sheet.save(Path(__file__).with_name(f"methods-{name}.webp"), quality=70)


if __name__ == "__main__":
    for detector in _STAGES:
        draw_detector(detector)
    draw_binarizers()
