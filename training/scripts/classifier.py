"""Train the script classifier: python -m training.scripts.classifier OUT.onnx --fonts FOLDER..."""

import argparse
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from random import Random

import cv2
import torch
from torch import Tensor, nn
from torch.nn import functional

from detection.neural.models import backbone
from detection.pixels import Image
from detection.scripts.features import SHAPE_FEATURES, features_of
from detection.scripts.names import BASE, SCRIPTS
from detection.scripts.symbols import symbols_of
from training.scripts import files
from training.scripts.descent import descend
from training.scripts.fonts import find_fonts
from training.scripts.lines import Line, draw_lines
from training.scripts.recipes import HELD_OUT, RECIPES, Recipe
from training.scripts.rendering import scenery

_NAMES = [BASE, *SCRIPTS]
_WIDTH = 128
_PASSES = 7
_WIDTH_STEP = 32
# Shares of the lines, relative to a script that has no recipe.
_RECIPE_SHARE, _LATIN_SHARE, _IDEOGRAPH_SHARE, _SCENERY_SHARE = 3, 15, 4, 2
_LATIN_LANGUAGES = ("en", "en", "en", "en", "cs", "de", "es", "fr", "hu", "lv", "pl", "pt", "ro", "tr")
_LATIN = Recipe(tuple(f"wordfreq:{code}" for code in _LATIN_LANGUAGES), "a-zß-öø-ÿā-žșț", unsuited=" ae_")
_IDEOGRAPHS = Recipe(("wordfreq:zh", "wordfreq:ja"), "\u3041-\u30fc\u4e00-\u9fff", length=7, joined=0.9)
_CLUTTER_SHARE = 0.15
_MEASURED_SHARE = 0.06
# Their symbols are parts of letters.
_COMPOSED = ("korean", "vietnamese")


class ClassifierNetwork(nn.Module):
    """Pools by the maximum as well as the mean, since one letter can tell a script from Latin."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, sample: Tensor) -> None:
        super().__init__()
        self.register_buffer("mean", sample.mean(dim=0))
        self.register_buffer("deviation", sample.std(dim=0) + 1e-3)
        self.narrow = nn.Linear(SHAPE_FEATURES, _WIDTH)
        self.mix = nn.Linear(2 * _WIDTH, _WIDTH)
        self.judge = nn.Linear(2 * _WIDTH, _WIDTH)
        self.scores = nn.Linear(_WIDTH, len(_NAMES))

    def forward(self, features: Tensor) -> Tensor:
        return self.logits(_in_pairs(features)).softmax(dim=1)

    def logits(self, pairs: Tensor) -> Tensor:
        steps = self.narrow((pairs - self.mean) / self.deviation).relu()
        steps = functional.dropout(steps, 0.1, self.training)
        steps = self.mix(torch.cat([steps[:, 1:], steps[:, :-1]], dim=2)).relu()
        return self.scores(self.judge(torch.cat([steps.amax(dim=1), 3 * steps.mean(dim=1)], dim=1)).relu())

    def loss(self, pairs: Tensor, labels: list[int]) -> Tensor:
        return functional.cross_entropy(
            self.logits(pairs), torch.tensor(labels), reduction="sum", label_smoothing=0.005
        )


def _in_pairs(features: Tensor) -> Tensor:
    return (features[..., ::2, :] + features[..., 1::2, :]) / 2


def _sources() -> list[tuple[str, Recipe, int]]:
    """Each script with its recipe and its share of the lines."""
    sources = [(BASE, _LATIN, _LATIN_SHARE), (BASE, _IDEOGRAPHS, _IDEOGRAPH_SHARE)]
    for name, script in SCRIPTS.items():
        by_locale = Recipe((f"babel:{script.languages.split()[0]}",), script.letters, length=10)
        sources.append((name, RECIPES[name], _RECIPE_SHARE) if name in RECIPES else (name, by_locale, 1))
    return sources


def _labelled(name: str, lines: Iterator[Line], random: Random) -> Iterator[tuple[Image, str]]:
    """A line with no letter that tells it from Latin is passed over."""
    for line in lines:
        if name == BASE:
            yield _as_clutter(line.chip, random) if random.random() < _CLUTTER_SHARE else line.chip, name
        elif SCRIPTS[name].count_letters(line.text if name in _COMPOSED else symbols_of(line.text)):
            yield line.chip, name


def _as_clutter(chip: Image, random: Random) -> Image:
    """Text that no head should be asked about: turned, cut along its length, or too small to read."""
    match random.randrange(4):
        case 0:
            return cv2.flip(chip, random.choice([-1, -1, 1]))
        case 1:
            rows = round(len(chip) * random.uniform(0.5, 0.7))
            return chip[:rows] if random.random() < 0.5 else chip[-rows:]
    scale = random.uniform(7, 15) / len(chip)
    return cv2.resize(chip, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def _examples(chips: Iterable[tuple[Image, str]], count: int) -> list[tuple[Tensor, int]]:
    examples = []
    for chip, name in islice(chips, count):
        shapes = features_of(chip, backbone(), multiple=_WIDTH_STEP)[:, -SHAPE_FEATURES:]
        examples.append((_in_pairs(torch.from_numpy(shapes)).half().contiguous(), _NAMES.index(name)))
    return examples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--fonts", type=Path, nargs="+", required=True)
    parser.add_argument("--dictionaries", type=Path, default=Path())
    parser.add_argument("--lines", type=int, default=400, help="for each script that has no recipe")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(arguments.seed)
    random, fonts = Random(arguments.seed), find_fonts(arguments.fonts)
    examples = _examples(iter(lambda: (scenery(random), BASE), None), _SCENERY_SHARE * arguments.lines)
    unseen = []
    for name, recipe, share in _sources():
        writer = recipe.writer(arguments.dictionaries)
        seen, held_out = recipe.families(fonts, writer, HELD_OUT)
        lines = draw_lines(writer, seen, recipe.length, random)
        examples += _examples(_labelled(name, lines, random), share * arguments.lines)
        if held_out.by_name:
            lines = draw_lines(writer, held_out, recipe.length, random)
            count = round(_MEASURED_SHARE * share * arguments.lines)
            unseen += _examples(_labelled(name, lines, random), count)
        print(f"{name}: {len(seen.by_name)} families", flush=True)
    network = ClassifierNetwork(torch.cat([pairs for pairs, _ in random.sample(examples, 500)]).float())
    loss = descend(network, examples, network.loss, _PASSES, (0, 1), random)
    metadata = {"scripts": " ".join(_NAMES)}
    files.save(network.eval(), torch.zeros(1, 16, SHAPE_FEATURES), 1, metadata, arguments.out)
    print(f"{len(examples)} lines, loss {loss:.3f}")
    named = [(label, int(network.logits(pairs[None].float()).argmax())) for pairs, label in unseen]
    for label, total in Counter(label for label, _ in named).items():
        print(f"{_NAMES[label]}: {named.count((label, label))} of {total} lines in unseen fonts")


if __name__ == "__main__":
    main()
