"""Training the digit model on drawn views."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from detection.digits import layout
from detection.pixels import Image
from training.digits.camera import Sample
from training.digits.lettering import Face
from training.digits.network import DigitNetwork, Optimiser, export, half_precision
from training.digits.quantizing import quantize
from training.digits.synthesise import close_views, digit_labels

_VIEWS, _STEPS, _BATCH = 320_000, 7000, 192
_START = Path(__file__).with_name("start.npz")
"""The same network after 1.2 million easier drawn views. Going on from it halves the time."""
_HELD_OUT, _CALIBRATION_VIEWS = 2000, 256
_REPORT_EVERY = 500
# A decoy that got under this presence has little left to teach, and is shown in this share of later epochs.
_EASY_DECOY, _EASY_SHARE = 0.03, 0.3
# An error of a tenth of the view in the centre matters as much as one of a fifth in the size.
_POSE_WEIGHTS = torch.tensor([2.0, 2.0, 1.0, 1.0, 1.0])


@dataclass(frozen=True, slots=True)
class Examples:
    views: Tensor
    digits: Tensor
    poses: Tensor

    @classmethod
    def of(cls, samples: Iterable[Sample]) -> "Examples":
        views, digits, poses = zip(
            *((each.view, digit_labels(each.number), each.pose) for each in samples), strict=True
        )
        return cls(torch.from_numpy(np.stack(views)), torch.tensor(digits), torch.tensor(poses).float())

    def __getitem__(self, rows: Tensor | slice) -> "Examples":
        return Examples(self.views[rows], self.digits[rows], self.poses[rows])

    def varied(self) -> "Examples":
        """In other colours and moved by up to a pixel, so that no view is seen twice."""
        views = self.views[..., torch.randperm(3)].float()
        views[: len(views) // 3].neg_()
        shift = torch.randint(-1, 2, (2,))
        columns, rows = ((torch.arange(layout.SIDE) - step).clamp(0, layout.SIDE - 1) for step in shift)
        poses = self.poses + functional.pad(shift / layout.SIDE, (0, 3))
        return Examples(views[:, rows][:, :, columns], self.digits, poses)


def reading_loss(outputs: Tensor, digits: Tensor) -> Tensor:
    is_number = digits[:, 1] >= 0
    presence = functional.binary_cross_entropy_with_logits(outputs[:, layout.PRESENCE], is_number.float())
    outputs, digits = outputs[is_number], digits[is_number]
    tens = functional.cross_entropy(outputs[:, layout.TENS], digits[:, 0], label_smoothing=0.01)
    units = functional.cross_entropy(outputs[:, layout.UNITS], digits[:, 1], label_smoothing=0.01)
    return 1.5 * presence + tens + units


def loss_of(outputs: Tensor, examples: Examples) -> Tensor:
    errors = (outputs[:, layout.POSE] - examples.poses)[examples.digits[:, 1] >= 0]
    return reading_loss(outputs, examples.digits) + (errors.abs() * _POSE_WEIGHTS).sum(dim=1).mean()


def share_read(network: nn.Module, inputs: Tensor, digits: Tensor) -> float:
    """Of the inputs that show a number."""
    is_number = digits[:, 1] >= 0
    with torch.no_grad():
        outputs = network.eval()(inputs[is_number].float())
    read = torch.stack([outputs[:, part].argmax(dim=1) for part in (layout.TENS, layout.UNITS)], dim=1)
    return float((read == digits[is_number]).all(dim=1).float().mean())


def train_reader(fonts: list[Face], photographs: list[Image], effort: float, seed: int, out: Path) -> None:
    network, steps = DigitNetwork().to(memory_format=torch.channels_last), round(_STEPS * effort)
    network.load_state_dict({name: torch.from_numpy(each) for name, each in np.load(_START).items()})
    examples = Examples.of(close_views(fonts, photographs, round(_VIEWS * effort), seed))
    held_out, examples = examples[:_HELD_OUT], examples[_HELD_OUT:]
    optimiser = Optimiser(network, steps)
    order, is_easy = torch.empty(0, dtype=torch.long), torch.zeros(len(examples.views), dtype=torch.bool)
    for step in range(1, steps + 1):
        if len(order) < _BATCH:
            order = torch.randperm(len(is_easy))
            order = order[~is_easy[order] | (torch.rand(len(order)) < _EASY_SHARE)]
        rows, order = order[:_BATCH], order[_BATCH:]
        batch = examples[rows].varied()
        with half_precision():
            outputs = network.train()(batch.views).float()
        is_easy[rows] = (batch.digits[:, 1] < 0) & (outputs[:, layout.PRESENCE].sigmoid() < _EASY_DECOY)
        optimiser.step(step, loss_of(outputs, batch))
        if step % _REPORT_EVERY == 0 or step == steps:
            share = share_read(network, held_out.views, held_out.digits)
            print(f"step {step}: held-out views read {share:.3f}", flush=True)
    free_axes = {"views": {0: "count"}, "outputs": {0: "count"}}
    export(network, torch.zeros(2, layout.SIDE, layout.SIDE, 3), free_axes, out)
    quantize(out, np.stack([each.view for each in close_views(fonts, photographs, _CALIBRATION_VIEWS, seed)]))
