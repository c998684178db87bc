"""Closed captions, subtitle tracks and subtitle files, from their packets to sightings."""
