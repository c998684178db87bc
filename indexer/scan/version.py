"""The version of the engine, which is stored with each video that it reads."""

# Raise it in a release that finds or reads more, so that `ingest --refresh` reads older videos again.
ENGINE_VERSION = 3
