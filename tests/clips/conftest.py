from types import SimpleNamespace

import av
import numpy as np
import pytest

from indexer.decoding.video import open_video
from storage.store import Store
from storage.videos import FileStamp
from tests.support.sightings import add_video, sighting
from tests.support.videos import write_video

SECONDS = 6
BOX = (40, 30, 60, 20)


def add_counting_video(store, path, sightings, size, rate, **encoding):
    """Eight bands in its left half spell the frame's number in binary. The right half is red."""

    def picture(number):
        image = np.zeros((size[1], size[0], 3), np.uint8)
        image[(number >> (np.arange(size[1]) * 8 // size[1])) & 1 == 1] = 160
        image[:, size[0] // 2 :] = 30, 30, 220
        return image

    write_video(path, map(picture, range(round(SECONDS * rate))), rate=rate, **encoding)
    with open_video(path) as video:
        facts = {name: getattr(video.info, name) for name in ("width", "height", "rate", "duration")}
    return add_video(store, path, sightings, file=FileStamp(path.stat().st_size, 0), **facts)


def number_in(image):
    height, width, _ = image.shape
    return sum(1 << bit for bit in range(8) if image[(2 * bit + 1) * height // 16, width // 2 - 30, 1] > 80)


@pytest.fixture(scope="session")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    wide = [
        sighting("Goal", 1.0, 1.4, box=BOX),
        sighting("Goal again", 1.6, 2.0, box=BOX),
        sighting("Late goal", 5.0, 5.8, box=BOX),
        sighting("Nowhere", 3, 3.2, box=(0, 0, 0, 0)),
    ]
    with Store(folder / "index.db", create=True) as store:
        add_counting_video(store, folder / "a.mp4", wide, (320, 180), 25, audio=True)
        square = [sighting("Goal; [x]=\n", 2.0, 3.0, box=BOX)]
        add_counting_video(store, folder / "b.ts", square, (120, 120), 30, codec="mpeg2video")
        add_video(store, folder / "gone.mp4", ["Goal", "Lost", "Goal"])
    return SimpleNamespace(folder=folder, db=folder / "index.db")


@pytest.fixture
def played():
    """What a player gets from a file."""

    def played(path):
        with av.open(path) as file:
            chapters, length = file.chapters(), file.duration / av.time_base
            frames = list(file.decode(file.streams.video[0], file.streams.audio[0]))
        pictures = [frame for frame in frames if isinstance(frame, av.VideoFrame)]
        images = [frame.to_ndarray(format="bgr24") for frame in pictures]
        return SimpleNamespace(
            chapters=chapters,
            length=length,
            times=[frame.time for frame in pictures],
            images=images,
            numbers=list(map(number_in, images)),
            sound=np.hstack([frame.to_ndarray()[0] for frame in frames if isinstance(frame, av.AudioFrame)]),
        )

    return played
