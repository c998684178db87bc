import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.caption_signals.cea608 import command, in_first_field, pop_on
from benchmarks.caption_signals.cea708 import CLEAR, DELETE, DISPLAY, HIDE, TOGGLE, cc_data, pen, window
from indexer.captions.cea708.decoder import Cea708Decoder
from indexer.captions.closed import ClosedCaptionDecoder


def cues_of(packets, decoder):
    """One packet a second."""
    cues = [cue for time, data in enumerate(packets) for cue in decoder.decode(data, time, 0)]
    return sorted(cues + decoder.close(len(packets)), key=lambda cue: cue.start)


def timed(*blocks):
    return [(cue.start, cue.end, *cue.lines) for cue in cues_of([*map(cc_data, blocks)], Cea708Decoder())]


@pytest.mark.parametrize("ending", [HIDE, TOGGLE, CLEAR, DELETE])
def test_windows_that_are_displayed_together_are_one_cue(ending):
    lower, upper = window(0, is_visible=False, top=70) + b"evening", window(1, is_visible=False) + b"Good"
    assert timed(lower, upper, DISPLAY + b"\3", b"", ending + b"\3", b"") == [(2, 4, "Good", "evening")]


def test_a_rolled_line_is_one_cue_even_though_its_window_is_defined_again():
    blocks = window() + b"one", window() + b"\rtw", b"o", window() + b"\rthree", b"\x0c"
    assert timed(*blocks) == [(0, 3, "one"), (1, 4, "two"), (3, 4, "three")]


def test_a_recording_may_begin_within_a_caption():
    assert timed(b"ning", HIDE + b"\xff", TOGGLE + b"\4", DELETE + b"\4") == [(2, 3, "ning")]
    assert timed(b"ing time", window() + b"\rfrom us") == [(1, 2, "ing time", "from us")]


def test_a_line_ends_when_it_is_written_over():
    assert timed(window() + b"1 to 0", pen(0) + b"2 to 1", b"\x0eover") == [
        (0, 1, "1 to 0"),
        (1, 2, "2 to 1"),
        (2, 3, "over"),
    ]


@pytest.mark.parametrize(
    ("codes", "text"),
    [
        (b"\x7f se\xf1or \x10\x3cuf\x10\x25", "♪ señor œuf…"),
        (b"\x18\x04\x34\x18\x04\x30", "да"),
        (b"cax\x08t", "cat"),
        (b"a\x90AB\x91ABC\x97ABCD\x8dAb", "ab"),
        (b"a\x10\x08A\x10\x88ABCDE\x10\x90\x02ABb\x92", "ab"),
    ],
)
def test_characters_and_the_lengths_of_commands(codes, text):
    assert timed(window() + codes) == [(0, 1, text)]


@given(st.text(string.ascii_letters, min_size=1, max_size=24), st.integers(1, 63), st.integers(0, 17))
def test_a_packet_may_be_spread_over_pictures(text, service, triplets):
    data = cc_data(window() + text.encode(), service)
    [cue] = cues_of([data[: 3 * triplets], b"\xfa\0\0" + data[3 * triplets :]], Cea708Decoder())
    assert (cue.track.name, cue.lines) == (f"service {service}", (text,))


@given(st.lists(st.binary(max_size=24), max_size=8), st.binary(max_size=30))
def test_noise_does_not_spoil_the_captions_after_it(blocks, noise):
    packets = [
        *(cc_data(window() + block) for block in blocks),
        noise,
        cc_data(b"\x8f" + window() + b"Still here"),
    ]
    assert ("Still here",) in [cue.lines for cue in cues_of(packets, Cea708Decoder())]


def test_what_both_standards_say_is_stored_once():
    first = cc_data(window() + b"The bank\rhas raised") + cc_data(window() + b"El banco", 2)
    packets = [first, in_first_field(pop_on("THE BANK HAS", "RAISED")), cc_data(b"\x0cits rates")]
    decoder = ClosedCaptionDecoder()
    cues = cues_of([*packets, in_first_field(command("EDM")), *[b""] * 5], decoder)
    assert [(cue.track.name, *cue.lines) for cue in cues] == [
        ("service 2", "El banco"),
        ("CC1", "THE BANK HAS", "RAISED"),
        ("service 1", "its rates"),
    ]
    assert decoder.warnings() == []
