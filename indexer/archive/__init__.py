"""Files in, rows out: one file with checkpoints, or whole folders on many cores or machines."""
