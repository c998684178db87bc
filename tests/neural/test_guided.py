import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from detection.detectors.guided import GuidedDetector, tiles_around
from detection.detectors.neural import NeuralDetector, as_batch
from detection.geometry import Box
from detection.neural.gates import gate_names, with_fixed_gates
from detection.neural.graph import with_outputs
from detection.neural.models import bundled, finding_model, tile_finding_model
from detection.neural.network import Network
from tests.support.footage import lettering, paste, plain

DETECTOR = bundled("tiny/det/det.onnx")


def test_gates_fixed_to_those_of_a_picture_give_the_same_output_for_it():
    batch = as_batch(paste(plain((320, 96)), lettering("Harbour news", 24), 40, 30))
    cores, *gates = Network(DETECTOR, edit=lambda model: with_outputs(model, gate_names(model))).run_all(
        batch
    )
    fixed = Network(DETECTOR, edit=lambda model: with_fixed_gates(model, gates))
    assert cores.max() > 0.9
    assert np.abs(fixed.run(batch) - cores).max() < 0.01


def test_small_and_large_lines_are_found_from_a_small_part_of_the_frame():
    frame = paste(plain((1280, 720)), lettering("Recorded on the north pier", 10), 1000, 680)
    frame = paste(frame, lettering("STORM", 150), 200, 200)
    seen = []

    class Watched:
        def run(self, batch):
            seen.append(batch[0, 0].size)
            return tile_finding_model().run(batch)

    whole = NeuralDetector(finding_model())
    found = GuidedDetector(whole, NeuralDetector(Watched())).detect(frame)
    expected = whole.detect(frame)
    assert len(found) == len(expected) == 2
    assert all(one.box.iou(other.box) > 0.7 for one, other in zip(found, expected, strict=True))
    assert 0 < sum(seen) < 1280 * 720 / 3


@given(st.lists(st.tuples(st.integers(0, 199), st.integers(0, 119)), max_size=12), st.integers(0, 1))
def test_tiles_hold_every_hint_and_stay_in_the_picture(points, odd):
    hints, picture = np.zeros((120, 200), np.float32), Box(0, 0, 400 + odd, 240 + odd)
    for x, y in points:
        hints[y, x] = 1
    tiles = tiles_around(hints, picture)
    assert len(tiles) <= len(points)
    assert all(tile.share_inside(picture) == 1 for tile in tiles)
    for x, y in points:
        place = Box(2 * x, 2 * y, 2, 2).grown(8, 8).intersection(picture)
        assert any(place.share_inside(tile) == 1 for tile in tiles)
