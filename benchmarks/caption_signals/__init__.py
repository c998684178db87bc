"""Encoders that put captions into generated recordings, for the benchmark and the tests."""
