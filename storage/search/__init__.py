"""From what a user types to hits: the index proposes sightings, and Python judges each one."""
