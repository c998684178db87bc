"""Putting a video's sightings into the index, so that any interruption leaves it whole."""
