"""How many characters the template recognizer reads in noisy, ruled renderings of a font it was trained on.

    python -m benchmarks.templates [FONT...]

Without a font file, it measures the built-in templates on Pillow's font, which is one of theirs.
"""

import argparse
import json
import time
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from benchmarks.lettering import ruled_chip
from detection.recognizers.template import TemplateRecognizer

# None of these is a size that training renders.
_SIZES = (28, 32, 40, 48)


def measure(font: Path | None = None, lines: int = 100) -> dict[str, float]:
    """`characters` is 1 less the edit distance over the length; case and spaces count. Times are CPU time."""
    chips = [ruled_chip(seed, _SIZES[seed % len(_SIZES)], font) for seed in range(lines)]
    started = time.process_time()
    recognizer = TemplateRecognizer(str(font) if font else None)
    trained = time.process_time()
    errors = sum(Levenshtein.distance(recognizer.read(chip).text, text) for chip, text in chips)
    return {
        "characters": round(1 - errors / sum(len(text) for _, text in chips), 4),
        "training_seconds": round(trained - started, 2),
        "ms_line": round(1000 * (time.process_time() - trained) / lines, 1),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", nargs="*", type=Path)
    fonts = parser.parse_args().fonts or [None]
    print(json.dumps({font.name if font else "built-in": measure(font) for font in fonts}))
