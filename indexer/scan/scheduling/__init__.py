"""Glancing at every frame to decide where, and at what scale, the detector should look."""
