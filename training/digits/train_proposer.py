"""Training the proposal model on wide views of shirts, and on whole backgrounds."""

from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from detection.digits import layout
from detection.pixels import Grey, Image, to_grey
from training.digits.camera import Camera
from training.digits.lettering import Face
from training.digits.network import Optimiser, ProposalNetwork, export
from training.digits.synthesise import filmed, tailor_for

_VIEWS, _STEPS, _BATCH = 80_000, 4000, 192
# A view is larger than the model's field, so that the field can be cut from it up to a stride off centre.
_SIDE = layout.FIELD + 2 * layout.STRIDE
_GROUND_CROPS = 64
# Most of a background is plain, so its crops are picked again from this many as the model learns.
_MINING_EVERY, _MINED_GROUNDS, _MINED_PER_GROUND = 100, 60, 40


def train_proposer(fonts: list[Face], photographs: list[Image], effort: float, seed: int, out: Path) -> None:
    random, count, steps = Random(seed), round(_VIEWS * effort), round(_STEPS * effort)
    tailor = tailor_for(2 * count, fonts, photographs, random)
    camera = Camera(random, (layout.LEAST_HEIGHT / _SIDE, layout.MOST_HEIGHT / _SIDE))
    samples = list(filmed(tailor, camera, count, _SIDE, random))
    views = torch.from_numpy(np.stack([to_grey(each.view) for each in samples]))
    is_number = torch.tensor([bool(each.number) for each in samples])
    log_heights = torch.tensor([each.pose[3] for each in samples]).float() + np.log(_SIDE / layout.STRIDE)
    grounds = [to_grey(ground) for ground in tailor.grounds]
    network = ProposalNetwork().to(memory_format=torch.channels_last)
    optimiser = Optimiser(network, steps)
    for step in range(1, steps + 1):
        if step % _MINING_EVERY == 1:
            hard = torch.cat(
                [_hardest(network, random.choice(grounds), random) for _ in range(_MINED_GROUNDS)]
            )
        rows = torch.randint(count, (_BATCH,))
        fields, offsets = _off_centre(views[rows])
        batch = torch.cat([fields, hard[torch.randint(len(hard), (_GROUND_CROPS,))]])
        outputs = network.train()(_relit(batch)).flatten(1)
        loss = _loss(outputs, is_number[rows], offsets, log_heights[rows])
        optimiser.step(step, loss)
        if step % 500 == 0:
            print(f"step {step}: loss {loss:.3f}", flush=True)
    free_axes = {"views": {2: "height", 3: "width"}, "outputs": {2: "rows", 3: "columns"}}
    export(network, torch.zeros(1, 1, _SIDE, _SIDE), free_axes, out)


def _off_centre(views: Tensor) -> tuple[Tensor, Tensor]:
    """A field from each view, and where the view's centre lies from the field's, in strides."""
    corners = torch.randint(2 * layout.STRIDE + 1, (len(views), 2))
    fields = views.unfold(1, layout.FIELD, 1).unfold(2, layout.FIELD, 1)
    return fields[torch.arange(len(views)), corners[:, 1], corners[:, 0]], 1 - corners / layout.STRIDE


def _relit(fields: Tensor) -> Tensor:
    """With another contrast and brightness, some as negatives, and centred as `layout` says."""
    shape = len(fields), 1, 1, 1
    gains = (0.6 + 0.55 * torch.rand(shape)) * torch.where(torch.rand(shape) < 0.35, -1, 1)
    return (fields[:, None].float() - layout.MID_GREY) * gains + 12 * torch.randn(shape)


def _hardest(network: ProposalNetwork, ground: Grey, random: Random) -> Tensor:
    """The fields of a background, seen from some distance, that the model takes most for numbers."""
    side = random.randint(160, 320)
    small = cv2.resize(cv2.GaussianBlur(ground, (0, 0), random.uniform(0.8, 2)), (side, side))
    picture = torch.from_numpy(small)
    with torch.no_grad():
        logits = network.eval()(picture[None, None].float() - layout.MID_GREY)[0, 0]
    fields = picture.unfold(0, layout.FIELD, layout.STRIDE).unfold(1, layout.FIELD, layout.STRIDE)
    return fields.flatten(0, 1)[logits.flatten().topk(_MINED_PER_GROUND).indices]


def _loss(outputs: Tensor, is_number: Tensor, offsets: Tensor, log_heights: Tensor) -> Tensor:
    """The outputs after the last of `is_number` are of backgrounds."""
    # The nearest square should score highest, so the target falls beyond half a stride.
    nearness = torch.exp(-(offsets.abs().amax(dim=1) ** 4) / 2) * is_number
    targets = functional.pad(nearness, (0, len(outputs) - len(nearness)))
    presence = functional.binary_cross_entropy_with_logits(outputs[:, 0], targets)
    errors = outputs[: len(is_number), 1:] - torch.column_stack([offsets, log_heights])
    return presence + (errors[is_number].abs() @ torch.tensor([0.2, 0.2, 0.4])).mean()
