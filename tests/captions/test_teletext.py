import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.caption_signals import teletext as signal
from benchmarks.caption_signals.teletext import boxed, enhancement, header, payload, row, subtitle
from indexer.captions.teletext.coding import NIBBLES, triplet
from indexer.captions.teletext.decoder import TeletextDecoder

PAGE = 0x888


def cues_of(payloads, pages=None, language=None):
    """One payload a second."""
    decoder = TeletextDecoder(pages or {}, language=language)
    cues = [cue for time, data in enumerate(payloads) for cue in decoder.decode(data, time, 0)]
    return sorted(cues + decoder.close(len(payloads)), key=lambda cue: cue.start)


def timed(*payloads):
    return [(cue.start, cue.end, *cue.lines) for cue in cues_of(payloads)]


def test_a_page_shows_until_it_is_replaced_or_erased():
    pages = subtitle(PAGE, b"Good", b"evening"), subtitle(PAGE, b"Rates rose"), payload([]), subtitle(PAGE)
    assert timed(*pages) == [(0, 1, "Good", "evening"), (1, 3, "Rates rose")]


def test_a_page_that_is_sent_again_is_one_cue():
    assert timed(*[subtitle(PAGE, b"Same")] * 3) == [(0, 3, "Same")]


def test_live_subtitles_that_grow_and_scroll_give_each_line_once():
    screens = [b"The"], [b"The bank has"], [b"The bank has", b"raised"], [b"raised rates", b"again"], []
    assert timed(*(subtitle(PAGE, *lines) for lines in screens)) == [
        (0, 3, "The bank has"),
        (2, 4, "raised rates"),
        (3, 4, "again"),
    ]


def test_a_page_that_no_header_follows_shows_all_the_same():
    decoder = TeletextDecoder({})
    decoder.decode(payload([header(PAGE), row(PAGE, 22, boxed(b"Alone"))]), 5, 0)
    decoder.decode(payload([]), 6, 0)
    assert [(cue.start, cue.lines) for cue in decoder.showing()] == [(5, ("Alone",))]


def test_without_the_erase_flag_a_page_keeps_its_rows():
    update = payload([header(PAGE, erases=False), row(PAGE, 22, boxed(b"changed"))])
    assert timed(subtitle(PAGE, b"kept", b"first"), update)[-1] == (1, 2, "kept", "changed")


def test_only_subtitle_pages_are_read_and_each_is_a_track():
    packets = [header(0x100, is_subtitles=False), header(0x777), header(0x250, is_subtitles=False)]
    packets += [
        row(page, 22, boxed(text)) for page, text in [(0x100, b"Index"), (0x777, b"Ciao"), (0x250, b"Hallo")]
    ]
    cues = cues_of([payload(packets)], {250: "de"}, "it")
    assert {(*cue.track, *cue.lines) for cue in cues} == {
        ("teletext 777", "it", "Ciao"),
        ("teletext 250", "de", "Hallo"),
    }


def test_only_what_a_television_shows_is_text():
    rows = [
        row(PAGE, 10, b"not boxed"),
        row(PAGE, 20, boxed(b"red\x01\x11\x7f\x7f\x07white")),
        row(PAGE, 21, boxed(b"covered")),
    ]
    assert timed(payload([header(PAGE), *rows])) == [(0, 1, "red white")]


@pytest.mark.parametrize(
    ("language", "region", "option", "codes", "text"),
    [
        ("en", 0, 0, b"#5", "£5"),
        ("de", 0, 1, b"Gr}~e f}r B{ren", "Grüße für Bären"),
        ("sv", 0, 2, b"Sm|rg}s", "Smörgås"),
        ("it", 0, 3, b"perch@ cos~ pi`", "perché così più"),
        ("fr", 0, 4, b"gar~on @ c|t#", "garçon à côté"),
        ("es", 0, 5, b"`Qu\\ a|o?", "¿Qué año?"),
        ("cs", 0, 6, b"p_^~t| @as", "příště čas"),
        ("pl", 1, 0, b"]_d~ dzi`kuj`", "Łódź dziękuję"),
        ("tr", 2, 6, b"@yi ak{amlar", "İyi akşamlar"),
        ("hr", 3, 5, b"`a~a ku{a", "čaša kuća"),
        ("ro", 3, 7, b"`ar} |i", "ţară şi"),
        ("et", 4, 2, b"$htu t|||", "õhtu tööö"),
        ("lt", 4, 3, b"a^i_", "ačiū"),
        ("mk", 4, 0, b"Vesti", "Вести"),
        ("ru", 4, 4, b"Dobr&j we~er", "Добрый вечер"),
        ("uk", 4, 5, b"Ki&w", "Київ"),
        ("el", 6, 7, b"Jakgl]qa", "Καλημέρα"),
        ("he", 10, 5, b"12 mely", "שלום 12"),
    ],
)
def test_national_characters_by_the_named_region_or_else_by_the_language(
    language, region, option, codes, text
):
    for packet in (28, 29):
        named = enhancement(PAGE, packet, [(region << 3 | option) << 7, 0])
        assert timed(subtitle(PAGE, codes, option=option, extra=[named])) == [(0, 1, text)]
    assert cues_of([subtitle(PAGE, codes, option=option)], language=language)[0].lines == (text,)


def test_the_escape_code_switches_to_latin_and_back():
    assert cues_of([subtitle(PAGE, b"da\x1bBBC\x1bnet", option=4)], language="ru")[0].lines == ("да BBC нет",)


def test_enhancements_add_accents_and_signs():
    in_row_22, acute_a, note = 62 | 0x04 << 6, 3 | 0x12 << 6 | ord("A") << 11, 9 | 0x0F << 6 | 0x55 << 11
    extra = [enhancement(PAGE, 26, [in_row_22, acute_a, note])]
    assert timed(subtitle(PAGE, b"Africa#", extra=extra)) == [(0, 1, "África♪")]


def test_arabic_is_named_and_not_garbled():
    decoder = TeletextDecoder({888: "ar"})
    assert decoder.decode(subtitle(PAGE, b"abc", option=7), 0, 0) + decoder.close(1) == []
    assert decoder.warnings() == ["teletext 888 is in Arabic teletext, which cannot be decoded"]


@given(st.integers(0, 15), st.sets(st.integers(0, 7), max_size=2))
def test_a_nibble_survives_one_wrong_bit_and_two_are_noticed(value, wrong):
    byte = signal.nibbles(value)[0] ^ sum(1 << bit for bit in wrong)
    assert NIBBLES.get(byte) == (value if len(wrong) < 2 else None)


@given(st.integers(0, 2**18 - 1), st.sets(st.integers(0, 23), max_size=2))
def test_a_triplet_survives_one_wrong_bit_and_two_are_noticed(value, wrong):
    word = int.from_bytes(signal.triplet(value), "little") ^ sum(1 << bit for bit in wrong)
    assert triplet(word.to_bytes(3, "little")) == (value if len(wrong) < 2 else None)


LINES = st.lists(st.text(string.ascii_letters + ".,?", min_size=1, max_size=35), min_size=1, max_size=4)


@given(LINES, st.integers(100, 899))
def test_any_page_comes_back_as_it_was_sent(lines, number):
    [cue] = cues_of([subtitle(int(str(number), 16), *map(str.encode, lines))])
    assert (cue.track.name, cue.lines) == (f"teletext {number}", tuple(lines))


ANY_PACKET = st.builds(signal.packet, st.just(8), st.integers(0, 28), st.binary(min_size=40, max_size=40))


@given(st.lists(ANY_PACKET, max_size=6), st.binary(max_size=200))
def test_noise_does_not_spoil_the_pages_after_it(packets, noise):
    cues = cues_of([payload([header(PAGE), *packets]), noise, subtitle(PAGE), subtitle(PAGE, b"1984")])
    assert cues[-1].lines == ("1984",)
