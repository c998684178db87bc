"""The head: a few residual convolutions along the line, and a score for each symbol every 4 px."""

import torch
from torch import Tensor, nn
from torch.nn import functional

_WIDTH = 192
_DILATIONS = (1, 1, 2, 1)


class Block(nn.Module):
    """Its convolution is a matrix product over neighbouring steps, which a processor trains faster."""

    def __init__(self, dilation: int) -> None:
        super().__init__()
        self._dilation = dilation
        self.norm = nn.LayerNorm(_WIDTH)
        self.mix = nn.Linear(3 * _WIDTH, _WIDTH)
        self.out = nn.Linear(_WIDTH, _WIDTH)
        nn.init.zeros_(self.out.weight)

    def forward(self, steps: Tensor) -> Tensor:
        reach, normed = self._dilation, self.norm(steps)
        padded = functional.pad(normed, (0, 0, reach, reach))
        around = torch.cat([padded[:, : -2 * reach], normed, padded[:, 2 * reach :]], dim=2)
        return steps + self.out(functional.gelu(self.mix(around)))


class HeadNetwork(nn.Module):
    """Takes an even number of steps, and works on them in pairs."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, features: int, outputs: int) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(features))
        self.register_buffer("deviation", torch.ones(features))
        self.narrow = nn.Linear(features, _WIDTH // 2)
        self.blocks = nn.Sequential(*map(Block, _DILATIONS))
        self.norm = nn.LayerNorm(_WIDTH)
        self.scores = nn.Linear(_WIDTH, 2 * outputs)

    def forward(self, features: Tensor) -> Tensor:
        return self.logits(features).softmax(dim=2)

    def logits(self, features: Tensor) -> Tensor:
        count = features.shape[0]
        pairs = self.narrow((features - self.mean) / self.deviation).reshape(count, -1, _WIDTH)
        return self.scores(self.norm(self.blocks(pairs))).reshape(count, -1, self.scores.out_features // 2)

    def loss(self, features: Tensor, labels: list[list[int]]) -> Tensor:
        scores = self.logits(features).float().log_softmax(dim=2).transpose(0, 1)
        targets = torch.tensor([index for label in labels for index in label])
        lengths = [len(scores)] * len(labels), [len(label) for label in labels]
        return functional.ctc_loss(scores, targets, *lengths, reduction="sum", zero_infinity=True)
