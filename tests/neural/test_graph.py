import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.neural.graph import _field, _fields, cut_at
from detection.neural.models import backbone, reading_model


def test_the_cut_model_computes_what_the_whole_one_does():
    batch = np.random.default_rng(0).uniform(-1, 1, (1, 3, 48, 96)).astype(np.float32)
    scores, last_stage = reading_model("tiny").network.run_all(batch)
    detail, shapes = backbone().run_all(batch)
    assert (scores.shape[1], detail.shape, shapes.shape) == (12, (1, 96, 6, 24), (1, 160, 3, 24))
    np.testing.assert_allclose(shapes, last_stage, atol=1e-3)


def test_a_value_that_the_model_lacks_is_named():
    model = (reading_model("tiny").dictionary.path.parent / "tiny/rec/rec.onnx").read_bytes()
    with pytest.raises(ValueError, match=r"no value called Add\.1000"):
        cut_at(model, ["Add.57", "Add.1000"])


@given(st.lists(st.tuples(st.integers(1, 5000), st.integers(0, 20_000).map(bytes)), max_size=5))
def test_fields_read_back_as_written(fields):
    message = b"".join(_field(number, value) for number, value in fields)
    read = list(_fields(memoryview(message)))
    assert [(number, bytes(value)) for number, value, _ in read] == fields
    assert b"".join(whole for _, _, whole in read) == message
