"""The digit model, and the optimiser that trains it within minutes on one core."""

from collections.abc import Iterable

import torch
from torch import Tensor, nn

from detection.digits import layout

# Grey levels added to a view's spread, so that the noise of a blank view is not blown up.
_LEAST_SPREAD = 4.0


def _stage(inputs: int, outputs: int, stride: int = 1, size: int = 3) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, size, stride, padding=1, bias=False)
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


class Muon:
    """Keller Jordan's method: momentum, made orthogonal for each matrix.

    PyTorch's own takes no convolutions, and works in bfloat16, which most processors only emulate.
    """

    def __init__(self, matrices: Iterable[Tensor]) -> None:
        self._momenta = [(matrix, torch.zeros_like(matrix)) for matrix in matrices]

    def step(self, rate: float, decay: float = 0.02, inertia: float = 0.9) -> None:
        for matrix, momentum in self._momenta:
            assert matrix.grad is not None
            momentum.mul_(inertia).add_(matrix.grad)
            update = (matrix.grad + inertia * momentum).reshape(len(matrix), -1)
            update /= update.norm() + 1e-7
            for _ in range(4):
                gram = update @ update.T
                update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
            matrix.data.mul_(1 - rate * decay).sub_(update.view(matrix.shape), alpha=rate)
