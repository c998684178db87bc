import string

import av
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.caption_signals.cea608 import (
    PADDING,
    by_frame,
    characters,
    code,
    command,
    in_first_field,
    pair,
    pop_on,
    preamble,
    roll_up,
)
from indexer.captions.cea608.decoder import Cea608Decoder

RATE = 30


def decoded(first_field, second_field=None, last_frame=300):
    """Each cue as its track, its first frame, the frame that ends it, and its lines."""
    decoder = Cea608Decoder()
    frames = sorted(by_frame(first_field, second_field).items())
    cues = [cue for frame, data in frames for cue in decoder.decode(data, frame / RATE, 0)]
    cues += decoder.close(last_frame / RATE)
    return sorted(
        (cue.track.name, round(cue.start * RATE), round(cue.end * RATE), *cue.lines) for cue in cues
    )


def texts(pairs):
    return [" / ".join(cue[3:]) for cue in decoded({0: pairs})]


def test_a_pop_on_caption_shows_from_its_last_code_until_it_is_replaced_or_erased():
    runs = {0: pop_on("Good", "evening"), 50: pop_on("Rates rose"), 100: command("EDM")}
    assert decoded(runs) == [("CC1", 14, 61, "Good", "evening"), ("CC1", 61, 100, "Rates rose")]


@pytest.mark.parametrize(("depth", "ends"), [(2, [62, 92, 120, 120]), (3, [92, 120, 120, 120])])
def test_a_rolled_line_is_one_cue_for_as_long_as_it_is_on_screen(depth, ends):
    lines = ["ONE", "MUSIC", "MUSIC", "FOUR"]
    runs = {30 * at: roll_up(line, depth=depth) for at, line in enumerate(lines)} | {120: command("EDM")}
    assert decoded(runs) == [("CC1", 30 * at + 6, ends[at], line) for at, line in enumerate(lines)]


def test_rolled_lines_move_with_their_base_row():
    moved = command("RU2") + command("CR") + preamble(2) + characters("TOP")
    assert texts(roll_up("BOTTOM") + moved) == ["BOTTOM", "TOP"]


def test_a_painted_line_ends_when_it_is_written_over():
    runs = {0: command("RDC") + preamble(15) + characters("Score 1 to 0")}
    runs |= {50: preamble(15) + characters("Half time") + command("DER"), 90: command("EDM")}
    assert decoded(runs) == [("CC1", 4, 52, "Score 1 to 0"), ("CC1", 52, 90, "Half time")]


def test_the_four_channels_stay_apart_when_they_interrupt_each_other():
    def field(one, other):
        begun = roll_up(f"{one} begins", one)
        return {
            0: begun + pop_on(f"only {other}", channel=other) + command("RU2", one) + characters(" and ends")
        }

    assert [(cue[0], cue[3]) for cue in decoded(field(1, 2), field(3, 4))] == [
        ("CC1", "1 begins and ends"),
        ("CC2", "only 2"),
        ("CC3", "3 begins and ends"),
        ("CC4", "only 4"),
    ]


@pytest.mark.parametrize(
    ("pairs", "text"),
    [
        (characters("se~or caf\\"), "señor café"),
        (code(0x11, 0x37) + characters(" la ") + code(0x11, 0x37), "♪ la ♪"),
        (characters("Mu") + code(0x12, 0x25) + characters("nchen"), "München"),
        (characters("very") + code(0x11, 0x2E) + characters("good"), "very good"),
        (characters("left") + code(0x17, 0x22) + characters("right"), "left right"),
        (characters("cax") + command("BS") + characters("t"), "cat"),
        (characters("caxx") + command("BS") + command("BS") + characters("t"), "cat"),
        ([*characters("cax"), command("BS")[0], PADDING, command("BS")[0], *characters("t")], "cat"),
        (
            characters("a line that runs past the thirty-second column"),
            "a line that runs past the thirty-second column",
        ),
        (characters("sa") + command("TR") + characters("page") + command("RU2") + characters("id"), "said"),
    ],
)
def test_characters_and_editing_codes(pairs, text):
    assert texts(roll_up("") + pairs) == [text]


def test_every_accented_letter_is_the_one_that_ffmpeg_decodes():
    codes = [(0x11, second) for second in range(0x30, 0x40)]
    codes += [(first, second) for first in (0x12, 0x13) for second in range(0x20, 0x40)]
    compared = 0
    for first, second in codes:
        pairs = pop_on("1 2")[:-2] + code(first, second) + command("EOC") + command("EDM")
        reference = av.CodecContext.create("cc_dec", "r")
        [theirs] = reference.decode(av.Packet(in_first_field(pairs)))
        if (letter := theirs.dialogue.decode()[-1]).isalpha():
            assert texts(pairs)[0][-1] == letter
            compared += 1
    assert compared > 40


def test_extended_data_is_no_caption():
    programme_name = [pair(0x01, 0x03), *characters("Evening News"), pair(0x0F, 0x1D)]
    second = {0: roll_up("Hola", 3) + programme_name + command("RU2", 3) + characters(" amigos")}
    assert [cue[3] for cue in decoded({}, second)] == ["Hola amigos"]


def test_a_recording_may_begin_within_a_caption():
    assert texts(characters("ing time") + roll_up("from questions")) == ["ing time", "from questions"]
    assert texts(characters("ning") + command("EOC")) == ["ning"]


def test_a_caption_that_is_never_erased_ends_after_a_minute():
    [(_, start, end, _)] = decoded({0: pop_on("Back soon")}, last_frame=3600 * RATE)
    assert end - start == 60 * RATE


def test_a_line_is_not_reported_while_it_is_being_typed():
    decoder = Cea608Decoder()
    for frame, data in sorted(by_frame({0: roll_up("DONE"), 40: roll_up("TYP")}).items()):
        decoder.decode(data, frame / RATE, 0)
    assert [cue.lines for cue in decoder.showing()] == [("DONE",)]
    decoder.decode(b"\xfc" + PADDING, 3.0, 0)
    assert [cue.lines for cue in decoder.showing()] == [("DONE",), ("TYP",)]


WORDS = st.lists(
    st.text(string.ascii_letters + string.digits + ".,'?", min_size=1, max_size=7), min_size=1, max_size=4
)


@given(
    st.lists(st.tuples(st.sampled_from([pop_on, roll_up]), WORDS.map(" ".join)), max_size=6),
    st.integers(1, 4),
)
def test_whatever_is_sent_comes_back_once_and_in_order(captions, channel):
    runs = {40 * at: style(text, channel=channel) for at, (style, text) in enumerate(captions)}
    cues = decoded(*((runs, {}) if channel < 3 else ({}, runs)))
    assert [(cue[0], *cue[3:]) for cue in cues] == [(f"CC{channel}", text) for _, text in captions]


ANY_PAIR = st.one_of(
    st.binary(min_size=2, max_size=2), st.builds(pair, st.integers(0x10, 0x1F), st.integers(0, 0x7F))
)


@given(st.lists(ANY_PAIR, max_size=80))
def test_noise_does_not_spoil_the_captions_after_it(noise):
    cues = decoded({0: noise, 100: pop_on("Still here")})
    assert "Still here" in [cue[3] for cue in cues]
    assert all(start <= end for _, start, end, *_ in cues)
