"""What a plug-in is written against."""

from detection.binarizers import Binarizer
from detection.detectors import Detector
from detection.geometry import Box, TextLine
from detection.recognizers import Reading, Recognizer
from indexer.exports.formats import Format
from indexer.exports.selection import Selection

__all__ = ["Binarizer", "Box", "Detector", "Format", "Reading", "Recognizer", "Selection", "TextLine"]
