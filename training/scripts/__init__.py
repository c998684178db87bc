"""Training a head for a script, and the classifier that names the script of a chip."""
