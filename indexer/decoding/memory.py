"""Telling a lack of memory from damage. FFmpeg reports many a failed allocation as invalid data."""

import mmap

# More than can have been freed between an allocation's failure and its report: the pictures that decoding
# threads and queues hold, or the working memory of a model.
_LEAST_SPARE_BYTES = 256 << 20
_SPARE_PICTURES, _BYTES_A_PIXEL = 24, 3


def check_spare_memory(pixels: int = 0) -> None:
    """Call it when FFmpeg fails. Raises `MemoryError` if memory is so short that it may be the cause."""
    try:
        # The pages are only reserved, never touched.
        mmap.mmap(-1, max(_LEAST_SPARE_BYTES, _SPARE_PICTURES * _BYTES_A_PIXEL * pixels)).close()
    except OSError:
        raise MemoryError from None
