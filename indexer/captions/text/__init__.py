"""Subtitles that are stored as text, in a track or in a file of their own."""
