import numpy as np
import pytest

from detection.detectors.neural import as_batch
from detection.neural.graph import nodes_of
from detection.neural.models import bundled, finding_model
from detection.neural.network import Network
from detection.neural.streamlining import streamlined
from tests.support.videos import draw_text

STOCK = bundled("tiny/det/det.onnx")


@pytest.mark.parametrize("seed", range(4))
def test_the_detector_marks_what_the_stock_model_does(seed):
    chance = np.random.default_rng(seed)
    picture = chance.integers(0, 60, (*chance.integers((60, 240), (200, 400)), 3), np.uint8)
    batch = as_batch(draw_text(picture, "Harbour closed", (10, 12), 24))
    cores = finding_model().run(batch)
    assert cores.max() > 0.9
    np.testing.assert_allclose(cores, Network(STOCK).run(batch), atol=1e-3)


def test_the_large_intermediate_tensors_are_gone():
    operators = {node.operator for node in nodes_of(streamlined(STOCK.read()))}
    assert operators.isdisjoint({"Concat", "ConvTranspose"})
