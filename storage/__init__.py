"""Sightings to SQL and back, and search. Knows nothing of pixels: images are bytes here."""
