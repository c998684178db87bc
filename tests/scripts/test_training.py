"""The parts of training that need no PyTorch."""

from itertools import islice
from random import Random

import pytest

from detection.neural.network import Weights
from detection.scripts.files import SHIPPED
from detection.scripts.head import Head
from detection.scripts.symbols import symbols_of
from tests.support.scripts import DEJAVU, needs_fonts
from training.scripts.fonts import Families, find_fonts
from training.scripts.lines import draw_lines
from training.scripts.measuring import share_of_words_read, words_right
from training.scripts.recipes import RECIPES, recipe_for
from training.scripts.words import WordList, Writer, load_words

WORDS = ["μέρα", "νύχτα", "θάλασσα", "δρόμος"]


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")]
)
def test_a_word_list_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    lines = ["4", "με\u0301ρα/AB", "", " νύχτα\t120", "θάλασσα ", "δρόμος"]
    (tmp_path / "el.dic").write_bytes(newline.join(lines).encode(encoding))
    assert load_words("el.dic", folder=tmp_path).words == WORDS


@pytest.mark.parametrize(("content", "cause"), [(b"\xe9t\xe9", "UTF-8"), (b"12\n\n", "no words")])
def test_a_useless_word_list_is_named(tmp_path, content, cause):
    (tmp_path / "words.txt").write_bytes(content)
    with pytest.raises(ValueError, match=f"words.txt .*{cause}"):
        load_words("words.txt", folder=tmp_path)


@pytest.mark.parametrize(
    ("read", "verdicts"),
    [
        ("ΜΈΡΑνύχτα!", [True, True]),
        ("μερα νύχτα", [False, True]),
        ("μέρα νύχταα", [True, False]),
        ("", [False, False]),
    ],
)
def test_a_word_is_right_only_with_all_its_letters_and_accents(read, verdicts):
    assert words_right(["μέρα,", " νύχτα"], read) == verdicts


@needs_fonts
def test_drawn_lines_follow_the_seed_and_can_be_read():
    [font] = find_fonts([DEJAVU])
    assert font.draws("μέρα") and not font.draws("날")
    writer = Writer([WordList(dict.fromkeys(WORDS, 1))], WordList({"news": 1}))
    first, again, other = (
        list(islice(draw_lines(writer, Families([font]), 13, Random(seed)), 12)) for seed in (1, 1, 2)
    )
    assert [line.chip.tobytes() for line in first] == [line.chip.tobytes() for line in again]
    assert [line.text for line in first] != [line.text for line in other]
    assert set(symbols_of("".join(line.text for line in first))) <= set(writer.alphabet)
    assert share_of_words_read(Head(Weights(SHIPPED / "greek.head.onnx")), first) > 0.8


def test_other_words_for_a_script_keep_its_way_of_drawing_but_not_its_letters():
    urdu = recipe_for("arabic", ["urdu.txt"])
    assert (urdu.sources, urdu.letters) == (("urdu.txt",), None)
    assert (urdu.stretch, urdu.digits) == (RECIPES["arabic"].stretch, RECIPES["arabic"].digits)


@pytest.mark.parametrize(
    ("script", "stretch", "cause"), [("tamil", None, "--words"), ("thai", -1, "--stretch")]
)
def test_a_recipe_that_cannot_work_is_refused(script, stretch, cause):
    with pytest.raises(ValueError, match=cause):
        recipe_for(script, stretch=stretch)
