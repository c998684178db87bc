"""What the digit model takes and gives. Its training and its use must agree on this."""

SIDE = 32
"""A view is SIDE x SIDE pixels, BGR, from 0 to 255, whatever the shape of the window that it shows."""

NO_DIGIT = 10
PRESENCE = 0
"""The logit that the view shows a number."""
TENS = slice(1, 12)
"""Logits of the first of two digits, or NO_DIGIT."""
UNITS = slice(12, 22)
POSE = slice(22, 27)
"""The number's centre from the view's, the logarithms of its width and height (in sides), its lean."""
OUTPUTS = 27
