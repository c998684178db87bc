"""Text as the index sees it. All is done in Python, so that SQLite and PostgreSQL agree.

What `folding`, `tokens` and `vocabulary` compute is stored: a change to it needs a migration.
"""
