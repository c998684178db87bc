"""Train a head for a script: python -m training.scripts NAME FOLDER --fonts FOLDER... --words FILE..."""

import argparse
import re
from itertools import islice
from pathlib import Path
from random import Random

from PIL import features

from detection.errors import DetectionError
from detection.neural.network import Weights
from detection.scripts.files import SUFFIX
from detection.scripts.head import Head
from training.scripts.fonts import find_fonts
from training.scripts.lines import draw_lines
from training.scripts.measuring import share_of_words_read
from training.scripts.recipes import HELD_OUT, RECIPES, recipe_for

_MEASURED_LINES = 800


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m training.scripts", description=__doc__)
    add = parser.add_argument
    add("script", help=f"its name in lower case; {', '.join(RECIPES)} have word lists already")
    add("folder", type=Path, help=f"where to write NAME{SUFFIX}")
    add("--fonts", type=Path, nargs="+", required=True, help="fonts, or folders of them")
    add("--words", nargs="+", default=[], help="UTF-8 files with a word on each line, or wordfreq:CODE")
    add("--dictionaries", type=Path, default=Path(), help="the folder that holds the files of words")
    add("--held-out", nargs="+", default=HELD_OUT, metavar="FAMILY", help="fonts to measure on, not train on")
    add("--lines", type=int, default=20_000, help="how many to train on; 0 only measures")
    add("--stretch", type=float, help="above 1 for a script with narrow letters")
    add("--start", type=Path, help="a head to start from, of any script")
    add("--seed", type=int, default=1)
    return parser.parse_args()


def make_head(arguments: argparse.Namespace) -> None:
    if not re.fullmatch("[a-z]+", arguments.script):
        raise ValueError(f"a script's name has the letters a to z alone, unlike {arguments.script!r}")
    if not features.check("raqm"):
        raise ValueError("Pillow cannot shape text here: apt install libfribidi0")
    recipe = recipe_for(arguments.script, arguments.words, arguments.stretch)
    writer = recipe.writer(arguments.dictionaries)
    seen, unseen = recipe.families(find_fonts(arguments.fonts), writer, arguments.held_out)
    out = arguments.folder / f"{arguments.script}{SUFFIX}"
    if arguments.lines > 0:
        if not seen.by_name:
            raise ValueError("no font that is left for training has the letters of the word list")
        if arguments.start:
            print(f"starting from a head of {len(Head(Weights(arguments.start)).alphabet)} symbols")
        # PyTorch takes seconds to load, and measuring does without it.
        from training.scripts.fitting import Run, train_head

        print("training on", ", ".join(seen.by_name), flush=True)
        arguments.folder.mkdir(parents=True, exist_ok=True)
        train_head(Run(recipe, writer, seen, arguments.lines, arguments.seed, arguments.start), out)
    if not unseen.by_name:
        print("not measured: name fonts to keep out of training with --held-out")
        return
    lines = list(islice(draw_lines(writer, unseen, 2 * recipe.length, Random("measuring")), _MEASURED_LINES))
    spelt, plain = (
        share_of_words_read(Head(Weights(out), uses_spelling=uses), lines) for uses in (True, False)
    )
    print(f"{out.name} reads {spelt:.1%} of the words in {', '.join(unseen.by_name)}")
    print(f"without its spelling model it reads {plain:.1%}")


if __name__ == "__main__":
    try:
        make_head(parse_arguments())
    except ModuleNotFoundError as error:
        raise SystemExit(f"error: {error.name} is missing: pip install torch onnx wordfreq") from None
    except (DetectionError, OSError, ValueError) as error:
        raise SystemExit(f"error: {error}") from None
