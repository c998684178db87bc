"""Loading a still picture as a viewer shows it, and saving one."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import PIL.Image
import PIL.ImageOps
from numpy.typing import NDArray

from detection.errors import DetectionError
from detection.pixels import Grey, Image, Mask, to_grey

# 8K, upright or on its side. Finding text takes some 25 bytes a pixel.
LONGEST_SIDE = 8192
MOST_PIXELS = 8192 * 4320
SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".gif", ".bmp")
# Pillow knows many more, some of which start other programs.
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP")
_NAMES = "PNG, JPEG, TIFF, WebP, GIF or BMP"
# Cameras and scanners store up to this many levels in a 16-bit file without scaling them.
_TWELVE_BITS = 4095


def load_still(path: str | os.PathLike[str], page: int = 1) -> Image:
    """One page of a TIFF, the first frame of an animation, or the only picture in any other file."""
    with _opened(path) as picture:
        if page != 1:
            if not 1 <= page <= _pages_in(picture):
                raise DetectionError(f"there is no page {page}: the last is {_pages_in(picture)}")
            picture.seek(page - 1)
        _check_size(*picture.size)
        PIL.ImageOps.exif_transpose(picture, in_place=True)
        if picture.mode.startswith(("I", "F")):
            return as_image(np.asarray(picture))
        if picture.has_transparency_data:
            return as_image(cv2.cvtColor(np.asarray(picture.convert("RGBA")), cv2.COLOR_RGBA2BGRA))
        return cv2.cvtColor(np.asarray(picture.convert("RGB")), cv2.COLOR_RGB2BGR)


def count_pages(path: str | os.PathLike[str]) -> int:
    with _opened(path) as picture:
        return _pages_in(picture)


def as_image(pixels: NDArray[Any]) -> Image:
    """From grey, BGR or BGRA pixels of any depth."""
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    if (
        pixels.ndim not in (2, 3)
        or channels not in (1, 3, 4)
        or not pixels.size
        or pixels.dtype.kind not in "biuf"
    ):
        raise DetectionError(
            f"a {pixels.dtype} array of shape {pixels.shape} is no grey, BGR or BGRA picture"
        )
    _check_size(pixels.shape[1], pixels.shape[0])
    levels = np.ascontiguousarray(_eight_bits(pixels))
    if channels == 1:
        return cv2.cvtColor(levels, cv2.COLOR_GRAY2BGR)
    return _on_contrasting_ground(levels) if channels == 4 else levels


def save_still(path: str | os.PathLike[str], picture: Image | Grey | Mask) -> None:
    """In the format that the suffix names. A mask is saved as black strokes on white."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise DetectionError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    if picture.dtype == bool:
        picture = ~picture * np.uint8(255)
    elif picture.ndim == 3:
        picture = cv2.cvtColor(picture, cv2.COLOR_BGR2RGB)
    PIL.Image.fromarray(picture).save(path, lossless=True)


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[PIL.Image.Image]:
    file = Path(path)
    if not file.is_file():
        raise DetectionError(f"{path}: {'not a regular file' if file.exists() else 'no such file'}")
    try:
        # Pillow warns of odd metadata, and of sizes that are refused here anyway.
        with (
            warnings.catch_warnings(action="ignore"),
            file.open("rb") as stream,
            PIL.Image.open(stream, formats=_FORMATS) as picture,
        ):
            yield picture
    except PIL.UnidentifiedImageError as error:
        raise DetectionError(f"{path}: not a {_NAMES} picture") from error
    except PIL.Image.DecompressionBombError as error:
        raise DetectionError(f"{path}: the picture is far larger than 8K: scale it down") from error
    except DetectionError as error:
        raise DetectionError(f"{path}: {error}") from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError) as error:
        cause = getattr(error, "strerror", None) or f"the picture is damaged ({error})"
        raise DetectionError(f"{path}: {cause}") from error


def _pages_in(picture: PIL.Image.Image) -> int:
    return getattr(picture, "n_frames", 1) if picture.format == "TIFF" else 1


def _check_size(width: int, height: int) -> None:
    if max(width, height) > LONGEST_SIDE or width * height > MOST_PIXELS:
        raise DetectionError(f"{width}x{height} is larger than 8K (8192x4320): scale it down or cut it up")


def _eight_bits(pixels: NDArray[Any]) -> NDArray[Any]:
    if pixels.dtype == np.uint8:
        return pixels
    levels = np.nan_to_num(pixels.astype(np.float32), copy=False, posinf=0, neginf=0)
    lowest, highest = min(float(levels.min()), 0), float(levels.max())
    if highest <= 1:
        white = 1.0
    elif highest <= _TWELVE_BITS:
        white = max(highest, 255)
    else:
        white = max(highest, 65535)
    scaled: NDArray[Any] = np.rint((levels - lowest) * (255 / (white - lowest))).astype(np.uint8)
    return scaled


def _on_contrasting_ground(bgra: NDArray[Any]) -> Image:
    """White text on a clear ground would vanish on white, and black text on black."""
    colours, alpha = cv2.cvtColor(bgra, cv2.COLOR_BGRA2BGR), cv2.extractChannel(bgra, 3)
    is_light = cv2.mean(to_grey(colours), (alpha > alpha.max() // 2).view(np.uint8))[0] > 170
    cover = cv2.merge([alpha] * 3)
    shown = cv2.multiply(colours, cover, scale=1 / 255)
    return shown if is_light else cv2.add(shown, cv2.bitwise_not(cover))
