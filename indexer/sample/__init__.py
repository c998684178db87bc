"""A generated broadcast whose every line of text is known. It needs no footage and no system font."""

from indexer.sample.broadcast import write_sample
from indexer.sample.layer import Shown

__all__ = ["Shown", "write_sample"]
