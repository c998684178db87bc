"""Numbers on shirts: finding them, following them, and telling them from all other digits."""

from indexer.tracking.jersey.tracker import JerseyTracker

__all__ = ["JerseyTracker"]
