"""Reaching the database, whichever kind it is, and making sure that it is an index of this format."""
