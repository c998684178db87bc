"""Hits as video: a clip for each, or all in one reel."""
