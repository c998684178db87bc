"""A second reader: a head on the features of PP-OCR's small recognizer, which has seen real pictures.

It takes thirty times as long as the digit model, and must be told where the number is.
"""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from detection.digits.pose import Pose
from detection.digits.reader import NumberReading, decoded
from detection.neural.graph import cut_at
from detection.neural.models import bundled
from detection.neural.network import Network, Weights
from detection.pixels import Floats, Image
from detection.scripts.features import features_of

_WEIGHTS = Weights(
    Path(__file__).with_name("head.onnx"),
    "226b3109d31b51b40a54120da7132a11d3d96dff45a2d29badc4d5df3becfc7c",
)
# Digits on shirts are narrower than print, and read better stretched.
_STRETCH = 4 / 3
_LAST_STAGE = "Add.155"


@cache
def small_backbone(device: str = "cpu") -> Network:
    return Network(bundled("small/rec/rec.onnx"), device, partial(cut_at, names=[_LAST_STAGE]))


def view_features(view: Image, backbone: Network) -> Floats:
    return features_of(view, backbone, _STRETCH)


@dataclass(frozen=True, slots=True)
class HeadReader:
    backbone: Network
    head: Network

    def read_view(self, view: Image, pose: Pose) -> NumberReading:
        """For a view of the window around the pose, `layout.HEAD_SIDE` square."""
        (presence,), (probabilities,) = decoded(self.head.run(view_features(view, self.backbone)[None]))
        return NumberReading(pose, presence, probabilities)


@cache
def head_reader(device: str = "cpu") -> HeadReader:
    return HeadReader(small_backbone(device), Network(_WEIGHTS, device))
