"""Following lines of text from frame to frame, so that each appearance becomes one sighting."""
