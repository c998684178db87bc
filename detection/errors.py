"""Failures that a user can mend; each message names the cause."""


class DetectionError(Exception):
    """A picture, a model or an OCR engine cannot be used."""
