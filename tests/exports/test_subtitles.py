import html
import io
from dataclasses import asdict
from itertools import pairwise

import av
import pytest
import srt
import webvtt
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.exports.cues import cues_of
from storage.hits import Hit
from storage.records import Waypoint
from tests.support.sightings import add_video, sighting

UPPER, LOWER = (400, 600, 480, 34), (440, 640, 400, 34)


def read_srt(text):
    return [(cue.start.total_seconds(), cue.end.total_seconds(), cue.content) for cue in srt.parse(text)]


def read_vtt(text):
    def seconds(time):
        return time.in_seconds() + time.milliseconds / 1000

    cues = webvtt.from_string(text)
    return [(seconds(cue.start_time), seconds(cue.end_time), html.unescape(cue.text)) for cue in cues]


@pytest.fixture(params=[("srt", read_srt), ("vtt", read_vtt)], ids=["srt", "vtt"])
def cues(request, store, export):
    format_name, read = request.param

    def cues(sightings, *arguments):
        add_video(store, "/film.mp4", sightings, duration=4000)
        return read(export(format_name, *arguments))

    return cues


@pytest.mark.parametrize(
    ("sightings", "expected"),
    [
        pytest.param(
            [
                sighting("the tide turned.", 1, 3, box=LOWER),
                sighting("We left before", 1.04, 3.08, box=UPPER),
            ],
            [(1, 3, "We left before\nthe tide turned.")],
            id="two lines that fade in apart",
        ),
        pytest.param(
            [
                sighting("- No.", 1, 3, box=(660, 598, 90, 34)),
                sighting("- Yes?", 1, 3, box=(530, 601, 100, 34)),
            ],
            [(1, 3, "- Yes? - No.")],
            id="pieces of one row",
        ),
        pytest.param(
            [sighting("עולם", 1, 3, box=(530, 600, 100, 34)), sighting("שלום", 1, 3, box=(660, 600, 90, 34))],
            [(1, 3, "שלום עולם")],
            id="right to left",
        ),
        pytest.param(
            [sighting("One", 1, 2, box=LOWER), sighting("Two", 2, 3725.5, box=LOWER)],
            [(1, 2, "One"), (2, 3725.5, "Two")],
            id="back to back",
        ),
        pytest.param(
            [sighting("Who is it?", 1, 5, box=UPPER), sighting("Me.", 3, 5, box=LOWER)],
            [(1, 3, "Who is it?"), (3, 5, "Who is it?\nMe.")],
            id="a line that joins later",
        ),
        pytest.param(
            [sighting("NEWS 7", 0, 60, box=(40, 30, 120, 30)), sighting("Hello", 1, 3, box=LOWER)],
            [(0, 60, "NEWS 7"), (1, 3, "Hello")],
            id="a logo is no part of the caption",
        ),
        pytest.param([sighting("Flash", 1, 1.125)], [(1, 1.125, "Flash")], id="a flash"),
    ],
)
def test_joins_the_lines_of_a_caption(cues, sightings, expected):
    assert cues(sightings) == expected


def test_the_bottom_region_gives_the_subtitles_alone(cues):
    on_screen = [
        sighting("NEWS 7", 0, 9, box=(40, 30, 120, 30)),
        sighting("Markets fall", 0, 9, box=(0, 690, 1280, 30), kind="ticker"),
        sighting("LATEST", 0, 60, box=(0, 690, 100, 30)),
        sighting("EXIT", 0, 9, box=(60, 560, 80, 30), kind="scene"),
        sighting("Good evening.", 1, 3, box=UPPER),
    ]
    assert cues(on_screen, "--region", "bottom") == [(1, 3, "Good evening.")]
    assert cues(on_screen, "--region", "bottom", "--kind", "ticker") == [(0, 9, "Markets fall")]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 100), st.integers(1, 60), st.integers(0, 2), st.integers(0, 3)), max_size=8
    )
)
def test_every_line_is_in_a_cue_for_about_as_long_as_it_shows(layout):
    lines = [
        sighting(f"line{at}", first / 25, (first + frames) / 25, box=(110 * column, 40 * row, 100, 34))
        for at, (first, frames, column, row) in enumerate(layout)
    ]
    found = cues_of(Hit(**asdict(line), id=at, video=None) for at, line in enumerate(lines))
    assert [cue.start for cue in found] == sorted(cue.start for cue in found)
    for line in lines:
        own = [cue for cue in found if line.text in " ".join(cue.lines).split()]
        assert (own[0].start, own[-1].end) == pytest.approx((line.start, line.end), abs=0.25)
        assert all(before.end == after.start for before, after in pairwise(own))


def test_a_wrapped_phrase_keeps_its_lines(cues):
    caption = [sighting("We left before", 1, 3, box=UPPER), sighting("the tide turned.", 1, 3, box=LOWER)]
    assert cues(caption, "--query", '"before the tide"') == [(1, 3, "We left before\nthe tide turned.")]


@pytest.mark.parametrize("format_name", ["srt", "vtt"])
def test_a_player_shows_markup_as_text(store, export, format_name):
    """FFmpeg's decoders turn what they take for markup into ASS codes, or drop it."""
    texts = ["<i>sic</i> <script>", "R&D &amp; co", "00:00:01,000 --> 00:00:02,000", "3 < 4 > 2", "42"]
    add_video(store, "/film.mp4", texts)
    with av.open(io.BytesIO(export(format_name).encode())) as file:
        shown = [each.dialogue.decode() for packet in file.demux() if packet.size for each in packet.decode()]
    assert [text.replace("\u2060", "") for text in shown] == texts


def test_srt_breaks_up_style_codes_and_nothing_else(store, export):
    add_video(store, "/film.mp4", [r"{\an8}Top\Nnext", "R&D: 3 < 4 {sic}"])
    expected = ["{\u2060\\an8}Top\\\u2060Nnext", "R&D: 3 < 4 {sic}"]
    assert [text for _, _, text in read_srt(export("srt"))] == expected


def test_columns_are_read_from_right_to_left(cues):
    columns = [("二列目", 850, 90), ("一列目です", 900, 150), ("三列目でした", 800, 180)]
    rows = [sighting(text, 1, 3, box=(x, 40 - x % 3, 36, height)) for text, x, height in columns]
    assert cues(rows) == [(1, 3, "一列目です\n二列目\n三列目でした")]


def test_rolled_up_rows_keep_their_order(cues):
    rising = Waypoint(1, *LOWER), Waypoint(2.4, *LOWER), Waypoint(2.5, *UPPER), Waypoint(5, *UPPER)
    rows = [
        sighting("RAIN IS MOVING EAST", 1, 5, box=LOWER, path=rising),
        sighting("AND CLEARING", 2.6, 5, box=LOWER),
    ]
    assert cues(rows) == [(1, 2.6, "RAIN IS MOVING EAST"), (2.6, 5, "RAIN IS MOVING EAST\nAND CLEARING")]


def test_a_running_clock_is_left_out(cues):
    clock = [
        sighting(f"18:04:{second:02}", second, second + 1, box=(20, 680, 120, 24)) for second in range(9)
    ]
    assert cues([*clock, sighting("Good evening.", 1, 3, box=UPPER)]) == [(1, 3, "Good evening.")]


def test_a_right_to_left_line_says_so_where_its_layout_depends_on_that(cues):
    lines = ["صباح الخير", "CNN: وصل الوزير.", "Welcome back to دبي"]
    found = cues([sighting(line, 3 * at, 3 * at + 2) for at, line in enumerate(lines)])
    assert [text for _, _, text in found] == [lines[0], f"\u202b{lines[1]}\u202c", lines[2]]
