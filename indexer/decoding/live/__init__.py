"""Pipes and network streams, which cannot be read twice and do not wait."""
