"""One long recording on many cores: worker processes scan stretches of it, which are joined in order."""
