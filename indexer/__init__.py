"""Make the text in video searchable."""
