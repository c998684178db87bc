from dataclasses import asdict

import opentimelineio as otio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from opentimelineio.opentime import RationalTime, to_timecode

from indexer.archive.indexing import metadata_of
from indexer.decoding.video import open_video
from indexer.exports.timecode import Timebase
from tests.decoding.forms import encoded, plain
from tests.support.sightings import add_video, sighting

NTSC = 30000 / 1001


def read(text, rate):
    """Each clip's name, first and end timecode, and comments. The parser refuses gaps in the arithmetic."""
    [track] = otio.adapters.read_from_string(text, "cmx_3600", rate=rate).video_tracks()
    return [
        (
            clip.name,
            to_timecode(clip.source_range.start_time),
            to_timecode(clip.source_range.end_time_exclusive()),
            [each for each in clip.metadata["cmx_3600"]["comments"] if each.startswith("COMMENT")],
        )
        for clip in track
    ]


def test_strings_hits_together_at_their_source_timecodes(store, export):
    storms = [sighting("Storm warning", 2, 4), sighting("Storm nears", 3, 5.2), sighting("Calm", 6, 7)]
    add_video(store, "/a.mxf", storms, timecode="10:00:00:00")
    add_video(store, "/b.mp4", [sighting("Storm over", 61, 62)])
    text = export("edl", "--query", "storm")
    assert read(text, 25) == [
        ("a.mxf", "10:00:02:00", "10:00:05:05", ["COMMENT: Storm warning", "COMMENT: Storm nears"]),
        ("b.mp4", "00:01:01:00", "00:01:02:00", ["COMMENT: Storm over"]),
    ]
    assert text.startswith("TITLE: storm\r\nFCM: NON-DROP FRAME\r\n")
    assert "002  AX       AA/V  C        00:01:01:00 00:01:02:00 01:00:03:05 01:00:04:05\r\n" in text


def test_drop_frame_skips_two_labels_at_the_minute(store, export):
    add_video(store, "/a.mxf", [sighting("Late", 29 / NTSC, 31 / NTSC)], rate=NTSC, timecode="01:00:59;00")
    text = export("edl")
    assert "FCM: DROP FRAME" in text
    assert read(text, NTSC) == [("a.mxf", "01:00:59;29", "01:01:00;03", ["COMMENT: Late"])]


def test_announces_a_change_between_drop_and_non_drop(store, export):
    add_video(store, "/a.mxf", ["One"], rate=NTSC, timecode="01:00:00;00")
    add_video(store, "/b.mxf", ["Two"], rate=NTSC, timecode="02:00:00:00")
    assert "FCM: NON-DROP FRAME\r\n002  AX       AA/V  C        02:00:00:00 02:00:02:00" in export("edl")


def test_a_source_at_another_rate_keeps_its_seconds(store, export):
    add_video(store, "/a.mp4", ["One"])
    add_video(store, "/b.mp4", [sighting("Two", 1.8, 3.8)], rate=50, timecode="09:00:00:00")
    assert read(export("edl"), 25)[1][:3] == ("b.mp4", "09:00:01:20", "09:00:03:20")


def test_a_file_name_cannot_add_an_event(store, export):
    add_video(store, "/a\n002  AX V C 00:00:00:00 00:00:01:00 01:00:02:00 01:00:03:00", ["One"])
    assert len(read(export("edl"), 25)) == 1


def test_refuses_more_events_than_the_format_numbers(store, command):
    add_video(store, "/a.mp4", ["Line"] * 1000)
    code, output, messages = command("--format", "edl")
    assert (code, output) == (2, "")
    assert "999 events" in messages
    assert command("--format", "edl", "--limit", 999)[0] == 0


@pytest.mark.parametrize(("rate", "drops"), [(25, False), (NTSC, False), (NTSC, True), (2 * NTSC, True)])
@settings(derandomize=True, max_examples=60, deadline=None)
@given(minute=st.integers(0, 24 * 60 - 2), offset=st.integers(0, 5))
def test_timecodes_agree_with_opentimelineio(rate, drops, minute, offset):
    timebase = Timebase(rate, drops)
    count = max(round(minute * 60 * rate) + offset - 3, 0)
    assert timebase.label(count) == to_timecode(RationalTime(count, rate), rate, drops)
    assert timebase.count(timebase.label(count)) == count


def test_timecode_wraps_at_midnight():
    assert Timebase(25).label(Timebase(25).count("23:59:59:24") + 1) == "00:00:00:00"


@pytest.mark.parametrize("rate", [12.5, 16.0509, 24.6, 29.9, 0.2])
def test_timecode_follows_the_clock_at_an_odd_or_variable_rate(store, export, rate):
    add_video(store, "/a.mp4", [sighting("Late", 50, 60), sighting("Later", 3000, 3010)], rate=rate)
    assert "00:00:50:00 00:01:00:00 01:00:00:00 01:00:10:00" in export("edl")
    assert [line.split(",")[4] for line in export("csv").splitlines()[1:]] == ["00:00:50:00", "00:50:00:00"]


@pytest.mark.parametrize("rate", [NTSC, 29.97])
def test_non_drop_timecode_counts_frames_at_an_ntsc_rate(store, export, rate):
    add_video(store, "/a.mp4", [sighting("Late", 1001, 1002)], rate=rate)
    assert " 00:16:40:00 00:16:41:00 " in export("edl")


def test_a_source_timecode_belongs_to_the_first_picture_however_late_it_comes(store, export, tmp_path):
    options = {"g": "10", "gop_timecode": "16:49:09:00"}
    capture = encoded(plain(50), codec="mpeg2video", options=options, audio=True)
    (tmp_path / "a.ts").write_bytes(capture[len(capture) // 188 // 12 * 188 :])
    with open_video(tmp_path / "a.ts") as video:
        first, info = video.frame_at(0), video.info
    assert first.time > 0.1
    add_video(store, "/a.ts", [sighting("Logo", first.time, 1)], **asdict(metadata_of(info)))
    assert read(export("edl"), 25)[0][1] == info.timecode == "16:49:09:10"
    assert ",16:49:09:10," in export("csv")
