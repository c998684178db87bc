"""Gradient descent over examples of unequal width, without padding."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

import torch
from torch import Tensor, nn

from training.digits.network import Muon

_Label = TypeVar("_Label")

_MATRIX_RATE, _OTHER_RATE = 0.015, 0.003
_WARM_UP_UPDATES = 10
# A batch holds examples of one width, so an update takes several to see short and long lines.
_STEPS_IN_BATCH, _BATCHES_IN_UPDATE = 1200, 4


def descend(
    network: nn.Module,
    examples: Sequence[tuple[Tensor, _Label]],
    loss_of: Callable[[Tensor, list[_Label]], Tensor],
    passes: int,
    stage: tuple[float, float],
    random: Random,
) -> float:
    """Returns the last pass's loss for each example. `loss_of` sums over a batch.

    `stage` is the stretch of the whole training, from 0 to 1, that these passes make up.
    """
    named = dict(network.named_parameters())
    matrices = {name for name, weights in named.items() if weights.ndim > 1 and "scores" not in name}
    muon = Muon(named[name] for name in sorted(matrices))
    adam = torch.optim.Adam([weights for name, weights in named.items() if name not in matrices], fused=True)
    # A processor without bfloat16 emulates it slowly.
    has_bfloat16 = bool(torch.cpu.get_capabilities().get("avx512_bf16"))
    total = 0.0
    for done in range(passes):
        batches, total = _batches(examples, random), 0.0
        for update, first in enumerate(range(0, len(batches), _BATCHES_IN_UPDATE), 1):
            network.zero_grad()
            for batch in batches[first : first + _BATCHES_IN_UPDATE]:
                features = torch.stack([features for features, _ in batch]).float()
                with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16):
                    loss = loss_of(features, [label for _, label in batch])
                torch.autograd.backward(loss)
                total += loss.item()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            progress = stage[0] + (stage[1] - stage[0]) * (done + first / len(batches)) / passes
            pace = min(1, 1.3 * (1 - progress) + 0.01, 1 if done else update / _WARM_UP_UPDATES)
            adam.param_groups[0]["lr"] = _OTHER_RATE * pace
            adam.step()
            muon.step(_MATRIX_RATE * pace)
    return total / len(examples)


def _batches(examples: Sequence[tuple[Tensor, _Label]], random: Random) -> list[list[tuple[Tensor, _Label]]]:
    by_steps = defaultdict(list)
    for example in random.sample(examples, len(examples)):
        by_steps[len(example[0])].append(example)
    batches = []
    for steps, alike in by_steps.items():
        count = min(max(round(len(alike) * steps / _STEPS_IN_BATCH), 1), len(alike))
        batches += [alike[start::count] for start in range(count)]
    return random.sample(batches, len(batches))
