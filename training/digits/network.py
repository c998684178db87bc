"""The three models, and the optimiser that trains them within minutes on one core."""

from collections.abc import Iterable
from pathlib import Path

import torch
from torch import Tensor, nn

from detection.digits import layout

# Grey levels added to a view's spread, so that the noise of a blank view is not blown up.
_LEAST_SPREAD = 4.0
_MATRIX_RATE, _OTHER_RATE = 0.022, 0.004


def half_precision() -> torch.autocast:
    """bfloat16 halves the time on a processor that has it. Others only emulate it, slowly."""
    return torch.autocast("cpu", enabled=bool(torch.cpu.get_capabilities().get("avx512_bf16")))


def _stage(inputs: int, outputs: int, stride: int = 1, size: int = 3, padding: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, padding, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def _standardised(views: Tensor) -> Tensor:
    planes = views.permute(0, 3, 1, 2)
    centred = planes - planes.mean(dim=(2, 3), keepdim=True)
    return centred / (centred.abs().mean(dim=(1, 2, 3), keepdim=True) + _LEAST_SPREAD)


class DigitNetwork(nn.Module):
    """From a batch of views, height x width x colour, to the outputs that `layout` names."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = _stage(3, 32, stride=2, size=4)
        self.body = nn.Sequential(
            _stage(32, 32),
            _stage(32, 64, stride=2),
            _stage(64, 64),
            _stage(64, 96, stride=2),
            _stage(96, 96),
            nn.Flatten(),
            nn.Linear(96 * (layout.SIDE // 8) ** 2, 160, bias=False),
            nn.BatchNorm1d(160),
            nn.ReLU(inplace=True),
        )
        self.head = nn.Linear(160, layout.OUTPUTS)

    def forward(self, views: Tensor) -> Tensor:
        outputs: Tensor = self.head(self.body(self.stem(_standardised(views))))
        return outputs


class ProposalNetwork(nn.Module):
    """From a batch of grey pictures to the outputs that `layout` names, for every square in them."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = _stage(1, 16, stride=2, size=4, padding=0)
        self.body = nn.Sequential(
            _stage(16, 16, stride=2, padding=0),
            _stage(16, 16, padding=0),
            _stage(16, 32, stride=2, padding=0),
            _stage(32, 48, padding=0),
            _stage(48, 32, size=1, padding=0),
        )
        self.head = nn.Conv2d(32, layout.PROPOSAL_OUTPUTS, 1)

    def forward(self, pictures: Tensor) -> Tensor:
        outputs: Tensor = self.head(self.body(self.stem(pictures)))
        return outputs


class HeadNetwork(nn.Module):
    """From a batch of the recognizer's features, step x feature, to the outputs before `layout.POSE`."""

    def __init__(self, examples: Tensor) -> None:
        """Each feature is standardised by its mean and spread in the examples."""
        super().__init__()
        self.means = nn.Buffer(examples.mean(dim=(0, 1)))
        self.gains = nn.Buffer(1 / (examples.std(dim=(0, 1)) + 1e-3))
        self.stem = nn.Linear(examples.shape[2], 96, bias=False)
        self.body = nn.Sequential(
            nn.BatchNorm1d(96),
            nn.ReLU(),
            nn.Dropout(0.1),
            *(
                nn.Sequential(nn.Conv1d(96, 96, 3, stride, 1, bias=False), nn.BatchNorm1d(96), nn.ReLU())
                for stride in (1, 2, 2)
            ),
            nn.Flatten(),
            nn.Dropout(0.2),
            nn.Linear(96 * layout.HEAD_STEPS // 4, 128, bias=False),
            nn.BatchNorm1d(128),
            nn.ReLU(),
        )
        self.head = nn.Linear(128, layout.POSE.start)

    def forward(self, features: Tensor) -> Tensor:
        # Standardising the weights costs less than standardising the batch.
        weights = self.stem.weight * self.gains
        steps = nn.functional.linear(features, weights, -weights @ self.means)
        outputs: Tensor = self.head(self.body(steps.transpose(1, 2)))
        return outputs


class Muon:
    """Keller Jordan's method: momentum, made orthogonal for each matrix.

    PyTorch's own takes no convolutions.
    """

    def __init__(self, matrices: Iterable[Tensor]) -> None:
        self._momenta = [(matrix, torch.zeros_like(matrix)) for matrix in matrices]

    def step(self, rate: float, decay: float = 0.02, inertia: float = 0.9) -> None:
        for matrix, momentum in self._momenta:
            assert matrix.grad is not None
            momentum.mul_(inertia).add_(matrix.grad)
            update = (matrix.grad + inertia * momentum).reshape(len(matrix), -1)
            update /= update.norm() + 1e-7
            with half_precision():
                for _ in range(4):
                    gram = update @ update.T
                    update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
            matrix.data.mul_(1 - rate * decay).sub_(update.view(matrix.shape), alpha=rate)


class Optimiser:
    """Muon for the body's matrices and Adam for the rest, at rates that fall to nearly nothing."""

    def __init__(self, network: DigitNetwork | HeadNetwork | ProposalNetwork, steps: int) -> None:
        matrices = [weights for weights in network.body.parameters() if weights.ndim > 1]
        others = [each for each in network.parameters() if all(each is not matrix for matrix in matrices)]
        self._network, self._steps = network, steps
        self._muon, self._adam = Muon(matrices), torch.optim.Adam(others)

    def step(self, step: int, loss: Tensor) -> None:
        pace = min(step / 30, 1.01 - step / self._steps)
        self._network.zero_grad()
        torch.autograd.backward(loss)
        self._adam.param_groups[0]["lr"] = _OTHER_RATE * pace
        self._adam.step()
        self._muon.step(_MATRIX_RATE * pace)


def export(network: nn.Module, example: Tensor, free_axes: dict[str, dict[int, str]], out: Path) -> None:
    """As ONNX. `free_axes` names the axes of "views" and "outputs" that may have any length."""
    torch.onnx.export(
        network.eval(),
        (example,),
        out,
        input_names=["views"],
        output_names=["outputs"],
        dynamic_axes=free_axes,
        opset_version=17,
        dynamo=False,
    )
