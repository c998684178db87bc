"""Whatever a detector and a recognizer report, on a picture of any shape, a scan ends with sound rows."""

from types import SimpleNamespace

import numpy as np

from detection.binarizers.auto import AutoBinarizer
from detection.geometry import TextLine
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.scan.engines import Engines
from tests.support.footage import foliage, lettering, paste, sightings_in

SPELLINGS = ["", "7", "?", "once", "Harbour 18:45", "Harbour 18:46", "Harbour", "田中"]


def test_rows_are_sound(monkeypatch):
    assert sum(count_sound_rows(monkeypatch, seed) for seed in range(15)) > 5


def count_sound_rows(monkeypatch, seed):
    random = np.random.default_rng(seed)
    width, height = [(16, 16), (200, 24), (30, 160), (160, 90), (321, 121)][seed % 5]

    def detect(image, explain=None):
        lines = []
        for _ in range(random.integers(4)):
            corner = complex(*random.uniform(-0.2, 1, 2) * image.shape[1::-1])
            along = np.exp(1j * random.choice([0, 0, 0, 0.3, -1.2]))
            length, thickness = random.uniform(2, [image.shape[1] + 3, 70])
            points = (corner + along * step for step in (0, length, length + 1j * thickness, 1j * thickness))
            lines.append(
                TextLine(tuple((point.real, point.imag) for point in points), random.uniform(0.5, 1))
            )
        return lines

    def read(chip, explain=None):
        text = SPELLINGS[(chip.shape[1] // 9 + (random.random() < 0.2)) % len(SPELLINGS)]
        positions = np.linspace(0, chip.shape[1], len(text))
        return Reading(text, 0.95, tuple(random.choice([0.5, 1, 1, 1], len(text))), tuple(positions))

    engines = Engines(SimpleNamespace(detect=detect), AutoBinarizer(), SimpleNamespace(read=read))
    monkeypatch.setattr(Engines, "of", lambda _: engines)
    world = paste(foliage(seed % 3).copy(), lettering("Harbour 18:45 Harbour", 30, outline=2), 100, 110)
    steps = random.choice([0, 0, 0, 1, 6], (8, 2)).repeat(5, axis=0).cumsum(axis=0) + 80
    rate = random.choice([3, 25, 60])
    frames = [
        Frame.from_image(world[y : y + height, x : x + width], n, rate) for n, (x, y) in enumerate(steps)
    ]
    rows = sightings_in(frames, sampling=["adaptive", "fixed"][seed % 2], rate=[1, 10][seed % 2])
    for row in rows:
        assert row.text and row.chip and 0 <= row.confidence <= 1
        assert 0 <= row.start < row.end <= round(frames[-1].end, 3)
        assert 0 <= row.first_frame <= row.last_frame < len(frames)
        assert min(row.box[2:]) > 0
    return len(rows)
