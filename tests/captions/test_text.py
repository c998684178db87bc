import codecs
import re

import pytest
import srt
from hypothesis import given
from hypothesis import strategies as st

from indexer.captions.cues import DamagedPacketError, Track
from indexer.captions.languages import language_tag
from indexer.captions.text.decoder import TextDecoder
from indexer.captions.text.files import MOST_BYTES, read_subtitle_file
from indexer.captions.text.parsing import parse_subtitles

SRT = (
    "1\n00:00:01,000 --> 00:00:02,500\nLe café est fermé\nà Noël\n\n2\n00:01:03,040 --> 00:01:04,000\n1984\n"
)
CUES = [(1.0, 2.5, "Le café est fermé", "à Noël"), (63.04, 64.0, "1984")]
VTT = """WEBVTT - news

STYLE
::cue { color: red }

opening
00:01.000 --> 00:02.500 line:90%
<v Ann>Le <c.loud>café</c> est <00:01.500>fermé
à&nbsp;Noël

NOTE not a cue

01:03.040 --> 01:04.000
1984
"""
ASS = r"""[Script Info]
[V4+ Styles]
Format: Name, Fontname
[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
Dialogue: 0,0:01:03.04,0:01:04.00,Default,,0,0,0,,{\p1}m 0 0 l 9 9{\p0}1984
Comment: 0,0:00:00.00,0:00:09.00,Default,,0,0,0,,not a cue
Dialogue: 0,0:00:01.00,0:00:02.50,Default,Ann,0,0,0,,{\an8}Le {\i1}café{\i0} est fermé\Nà\hNoël
Dialogue: 1,0:00:01.00,0:00:02.50,Shadow,Ann,0,0,0,,Le café est fermé\Nà Noël
"""


@pytest.fixture
def read(tmp_path):
    def read(data, name="news.srt", language=None):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        cues, warnings = read_subtitle_file(tmp_path / name, Track(name, language))
        return [(cue.start, cue.end, *cue.lines) for cue in cues], warnings

    return read


SAVED = {
    "plain": SRT,
    "webvtt": VTT,
    "ass": ASS,
    "utf-8 with a mark": SRT.encode("utf-8-sig"),
    "utf-16": SRT.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + VTT.encode("utf-16-be"),
    "utf-16 without a mark": SRT.encode("utf-16-le"),
    "utf-32": SRT.encode("utf-32"),
    "crlf": VTT.replace("\n", "\r\n"),
    "crlf twice": VTT.replace("\n", "\r\r\n"),
    "cr": SRT.replace("\n", "\r"),
    "full stops": SRT.replace(",", "."),
    "short times": SRT.replace("00:00:02,500", "0:0:2,5").replace("00:00:01,000", "00:00:01"),
    "other arrows": SRT.replace(" --> ", "–>"),
    "positions": SRT.replace("500\n", "500  X1:10 X2:90\n"),
    "no numbers": SRT[2:].replace("\n2\n", "\n"),
    "no empty lines": SRT.replace("\n\n", "\n").strip(),
    "more empty lines": "\n" + SRT.replace("\n", " \n\n"),
    "joined from parts": "\ufeff" + SRT.replace("\n2\n", "\n\ufeff2\n") + "\x1a",
    "out of order": "\n\n".join(reversed(SRT.split("\n\n"))),
    "markup": SRT.replace("Le café", '{\\an8}<font color="red"><I>Le</I></font> caf&eacute;'),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(read, form):
    assert read(SAVED[form]) == (CUES, [])


@pytest.mark.parametrize(
    ("page", "language", "text"),
    [
        ("cp1252", None, "¿Qué pasó, señor?"),
        ("cp1252", None, "It’s £5 – “cheap”"),
        ("cp1252", None, "Le café est fermé à Noël"),
        ("mac_roman", None, "Le café est fermé à Noël"),
        ("cp1250", None, "Dziękuję, proszę usiąść przy stole"),
        ("cp1250", "hr", "Laku noć"),
        ("cp1251", None, "Добрый вечер, в эфире новости"),
        ("koi8-r", "ru", "Добрый вечер, в эфире новости"),
        ("cp1253", None, "Καλησπέρα σας κυρίες και κύριοι"),
        ("cp1254", None, "İyi akşamlar, sayın seyirciler"),
        ("cp1256", None, "مساء الخير يا سادة"),
        ("cp932", None, "今日の東京の天気は晴れです。明日は雨が降るでしょう。"),
        ("cp932", "ja", "こんばんは"),
        ("gb18030", None, "晚上好，这里是新闻"),
    ],
)
def test_a_legacy_code_page_is_found_and_named(read, page, language, text):
    cues, [warning] = read(
        f"1\r\n00:00:01,000 --> 00:00:02,000\r\n{text}\r\n".encode(page), language=language
    )
    assert cues == [(1, 2, text)]
    assert text.encode(page).decode(re.search(r"read as (\S+);", warning)[1]) == text


def test_one_stray_byte_does_not_make_utf_8_a_code_page(read):
    cues, warnings = read(SRT.encode() + b"\xc3")
    assert (cues[0], warnings) == (
        CUES[0],
        ["news.srt has bytes that are no characters, the first on line 9"],
    )


def test_a_cue_with_bad_times_is_named_and_the_others_are_kept(read):
    assert read(SRT.replace("00:00:02,500", "soon")) == (
        CUES[1:],
        ["news.srt: the times on line 2 cannot be read"],
    )


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("news.srt", b"", "holds no SubRip"),
        ("news.srt", bytes(range(256)) * 9, "holds no SubRip"),
        ("news.srt", SRT.encode().ljust(MOST_BYTES + 1), "above the limit of 8 MiB"),
        ("news.stl", b"850STL25.01", "cannot be decoded"),
    ],
    ids=["empty", "binary", "large", "other format"],
)
def test_a_file_that_gives_no_cues_says_why(read, name, data, cause):
    cues, [warning] = read(data, name)
    assert cues == [] and name in warning and cause in warning


def test_cues_may_overlap_and_repeated_lines_are_stored_once(read):
    entries = [
        (0, 2, "one"),
        (2, 4, "one\ntwo"),
        (4, 6, "two\nthree"),
        (5, 9, "a sign"),
        (9, 10, "a sign falls"),
    ]
    text = "".join(f"0:{start} --> 0:{end}\n{lines}\n\n" for start, end, lines in entries)
    assert read(text)[0] == [
        (0, 4, "one"),
        (2, 6, "two"),
        (4, 6, "three"),
        (5, 9, "a sign"),
        (9, 10, "a sign falls"),
    ]


@pytest.mark.parametrize(
    ("codec", "data", "lines"),
    [
        ("subrip", b"<b>1 < 2</b> <inaudible><br>R&D &copy", ("1 < 2 <inaudible>", "R&D &copy")),
        ("subrip", b"Gr\xfc\xdfe aus M\xfcnchen", ("Grüße aus München",)),
        ("webvtt", "<ruby>東<rt>とう</rt>京<rt>きょう</rt></ruby> &lt;b&gt;".encode(), ("東京 <b>",)),
        ("ass", rb"3,0,Default,,0,0,0,,{\k20}Well, {note}then\Ngo", ("Well, then", "go")),
        ("mov_text", b"\0\x07<i>a\n\x1bb\0\0\0\x16styl", ("<i>a", "b")),
        ("mov_text", b"\0\x06\xfe\xff\0H\0i", ("Hi",)),
    ],
)
def test_a_track_loses_its_markup_and_nothing_else(codec, data, lines):
    decoder = TextDecoder(codec, Track("stream 1"))
    [cue] = decoder.decode(data, 1, 2) + decoder.close(9)
    assert (cue.start, cue.end, cue.lines) == (1, 3, lines)


def test_a_sample_that_is_shorter_than_it_says_is_damaged():
    with pytest.raises(DamagedPacketError):
        TextDecoder("mov_text", Track("stream 1")).decode(b"\0\x50cut", 0, 1)


@pytest.mark.parametrize(
    ("code", "tag"),
    [
        ("fre", "fr"),
        ("fra", "fr"),
        ("ITA", "it"),
        ("pt_br", "pt-BR"),
        ("und", None),
        ("sdh", None),
        ("forced", None),
        ("", None),
    ],
)
def test_a_language_has_one_tag(code, tag):
    assert language_tag(code) == tag


LINE = st.lists(
    st.text(st.characters(categories=("L", "Nd")), min_size=1, max_size=6), min_size=1, max_size=3
)
ENTRY = st.tuples(
    st.integers(0, 10**8), st.integers(1, 9999), st.lists(LINE.map(" ".join), min_size=1, max_size=3)
)


@given(st.lists(ENTRY, max_size=4, unique_by=lambda entry: entry[0]))
def test_what_another_library_writes_is_read_back(entries):
    def moment(milliseconds):
        return srt.timedelta(milliseconds=milliseconds)

    written = [
        srt.Subtitle(1, moment(at), moment(at + length), "\n".join(lines)) for at, length, lines in entries
    ]
    parsed, bad_lines = parse_subtitles(srt.compose(written))
    assert not bad_lines
    assert [
        (round(1000 * start), round(1000 * (end - start)), list(lines)) for start, end, lines in parsed
    ] == sorted(entries)


@given(st.sampled_from([SRT, VTT, ASS]), st.integers(0, 400), st.integers(0, 9), st.text(max_size=9))
def test_an_edit_anywhere_gives_cues_in_order_and_no_error(text, place, length, inserted):
    starts = [
        entry.start for entry in parse_subtitles(text[:place] + inserted + text[place + length :]).entries
    ]
    assert starts == sorted(starts)
