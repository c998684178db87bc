"""Failures that a user can mend. Each names its cause in one line and carries its exit code."""


class FramedexError(Exception):
    exit_code = 3


class UsageError(FramedexError, ValueError):
    """An argument or option makes no sense."""

    exit_code = 2


class InputError(FramedexError):
    """A video or picture cannot be read."""
