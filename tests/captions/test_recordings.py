"""From files of every kind to caption sightings, without the scan of their pictures."""

import av
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.caption_signals import bitmaps, cea608, cea708, teletext
from benchmarks.caption_signals.muxing import Event, Subtitles, add_captions
from indexer import Settings
from indexer.captions.reader import CaptionReader
from indexer.decoding.captions.cc_data import in_cdp, in_picture
from indexer.decoding.captions.teletext_pages import read_announcement
from indexer.decoding.video import open_video
from indexer.scan.pipeline import Progress
from tests.captions.material import CEA_608, POP_ONS, SAID, teletext_track, text_track

WRAP_SECONDS = 2**33 / 90000


def read(path, **options):
    with open_video(path, captions=True, threads=1, **options) as video, video.captions() as feed:
        reader = CaptionReader(feed, video.info.rate, Settings())
        reports = reader.joined(Progress(0, frame.end, (), (), 0) for frame in video.frames())
        return [sighting for report in reports for sighting in report.finished], reader.warnings()


def assert_said(path, expected=SAID, slack=0.002, **options):
    sightings, warnings = read(path, **options)
    assert [(each.start, each.end, each.text) for each in sightings] == [
        (pytest.approx(start, abs=slack), pytest.approx(end, abs=slack), text)
        for start, end, text in expected
    ]
    assert warnings == []
    return {(each.track, each.language) for each in sightings}


@pytest.mark.parametrize(
    ("codec", "name"),
    [
        ("libx264", "news.ts"),
        ("libx264", "news.mp4"),
        ("libx264", "news.mkv"),
        ("libx264", "news.h264"),
        ("libx265", "news.ts"),
        ("libx265", "news.mp4"),
        ("mpeg2video", "news.ts"),
        ("mpeg2video", "news.vob"),
        ("mpeg2video", "news.m2v"),
    ],
)
@pytest.mark.parametrize("fast", [False, True])
def test_cea_608_within_reordered_pictures(pictures, tmp_path, codec, name, fast):
    path = add_captions(pictures(codec), tmp_path / name, CEA_608, offset=1)
    assert assert_said(path, fast=fast) == {("CC1", None)}


def test_cea_608_in_a_track_of_its_own(pictures, tmp_path):
    events = [Event(frame / 25, cea608.in_first_field(pairs), 2) for frame, pairs in POP_ONS.items()]
    path = add_captions(pictures(), tmp_path / "news.mov", tracks=[Subtitles("eia_608", events, "eng")])
    assert assert_said(path, slack=0.1) == {("stream 1 CC1", "en")}


@pytest.mark.parametrize(
    ("name", "codec", "wrap"),
    [
        ("news.mkv", "subrip", lambda text: f"<i>{text}</i>".encode()),
        ("news.mkv", "ass", lambda text: f"0,0,Default,,0,0,0,,{{\\an8}}{text}".encode()),
        ("news.mkv", "webvtt", lambda text: f"<v Ann>{text}".encode()),
        ("news.mp4", "mov_text", lambda text: len(text).to_bytes(2) + text.encode()),
    ],
)
def test_text_tracks(pictures, tmp_path, name, codec, wrap):
    path = add_captions(pictures(), tmp_path / name, tracks=[text_track(codec, "ger", wrap)], offset=7)
    assert assert_said(path) == {("stream 1", "de")}


@pytest.mark.parametrize(
    ("name", "codec"),
    [("news.ts", "dvb_subtitle"), ("news.mkv", "hdmv_pgs_subtitle"), ("news.mkv", "dvd_subtitle")],
)
def test_bitmap_tracks(pictures, tmp_path, name, codec):
    screens = [[text] for *_, text in SAID] + ([] if codec == "dvd_subtitle" else [[]])
    events = [Event(1 + 2 * at, data) for at, data in enumerate(bitmaps.encoded(codec, screens))]
    path = add_captions(pictures(), tmp_path / name, tracks=[Subtitles(codec, events, "eng")], offset=1)
    assert assert_said(path, slack=0.02) == {("stream 1", "en")}


def test_times_run_on_across_a_wrap_and_a_splice(pictures, tmp_path):
    parts = (
        add_captions(
            pictures(), tmp_path / "part.ts", CEA_608, [teletext_track()], offset=offset
        ).read_bytes()
        for offset in (WRAP_SECONDS - 4, 500, 490)
    )
    (tmp_path / "news.ts").write_bytes(b"".join(parts))
    sightings, _ = read(tmp_path / "news.ts")
    expected = [(start + shift, end + shift, text) for shift in (0, 6, 12) for start, end, text in SAID]
    for track in ("CC1", "teletext 888"):
        assert [(each.start, each.end, each.text) for each in sightings if each.track == track] == expected


def test_teletext_with_a_clock_of_its_own_is_timed_by_the_pictures_around_it(pictures, tmp_path):
    path = add_captions(pictures(), tmp_path / "news.ts", tracks=[teletext_track()], offset=1)
    data = bytearray(path.read_bytes())
    for place in range(0, len(data), 188):
        if (start := data.find(b"\0\0\1\xbd", place, place + 188)) >= 0:
            data[start + 10] += 40  # The timestamp's second byte: half an hour later.
    path.write_bytes(data)
    assert_said(path, slack=0.2)


def announcing(path, entries):
    """Rewrites the teletext descriptors of a file that FFmpeg wrote, which announce no pages."""
    data = bytearray(path.read_bytes())
    for place in range(0, len(data), 188):
        if data[place + 1 : place + 3] == b"\x50\x00":
            start, end = place + 5, place + 4 + data[place + 7]
            descriptor = data.index(bytes([0x56, len(entries)]), start, end) + 2
            data[descriptor : descriptor + len(entries)] = entries
            checksum = 0xFFFFFFFF
            for bit in "".join(f"{byte:08b}" for byte in data[start:end]):
                checksum = checksum << 1 & 0xFFFFFFFF ^ 0x04C11DB7 * (checksum >> 31 != int(bit))
            data[end : end + 4] = checksum.to_bytes(4)
    path.write_bytes(data)
    return path


def test_each_teletext_page_has_the_language_that_is_announced_for_it(pictures, tmp_path):
    events = [Event(1, teletext.subtitle(0x777, b"]_d~")), Event(2, teletext.subtitle(0x888, b"#5"))]
    path = add_captions(
        pictures(), tmp_path / "news.ts", tracks=[Subtitles("dvb_teletext", events, "pol,eng")]
    )
    sightings, _ = read(announcing(path, b"pol\x17\x77eng\x28\x88"))
    assert [(each.track, each.language, each.text) for each in sightings] == [
        ("teletext 777", "pl", "Łódź"),
        ("teletext 888", "en", "£5"),
    ]


def test_a_multiplex_gives_the_captions_of_the_chosen_programme(pictures, tmp_path):
    def programme(number, page):
        part = add_captions(pictures(), tmp_path / "part.ts", tracks=[teletext_track(page=page)], offset=1)
        options = {
            "mpegts_service_id": f"{number}",
            "mpegts_start_pid": f"{number}00",
            "mpegts_pmt_start_pid": f"{number}50",
        }
        with av.open(part) as source, av.open(tmp_path / "moved.ts", "w", container_options=options) as moved:
            streams = [
                moved.add_stream_from_template(source.streams[0]),
                moved.add_mux_stream("dvb_teletext"),
            ]
            for packet in filter(lambda packet: packet.size, source.demux()):
                packet.stream = streams[packet.stream_index]
                moved.mux(packet)
        return (tmp_path / "moved.ts").read_bytes()

    first, second = programme(1, 0x111), programme(2, 0x222)
    packets = (part[place : place + 188] for place in range(0, len(first), 188) for part in (first, second))
    (tmp_path / "multiplex.ts").write_bytes(b"".join(packets))
    for number in (1, 2):
        assert assert_said(tmp_path / "multiplex.ts", program=number) == {(f"teletext {111 * number}", None)}


def test_a_format_that_cannot_be_decoded_is_named(pictures, tmp_path):
    path = add_captions(pictures(), tmp_path / "news.mkv", tracks=[text_track("hdmv_text_subtitle")])
    assert read(path) == ([], ["the captions in stream 1 are hdmv_text_subtitle, which cannot be decoded"])


def test_cea_708_alone_is_read_and_named(pictures, tmp_path):
    in_pictures = {25: cea708.cc_data(cea708.window() + b"Digital"), 75: cea708.cc_data(b"\x0c")}
    [cue], [warning] = read(add_captions(pictures(), tmp_path / "news.ts", in_pictures))
    assert (cue.start, cue.end, cue.text, cue.track) == (1, 3, "Digital", "service 1")
    assert "CEA-708 without CEA-608" in warning


def test_a_damaged_packet_is_named_and_costs_only_itself(pictures, tmp_path):
    events = [Event(1, b"\0\x63cut short", 1), Event(3, b"\0\5whole", 1)]
    sightings, warnings = read(
        add_captions(pictures(), tmp_path / "news.mp4", tracks=[Subtitles("mov_text", events)])
    )
    assert [each.text for each in sightings] == ["whole"]
    assert warnings == ["damaged: some captions in stream 1 are lost, the first near 1.0 s"]


def test_a_track_whose_data_is_out_of_reach_does_not_end_the_pictures(pictures, tmp_path):
    track = text_track("mov_text", wrap=lambda text: len(text).to_bytes(2) + text.encode())
    path = add_captions(pictures(), tmp_path / "news.mp4", CEA_608, [track])
    data = bytearray(path.read_bytes())
    data[data.rindex(b"stco") + 16] = 0x7F  # The offset of the track's second chunk.
    path.write_bytes(data)
    sightings, _ = read(path)
    assert [(each.start, each.end, each.text) for each in sightings if each.track == "CC1"] == SAID


PAIRS = st.lists(st.builds(cea608.pair, st.integers(0, 127), st.integers(0, 127)), min_size=1, max_size=12)


@given(PAIRS)
def test_every_wrapping_gives_the_same_pairs(pairs):
    triplets = b"".join(bytes([0xFC + at % 2]) + each for at, each in enumerate(pairs))
    fields = "".join(f"00{1 + at % 2:02b}01011{f'{b:08b}{a:08b}'[::-1]}1" for at, (a, b) in enumerate(pairs))
    scte_20 = b"\0\0\1\xb2\x03\x81" + int(f"{len(pairs):05b}{fields}".ljust(320, "1"), 2).to_bytes(40)
    dvd = b"\0\0\1\xb2CC\x01\xf8\x8a" + b"".join(b"\xff" + each for each in pairs) + b"\0\0\1\0"
    for codec in ("h264", "hevc", "mpeg2video"):
        assert in_picture(cea608.a53(triplets, codec), codec) == triplets
    assert in_picture(scte_20, "mpeg2video") == in_picture(dvd, "mpeg2video") == triplets
    assert in_picture(scte_20 + cea608.a53(triplets, "mpeg2video"), "mpeg2video") == triplets
    assert (
        in_cdp(b"ccdp\x96\x69\x49\x4f\x43\0\0\x72" + bytes([0xE0 + len(pairs)]) + triplets + b"\x74")
        == triplets
    )


@given(
    st.sampled_from([b"\xb5\x00\x31GA94\x03", b"\0\0\1\xb2GA94\x03", b"\0\0\1\xb2\x03\x81"]),
    st.binary(max_size=20),
)
def test_a_wrapping_that_breaks_off_gives_whole_triplets(mark, rest):
    assert len(in_picture(mark + rest, "h264" if mark[0] else "mpeg2video")) % 3 == 0


@given(st.lists(st.binary(max_size=40), min_size=5, max_size=6))
def test_a_garbled_programme_map_announces_no_page_that_cannot_be(tmp_path_factory, bodies):
    path = tmp_path_factory.getbasetemp() / "garbled.ts"
    path.write_bytes(
        b"".join((b"\x47\x50\x00\x10\x00\x02\xb0\x30" + body).ljust(188, b"\0") for body in bodies)
    )
    announcement = read_announcement(str(path), 0)
    assert announcement is None or all(100 <= page < 1000 for page, _ in announcement.pages)
