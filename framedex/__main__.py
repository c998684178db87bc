"""`python -m framedex` is the `framedex` command."""

from indexer.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
