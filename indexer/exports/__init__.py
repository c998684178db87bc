"""Hits in, the text of a file out: a module for each format."""
