"""Training the second reader: a head on the small recognizer's frozen features of drawn views."""

from pathlib import Path
from random import Random

import torch
from torch import Tensor

from detection.digits import layout
from detection.digits.head import small_backbone, view_features
from detection.pixels import Image
from training.digits.camera import Camera
from training.digits.lettering import Face
from training.digits.network import HeadNetwork, Optimiser, export, half_precision
from training.digits.synthesise import digit_labels, filmed, tailor_for
from training.digits.train_reader import reading_loss, share_read

_VIEWS, _STEPS, _BATCH = 70_000, 2500, 192
_HELD_OUT = 2000
_REPORT_EVERY = 500


def train_head(fonts: list[Face], photographs: list[Image], effort: float, seed: int, out: Path) -> None:
    features, digits = _examples(fonts, photographs, round(_VIEWS * effort), seed)
    held_out, steps = features[:_HELD_OUT].float(), round(_STEPS * effort)
    network = HeadNetwork(held_out)
    optimiser = Optimiser(network, steps)
    for step in range(1, steps + 1):
        rows = torch.randint(_HELD_OUT, len(features), (_BATCH,))
        # Moved by up to a step, so that a view is seldom seen twice in the same place.
        batch = features[rows].roll(step % 3 - 1, dims=1)
        with half_precision():
            outputs = network.train()(batch if torch.is_autocast_enabled("cpu") else batch.float())
        optimiser.step(step, reading_loss(outputs.float(), digits[rows]))
        if step % _REPORT_EVERY == 0 or step == steps:
            share = share_read(network, held_out, digits[:_HELD_OUT])
            print(f"step {step}: held-out views read {share:.3f}", flush=True)
    export(network, held_out[:2], {"views": {0: "count"}, "outputs": {0: "count"}}, out)


def _examples(fonts: list[Face], photographs: list[Image], count: int, seed: int) -> tuple[Tensor, Tensor]:
    """The features of each view, in half precision since they take 37 kB even so, and its digits."""
    random, digits = Random(seed), []
    features = torch.empty(count, layout.HEAD_STEPS, layout.HEAD_FEATURES, dtype=torch.bfloat16)
    tailor = tailor_for(count, fonts, photographs, random)
    for row, sample in enumerate(filmed(tailor, Camera(random), count, layout.HEAD_SIDE, random)):
        features[row] = torch.from_numpy(view_features(sample.view, small_backbone()))
        digits.append(digit_labels(sample.number))
    return features, torch.tensor(digits)
