import io
from datetime import UTC, datetime
from fractions import Fraction

import av
import pytest

from indexer.decoding.video import open_video
from indexer.errors import InputError
from tests.decoding.forms import RATE, encoded, number_in, plain
from tests.support.videos import write_video

NTSC = Fraction(30000, 1001)


def info_of(path):
    with open_video(path) as video:
        return video.info


@pytest.mark.parametrize(
    ("name", "codec", "container"),
    [
        ("clean.mp4", "h264", "mp4"),
        ("late-start.mkv", "h264", "mkv"),
        ("wrap.ts", "h264", "ts"),
        ("av1.mkv", "av1", "mkv"),
        ("prores.mov", "prores", "mov"),
        ("reordered.avi", "h264", "avi"),
    ],
)
def test_codec_container_and_length(form, name, codec, container):
    info = info_of(form(name))
    assert (info.codec, info.container, info.duration) == (codec, container, pytest.approx(2.4))
    assert (info.recorded_at, info.timecode, info.notice) == (None, None, None)


@pytest.mark.parametrize("extension", ["mov", "mxf"])
@pytest.mark.parametrize(("rate", "timecode"), [(25, "10:02:03:04"), (NTSC, "01:00:59;28")])
def test_date_and_timecode_are_kept(tmp_path, extension, rate, timecode):
    tags = {"creation_time": "2021-03-04T05:06:07Z", "timecode": timecode}
    info = info_of(
        write_video(tmp_path / f"a.{extension}", plain(5), rate=rate, codec="mpeg2video", metadata=tags)
    )
    assert (info.recorded_at, info.timecode) == (datetime(2021, 3, 4, 5, 6, 7, tzinfo=UTC), timecode)
    assert info.rate == float(rate)


def test_a_broadcast_has_its_date_in_a_table_and_its_timecode_in_its_pictures(tmp_path):
    # The example in EN 300 468, annex C.
    time_signal = bytes.fromhex("47401410 00 707005 c079124500").ljust(188, b"\xff")
    pictures = encoded(plain(5), codec="mpeg2video", options={"gop_timecode": "12:44:59:00"})
    (tmp_path / "a.ts").write_bytes(pictures + time_signal)
    info = info_of(tmp_path / "a.ts")
    assert (info.recorded_at, info.timecode) == (datetime(1993, 10, 13, 12, 45, tzinfo=UTC), "12:44:59:00")


def test_tags_in_another_encoding_do_no_harm(tmp_path):
    data = encoded(plain(5), "matroska", metadata={"title": "CafX"})
    (tmp_path / "a.mkv").write_bytes(data.replace(b"CafX", b"Caf\xe9"))
    assert info_of(tmp_path / "a.mkv").width == 96


def programme_packets(number, first_tick):
    options = {"mpegts_service_id": str(number), "mpegts_start_pid": str(100 * number)}
    options["mpegts_pmt_start_pid"] = str(4000 + number)
    data = encoded(plain(20, first=10 * number), first_tick=first_tick, container_options=options)
    packets = (data[at : at + 188] for at in range(0, len(data), 188))
    return [packet for packet in packets if int.from_bytes(packet[1:3]) & 0x1FFF >= 100]


def association_table(numbers):
    entries = b"".join(n.to_bytes(2) + (0xE000 | 4000 + n).to_bytes(2) for n in numbers)
    section = bytes([0, 0xB0, 9 + len(entries), 0, 1, 0xC1, 0, 0]) + entries
    crc = 0xFFFFFFFF
    for byte in section:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1 ^ (0x04C11DB7 if crc >> 31 else 0)) & 0xFFFFFFFF
    return (b"\x47\x40\x00\x10\x00" + section + crc.to_bytes(4)).ljust(188, b"\xff")


@pytest.fixture
def multiplex(tmp_path):
    """Programmes 7 and 3, on clocks that are hours apart."""
    pairs = zip(programme_packets(7, 900_000), programme_packets(3, 50), strict=True)
    (tmp_path / "mux.ts").write_bytes(association_table([7, 3]) + b"".join(a + b for a, b in pairs))
    return tmp_path / "mux.ts"


@pytest.mark.parametrize(
    ("wanted", "chosen", "notice"), [(None, 7, "chose programme 7; --program picks another: 3"), (3, 3, None)]
)
def test_a_multiplex_gives_one_programme_on_its_own_clock(multiplex, wanted, chosen, notice):
    with open_video(multiplex, program=wanted) as video:
        assert (video.info.program, video.info.programs, video.info.notice) == (chosen, (7, 3), notice)
        shown = [(number_in(frame), frame.time) for frame in video.frames()]
    assert shown == [(10 * chosen + n, n / RATE) for n in range(20)]
    assert av.logging.get_level() is None


def test_a_programme_that_is_not_there_is_refused_with_those_that_are(multiplex):
    with (
        pytest.raises(InputError, match=r"no programme 5 with video; it has 7, 3"),
        open_video(multiplex, program=5),
    ):
        pass


def test_pictures_that_begin_after_the_sound_begin_after_zero(tmp_path):
    with (
        av.open(io.BytesIO(encoded(plain(50), "matroska", audio=True, options={"g": "25"}))) as source,
        av.open(tmp_path / "late.mkv", "w") as output,
    ):
        streams = [output.add_stream_from_template(stream) for stream in source.streams]
        for packet in source.demux():
            if packet.size and (packet.stream.type == "audio" or packet.pts >= 1000):
                packet.stream = streams[packet.stream_index]
                output.mux(packet)
    with open_video(tmp_path / "late.mkv") as video:
        first = video.frame_at(0)
    assert (first.number, number_in(first), first.time) == (0, 25, pytest.approx(1, abs=0.03))
