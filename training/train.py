"""Train the digit model on drawn views: python -m training.train OUT.onnx VIEWS.npz... [--steps N]"""

import argparse
import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from detection.digits import layout
from training.network import DigitNetwork, Muon

_BATCH = 192
_HELD_OUT = 2000
_REPORT_EVERY = 500
_MATRIX_RATE, _OTHER_RATE = 0.025, 0.004
# An error of a tenth of the view in the centre matters as much as one of a fifth in the size.
_POSE_WEIGHTS = torch.tensor([2.0, 2.0, 1.0, 1.0, 1.0])


@dataclass(frozen=True, slots=True)
class Examples:
    views: Tensor
    digits: Tensor
    poses: Tensor

    @classmethod
    def load(cls, paths: list[Path]) -> "Examples":
        files = [np.load(path) for path in paths]
        names = "views", "digits", "poses"
        return cls(*(torch.from_numpy(np.concatenate([file[name] for file in files])) for name in names))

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


def loss_of(outputs: Tensor, examples: Examples) -> Tensor:
    is_number = examples.digits[:, 1] >= 0
    presence = functional.binary_cross_entropy_with_logits(outputs[:, layout.PRESENCE], is_number.float())
    outputs, numbers = outputs[is_number], examples[is_number]
    tens = functional.cross_entropy(outputs[:, layout.TENS], numbers.digits[:, 0], label_smoothing=0.01)
    units = functional.cross_entropy(outputs[:, layout.UNITS], numbers.digits[:, 1], label_smoothing=0.01)
    pose = ((outputs[:, layout.POSE] - numbers.poses).abs() * _POSE_WEIGHTS).sum(dim=1).mean()
    return 1.5 * presence + tens + units + pose


def accuracy(network: DigitNetwork, examples: Examples) -> float:
    numbers = examples[examples.digits[:, 1] >= 0]
    with torch.no_grad():
        outputs = network.eval()(numbers.views.float())
    read = torch.stack([outputs[:, part].argmax(dim=1) for part in (layout.TENS, layout.UNITS)], dim=1)
    return float((read == numbers.digits).all(dim=1).float().mean())


def train(network: DigitNetwork, examples: Examples, steps: int, out: Path) -> None:
    held_out, examples = examples[:_HELD_OUT], examples[_HELD_OUT:]
    matrices = [weights for weights in network.body.parameters() if weights.ndim > 1]
    others = [
        weights for weights in network.parameters() if all(weights is not matrix for matrix in matrices)
    ]
    muon, adam = Muon(matrices), torch.optim.Adam(others)
    order = torch.empty(0, dtype=torch.long)
    for step in range(1, steps + 1):
        if len(order) < _BATCH:
            order = torch.randperm(len(examples.views))
        batch, order = examples[order[:_BATCH]].varied(), order[_BATCH:]
        pace = min(step / 30, 1.02 - step / steps)
        network.train().zero_grad()
        loss = loss_of(network(batch.views), batch)
        torch.autograd.backward(loss)
        adam.param_groups[0]["lr"] = _OTHER_RATE * pace
        adam.step()
        muon.step(_MATRIX_RATE * pace)
        if step % _REPORT_EVERY == 0 or step == steps:
            print(
                f"step {step}: loss {loss:.3f}, held-out views read {accuracy(network, held_out):.3f}",
                flush=True,
            )
            save(network, out)


def save(network: DigitNetwork, out: Path) -> None:
    """As ONNX, with the weights beside it for training on."""
    torch.save(network.state_dict(), out.with_suffix(".pt"))
    torch.onnx.export(
        network.eval(),
        (torch.zeros(2, layout.SIDE, layout.SIDE, 3),),
        out,
        input_names=["views"],
        output_names=["outputs"],
        dynamic_axes={"views": {0: "count"}, "outputs": {0: "count"}},
        opset_version=17,
        dynamo=False,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("views", type=Path, nargs="+")
    parser.add_argument("--steps", type=int, default=5500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--start", type=Path, help="the .pt file of an earlier run")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(arguments.seed)
    network = DigitNetwork().to(memory_format=torch.channels_last)
    if arguments.start:
        network.load_state_dict(torch.load(arguments.start))
    train(network, Examples.load(arguments.views), arguments.steps, arguments.out)
    print("sha256", hashlib.sha256(arguments.out.read_bytes()).hexdigest())


if __name__ == "__main__":
    main()
