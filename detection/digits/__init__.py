"""Finding and reading the one or two digits of a number on a shirt."""
