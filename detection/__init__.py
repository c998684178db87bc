"""One picture in, lines of text out. Knows nothing of time, video or SQL."""
