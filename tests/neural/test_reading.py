import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from detection.catalog import make_detector, make_recognizer
from detection.chips import cut_chip
from detection.errors import DetectionError
from detection.neural.models import reading_model
from detection.neural.network import Network, Weights
from detection.recognizers import Reading
from detection.recognizers.cascade import CascadeRecognizer
from detection.recognizers.ctc import decode
from detection.recognizers.revising import doubtful_words
from tests.support.footage import lettering, paste, plain

ALPHABET = ["", "a", "l", " "]


def chip_of(text):
    return lettering(text, 28, plate=(20, 20, 20, 255))[6:-6, :, :3].copy()


def steps(*rows):
    return np.array([np.eye(4)[row] if isinstance(row, int) else row for row in rows])


@pytest.mark.parametrize(
    ("scores", "text"),
    [
        (steps(1, 1, 0, 1), "aa"),
        (steps(3, 1, 3, 0, 3, 1, 3), "a a"),
        (steps(1, (0.7, 0, 0, 0.3), 1), "a a"),
        (steps(0, 0), ""),
    ],
)
def test_ctc_decoding(scores, text):
    assert decode(scores, ALPHABET, 8).text == text


def test_narrow_letters_that_may_have_run_together_are_doubted():
    assert doubtful_words(decode(steps(1, 0, 2, 2, 0), ALPHABET, 8)) == [(0, 2)]
    assert doubtful_words(decode(steps(1, 0, 2, 0, 0), ALPHABET, 8)) == []


@given(arrays(float, st.tuples(st.integers(1, 20), st.just(4)), elements=st.floats(0.01, 1)))
def test_any_scores_give_a_tidy_reading(weights):
    reading = decode(weights / weights.sum(axis=1, keepdims=True), ALPHABET, 8)
    assert reading.text == " ".join(reading.text.split())
    assert len(reading.text) == len(reading.certainties) == len(reading.positions)
    assert list(reading.positions) == sorted(reading.positions)
    assert 0 <= reading.confidence <= 1


def test_the_careful_recognizer_sees_only_the_doubtful_word():
    real, widths = make_recognizer("neural"), []

    class Slipping:
        def read(self, chip, explain=None):
            right = real.quick.read(chip)
            return Reading(right.text.replace("north", "n0rth"), 0.99, right.certainties, right.positions)

    class Watched:
        def read(self, chip, explain=None):
            widths.append(chip.shape[1])
            return real.careful.read(chip)

    chip = chip_of("Roads to the north are open once more")
    assert CascadeRecognizer(Slipping(), Watched()).read(chip).text == "Roads to the north are open once more"
    assert sum(widths) < chip.shape[1] / 3


def test_a_picture_larger_than_a_tile_is_searched_whole():
    image = paste(plain((2400, 700)), lettering("A line across the seam of two tiles", 30), 800, 300)
    [line] = make_detector("neural").detect(image)
    assert make_recognizer("neural").read(cut_chip(image, line)).text == "A line across the seam of two tiles"


@pytest.fixture
def own_folder(tmp_path):
    tiny = reading_model("tiny").dictionary.path.parent / "tiny"
    shutil.copy(tiny / "rec/rec.onnx", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_own_models_use_their_own_dictionary_however_it_was_saved(own_folder, encoding, newline):
    characters = [character.swapcase()[0] for character in reading_model("tiny").alphabet[1:-1]]
    (own_folder / "dict.txt").write_bytes((newline.join(characters) + newline * 2).encode(encoding))
    assert make_recognizer("neural", models=str(own_folder)).read(chip_of("Harbour")).text == "hARBOUR"


@pytest.mark.parametrize(
    ("listing", "cause"), [(b"a\nb\n", "does not fit"), (b"\xe9\n", "UTF-8"), (None, "dict.txt")]
)
def test_a_wrong_dictionary_is_named(own_folder, listing, cause):
    if listing:
        (own_folder / "dict.txt").write_bytes(listing)
    with pytest.raises(DetectionError, match=cause):
        make_recognizer("neural", models=str(own_folder)).read(chip_of("Harbour"))


def test_wrong_models_are_named(tmp_path):
    with pytest.raises(DetectionError, match="does not exist"):
        make_detector("neural", str(tmp_path / "none"))
    with pytest.raises(DetectionError, match="neither"):
        make_detector("neural", str(tmp_path))
    (tmp_path / "det.onnx").write_bytes(b"not a model")
    with pytest.raises(DetectionError, match="cannot load"):
        make_detector("neural", str(tmp_path)).detect(plain())
    with pytest.raises(DetectionError, match="damaged"):
        Network(Weights(tmp_path / "det.onnx", "0" * 64)).load()


def test_an_absent_device_is_named_with_those_present():
    with pytest.raises(DetectionError, match=r"no device 'abacus', only .*cpu"):
        make_detector("neural", device="abacus")


def test_telemetry_is_off_before_onnx_runtime_loads():
    program = (
        "import os, sys\n"
        "def note(event, args):\n"
        "    if event == 'import' and args[0] == 'onnxruntime':\n"
        "        print(os.environ.get('ORT_DISABLE_TELEMETRY'))\n"
        "sys.addaudithook(note)\n"
        "import indexer.tracking.chain, detection.neural.network"
    )
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["1"]
