"""What the three models take and give. Their training and their use must agree on this."""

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

HEAD_SIDE, HEAD_STEPS, HEAD_FEATURES = 48, 16, 384 * 3
"""The head is given the features of a view of this size, in so many columns. It gives no POSE."""

FIELD, STRIDE = 40, 8
"""The proposal model judges squares of FIELD pixels of a grey picture, one every STRIDE pixels."""
MID_GREY = 128
"""Is subtracted from the picture first."""
LEAST_HEIGHT, MOST_HEIGHT = 8.5, 21.0
"""Of the numbers that it finds, in pixels. Larger ones are found in the picture halved."""
PROPOSAL_OUTPUTS = 4
"""For each square: the logit of a number, its centre from the square's in strides, the logarithm of its
height in strides."""
