"""Overlays and scene text. One track follows a line, still or moving; its kind is judged from its life."""
