"""Draw the views and train the three models on them: python -m training.digits FOLDER"""

import argparse
import hashlib
from pathlib import Path

import cv2
import torch

from training.digits.decoys import photographs
from training.digits.lettering import font_faces
from training.digits.train_head import train_head
from training.digits.train_proposer import train_proposer
from training.digits.train_reader import train_reader

_TRAINERS = {"proposals": train_proposer, "digits": train_reader, "head": train_head}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=_TRAINERS)
    parser.add_argument("--fonts", type=Path, default=Path("/usr/share/fonts"))
    parser.add_argument("--effort", type=float, default=1.0, help="a factor on the views and the steps")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in [arguments.only] if arguments.only else _TRAINERS:
        torch.manual_seed(arguments.seed)
        out = arguments.folder / f"{name}.onnx"
        _TRAINERS[name](font_faces(arguments.fonts), photographs(), arguments.effort, arguments.seed, out)
        print(out, "sha256", hashlib.sha256(out.read_bytes()).hexdigest())


if __name__ == "__main__":
    main()
