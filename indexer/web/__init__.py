"""The web page and the HTTP API: a thin layer on the public API."""
