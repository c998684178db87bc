"""Filling an index without a video."""

from dataclasses import replace

from storage.records import NO_BOX, Kind, Sighting
from storage.videos import FileStamp, Metadata

METADATA = Metadata(width=1280, height=720, rate=25.0, duration=60.0, codec="h264", container="mp4")
FILE = FileStamp(size=1000, mtime_ns=1_700_000_000 * 10**9, fingerprint="first")


def sighting(text, start=0.0, end=None, *, box=(100, 600, 400, 30), kind="overlay", confidence=0.9, **more):
    end = start + 2 if end is None else end
    frames = round(start * 25), round(end * 25) - 1
    return Sighting(text, start, end, *frames, box, Kind(kind), confidence, (start + end) / 2, **more)


def add_video(store, path, sightings, *, file=FILE, **metadata):
    """Plain strings among the sightings are shown one after another."""
    rows = [sighting(each, 10.0 * at) if isinstance(each, str) else each for at, each in enumerate(sightings)]
    with store.claim(path, "tests") as claim:
        claim.begin(file, {}, replace(METADATA, **metadata))
        claim.save(rows, position=max((row.end for row in rows), default=0))
        claim.finish()
    return store.video(path)


def caption(text, start, end=None, track="CC1", **more):
    return sighting(text, start, end, box=NO_BOX, kind="caption", confidence=1.0, track=track, **more)
