import os
import subprocess
import sys
import wave

import av
import numpy as np
import pytest
from PIL import Image

from indexer.decoding.video import open_video
from indexer.errors import InputError
from tests.decoding.forms import add_cover, encoded, plain
from tests.support.videos import write_video


def refusal(path):
    with pytest.raises(InputError) as raised, open_video(path) as video:
        list(video.frames())
    name, _, cause = str(raised.value).partition(": ")
    assert name == str(path)
    assert "\n" not in cause
    return cause


def write_silence(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(16000))


def song_with_cover(codec, attached):
    def write(path):
        with av.open(str(path), "w") as output:
            cover = add_cover(output, attached)
            stream = output.add_stream(codec, rate=48000, layout="mono")
            output.mux(cover())
            sound = av.AudioFrame.from_ndarray(np.zeros((1, 48000), np.float32), format="fltp", layout="mono")
            sound.sample_rate = 48000
            output.mux(stream.encode(sound) + stream.encode())

    return write


def image(kind):
    return lambda path: Image.new("RGB", (64, 64), "red").save(path, kind)


def text(content):
    return lambda path: path.write_text(content.format(listed=path.parent / "listed.ts"), encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("missing.mp4", lambda path: None, "no such file"),
        ("empty.mp4", lambda path: path.touch(), "empty"),
        ("folder.mp4", lambda path: path.mkdir(), "a folder"),
        ("fifo.ts", os.mkfifo, "not a regular file"),
        ("loop.ts", lambda path: path.symlink_to(path), "cannot be read"),
        ("notes.txt", text("Some notes\n" * 300), "not a video"),
        ("noise.ts", lambda path: path.write_bytes(np.random.default_rng(0).bytes(50_000)), "not a video"),
        ("cut.mp4", lambda path: path.write_bytes(encoded(plain(20), "mp4")[:900]), "index"),
        ("speech.wav", write_silence, "audio only"),
        ("song.mp4", song_with_cover("aac", attached=True), "audio only"),
        ("song.flac", song_with_cover("flac", attached=True), "audio only"),
        ("song.mkv", song_with_cover("aac", attached=False), "audio only"),
        ("photo.jpg", image("JPEG"), "still image"),
        ("photo.mp4", image("PNG"), "still image"),
        ("photo.gif", image("GIF"), "still image"),
        ("photo.avif", image("AVIF"), "still image"),
        (
            "list.m3u8",
            text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{listed}\n#EXT-X-ENDLIST\n"),
            "playlist",
        ),
        ("list.mp4", text("\ufeff#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nlisted.ts\n"), "playlist"),
        ("concat.ts", text("ffconcat version 1.0\nfile listed.ts\n"), "playlist"),
        (
            "dash.mkv",
            text('<?xml version="1.0"?>\n<MPD profiles="urn:mpeg:dash:profile:full:2011"/>'),
            "playlist",
        ),
    ],
)
def test_what_is_no_video_is_refused_with_its_cause(tmp_path, name, write, cause):
    (tmp_path / "listed.ts").write_bytes(encoded(plain(10)))
    write(tmp_path / name)
    assert cause in refusal(tmp_path / name)


@pytest.mark.parametrize(
    "name", ["udp:1.ts", "concat:a|b.ts", "pipe:0", "-", "a%03d.png", "\udce9t\udce9 ?#.ts"]
)
def test_any_name_is_a_file(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(encoded(plain(10)))
    with open_video(name) as video:
        assert len(list(video.frames())) == 10


def test_an_animation_is_a_video(tmp_path):
    first, *others = (Image.fromarray(frame) for frame in plain(5))
    first.save(tmp_path / "moving.gif", save_all=True, append_images=others, duration=100)
    with open_video(tmp_path / "moving.gif") as video:
        assert [frame.time for frame in video.frames()] == [0, 0.1, 0.2, 0.3, 0.4]


def test_the_width_of_8k_is_within_the_limit(tmp_path):
    with open_video(write_video(tmp_path / "wide.mp4", plain(2, (8192, 64)))) as video:
        assert video.info.width == 8192
    assert "8K" in refusal(write_video(tmp_path / "wider.mp4", plain(2, (8208, 64))))


def claiming_16k(stream):
    """An MPEG-2 stream whose headers say 16000x16000, since encoding such pictures takes gigabytes."""
    data = bytearray(stream)
    header = data.index(b"\x00\x00\x01\xb3")
    data[header + 4 : header + 7] = (3712 << 12 | 3712).to_bytes(3)
    extension = data.index(b"\x00\x00\x01\xb5", header)
    data[extension + 5] |= 0x01
    data[extension + 6] |= 0xE0
    return bytes(data)


# The child's own high-water mark; `ru_maxrss` would inherit this process's.
REFUSE_AND_WEIGH = """
import sys
from indexer.decoding.video import open_video
from indexer.errors import InputError
for path in sys.argv[1:]:
    try:
        with open_video(path, threads=2) as video:
            list(video.frames())
    except InputError as error:
        print(error)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")
def test_pictures_above_8k_are_refused_before_they_take_memory(tmp_path):
    files = {}
    for extension, container in (("ts", "mpegts"), ("mpg", "vob")):
        small = encoded(plain(10), container, codec="mpeg2video", options={})
        files |= {
            f"at-once.{extension}": claiming_16k(small),
            f"later.{extension}": small * 30 + claiming_16k(small),
        }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-c", REFUSE_AND_WEIGH, *(tmp_path / name for name in files)]
    *errors, kilobytes = subprocess.run(
        command, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    assert [error for error in errors if "8K" in error] == errors
    assert len(errors) == len(files)
    assert int(kilobytes) < 250_000  # One such picture is 384 MB.
