"""Frames in, sightings out: scheduling, detection, the tracking loop, encoding and the trace."""
