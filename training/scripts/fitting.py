"""Training a head in rounds: draw lines, keep their features, pass over them once, and save."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random

import cv2
import torch
from torch import Tensor

from detection.neural.models import backbone
from detection.scripts.features import FEATURES, features_of
from detection.scripts.symbols import symbols_of
from training.scripts import files
from training.scripts.descent import descend
from training.scripts.fonts import Families
from training.scripts.lines import draw_lines
from training.scripts.network import HeadNetwork
from training.scripts.recipes import Recipe
from training.scripts.spelling import ngrams_of_writer
from training.scripts.words import Writer

# A round's features take about 800 MB.
_LINES_IN_ROUND = 5000
# A new line costs little more than another pass over an old one, and teaches more.
_PASSES = 1
# Chips are stretched to a multiple of this many pixels, so that a batch needs no padding.
_WIDTH_STEP = 32


@dataclass(frozen=True)
class Run:
    recipe: Recipe
    writer: Writer
    families: Families
    lines: int
    seed: int
    start: Path | None
    """A head whose weights to start from, of any script."""


def train_head(run: Run, out: Path) -> None:
    """The file is written after every round. The same run, begun again, goes on from there."""
    alphabet, rounds = run.writer.alphabet, -(-run.lines // _LINES_IN_ROUND)
    metadata = {
        "alphabet": alphabet,
        "stretch": str(run.recipe.stretch),
        "fonts": json.dumps(sorted(run.families.by_name)),
        "ngrams": ngrams_of_writer(run.writer).packed(),
    }
    plan = {"lines": run.lines, "seed": run.seed, "start": run.start and run.start.name}
    done = _rounds_done(out, metadata, plan)
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(run.seed)
    for number in range(done, rounds):
        random = Random(f"{run.seed} {number}")
        count = run.lines * (number + 1) // rounds - run.lines * number // rounds
        examples = list(islice(_examples(run, alphabet, random), count))
        network = _network_for(alphabet, out if number else run.start, examples)
        stage = number / rounds, (number + 1) / rounds
        loss = descend(network, examples, network.loss, _PASSES, stage, random)
        metadata["training"] = json.dumps(plan | {"rounds": number + 1})
        files.save(network, torch.zeros(1, 16, FEATURES), 1, metadata, out)
        print(f"round {number + 1} of {rounds}: loss {loss:.3f} a line", flush=True)
        del examples


def _rounds_done(out: Path, metadata: Mapping[str, str], plan: Mapping[str, object]) -> int:
    """Zero unless the file comes from the same run."""
    found = files.load(out)[1] if out.exists() else {}
    training = json.loads(found.get("training", "{}"))
    is_same = metadata.items() <= found.items() and plan.items() <= training.items()
    return int(training["rounds"]) if is_same else 0


def _examples(run: Run, alphabet: str, random: Random) -> Iterator[tuple[Tensor, list[int]]]:
    outputs = {symbol: index for index, symbol in enumerate(alphabet, 1)}
    for line in draw_lines(run.writer, run.families, run.recipe.length, random):
        if outputs.keys() >= set(symbols := symbols_of(line.text)):
            features = features_of(line.chip, backbone(), run.recipe.stretch, _WIDTH_STEP)
            yield torch.from_numpy(features).half().contiguous(), [outputs[symbol] for symbol in symbols]


def _network_for(alphabet: str, start: Path | None, examples: list[tuple[Tensor, list[int]]]) -> HeadNetwork:
    network = HeadNetwork(FEATURES, len(alphabet) + 1)
    if start is None:
        steps = torch.cat([features for features, _ in examples[:300]]).float()
        network.mean, network.deviation = steps.mean(dim=0), steps.std(dim=0) + 1e-3
        return network
    weights, metadata = files.load(start)
    # The blank, and the symbols that both heads have, keep their scores.
    old, new = "\0" + metadata["alphabet"], "\0" + alphabet
    shared = [symbol for symbol in new if symbol in old]
    for name in ("scores.weight", "scores.bias"):
        scores = network.state_dict()[name]
        kept = weights[name].view(2, len(old), -1)[:, [old.index(symbol) for symbol in shared]]
        scores.view(2, len(new), -1)[:, [new.index(symbol) for symbol in shared]] = kept
        weights[name] = scores
    network.load_state_dict(weights)
    return network
