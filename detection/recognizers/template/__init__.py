"""The recognizer of Agrawal and Varma: clean the chip, cut out characters, and match weight matrices."""

from detection.recognizers.template.recognizer import TemplateRecognizer

__all__ = ["TemplateRecognizer"]
