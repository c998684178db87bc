import gc
import math
import random
from contextlib import suppress

import pytest
from av.subtitles.subtitle import BitmapSubtitle

from benchmarks.caption_signals.bitmaps import BLACK, CLEAR, WHITE, Look, dvd_palette, encoded, pgs
from detection.catalog import make_recognizer
from detection.recognizers import NOTHING
from indexer.captions.bitmaps.decoder import BitmapDecoder
from indexer.captions.cues import DamagedPacketError, Track
from indexer.captions.decoders import decoders_for
from indexer.decoding.captions.packets import CaptionStream

LINES = "Interest rates jumped", "in a rare move"
YELLOW, BLUE = (210, 146, 16, 255), (41, 110, 240, 255)
FORMATS = "hdmv_pgs_subtitle", "dvb_subtitle", "dvd_subtitle"


class Illiterate:
    def read(self, chip, explain=None):
        return NOTHING


@pytest.fixture(scope="module")
def recognizer():
    return make_recognizer("neural")


def decoder_of(codec, recognizer):
    return BitmapDecoder(
        codec, dvd_palette() if codec == "dvd_subtitle" else b"", Track("stream 1"), recognizer
    )


@pytest.mark.parametrize("codec", FORMATS)
def test_a_subtitle_is_read_and_ends_as_its_format_says(codec, recognizer):
    decoder = decoder_of(codec, recognizer)
    packets = encoded(codec, [LINES] if codec == "dvd_subtitle" else [LINES, ()])
    cues = [cue for at, data in enumerate(packets) for cue in decoder.decode(data, 1 + 2 * at, 0)]
    [cue] = cues + decoder.close(99)
    assert (cue.start, cue.lines) == (1, LINES)
    assert cue.end == pytest.approx(3, abs=0.02) and 0.9 < cue.confidence <= 1


LOOKS = {
    "no outline": Look(WHITE, CLEAR),
    "black with a white outline": Look(BLACK, WHITE),
    "black on nothing": Look(BLACK, CLEAR),
    "a shadow": Look(shadow=BLACK),
    "blue in a black box": Look(BLUE, BLACK, BLACK),
    "yellow in a blue box": Look(YELLOW, BLUE, BLUE),
    "black in a white box": Look(BLACK, WHITE, WHITE),
    "a translucent box": Look(WHITE, BLACK, (16, 128, 128, 140)),
    "fading in": Look((235, 128, 128, 40), (16, 128, 128, 40)),
    "lines that touch": Look(spacing=-4),
}


@pytest.mark.parametrize("look", LOOKS)
def test_letters_are_told_from_what_surrounds_them(look, recognizer):
    decoder = decoder_of("hdmv_pgs_subtitle", recognizer)
    decoder.decode(pgs(LINES, LOOKS[look]), 0, 0)
    assert [cue.lines for cue in decoder.showing()] == [LINES]


def test_a_subtitle_that_is_sent_again_or_grows_is_one_cue(recognizer):
    decoder = decoder_of("dvb_subtitle", recognizer)
    screens = ["Interest"], ["Interest rates"], ["Interest rates"], []
    packets = encoded("dvb_subtitle", screens)
    cues = [cue for at, data in enumerate(packets) for cue in decoder.decode(data, at, 0)]
    assert [(cue.start, cue.end, cue.lines) for cue in cues] == [(0, 3, ("Interest rates",))]


@pytest.mark.parametrize(
    ("pages", "track"), [([2], ("stream 3", "de")), ([2, 1], ("stream 3 page 1", "fr"))], ids=["one", "two"]
)
def test_a_dvb_stream_has_a_track_for_each_page_that_it_announces(pages, track, recognizer):
    extradata = b"".join(2 * page.to_bytes(2) + b"\x10" for page in pages)
    stream = CaptionStream(3, "dvb_subtitle", ("ger", "fre")[: len(pages)], extradata)
    [on_page_1] = encoded("dvb_subtitle", [LINES])
    decoders = decoders_for(stream, [stream], recognizer)
    cues = [cue for each in decoders for cue in each.decode(on_page_1, 0, 0) + each.close(1)]
    assert [(cue.track, cue.lines) for cue in cues] == [(track, LINES)]


def test_bitmaps_do_not_wait_for_the_garbage_collector():
    decoder, packet = decoder_of("hdmv_pgs_subtitle", Illiterate()), pgs(LINES)
    gc.collect()
    gc.disable()
    try:
        for time in range(10):
            decoder.decode(packet, time, 0)
        assert sum(isinstance(each, BitmapSubtitle) for each in gc.get_objects()) <= 1
    finally:
        gc.enable()


def test_a_track_that_cannot_be_read_is_named():
    decoder = decoder_of("hdmv_pgs_subtitle", Illiterate())
    assert decoder.decode(pgs(LINES), 0, 0) + decoder.close(math.inf) == []
    assert "most lines of stream 1 could not be read" in decoder.warnings()[0]


@pytest.mark.parametrize("codec", FORMATS)
def test_damage_costs_only_its_own_subtitle(codec, recognizer):
    [sound], chance = encoded(codec, [LINES]), random.Random(0)
    for _ in range(40):
        data = bytearray(sound[: chance.choice([len(sound), chance.randrange(1, len(sound))])])
        for _ in range(3):
            data[chance.randrange(min(len(data), chance.choice([80, len(data)])))] = chance.randrange(256)
        decoder = decoder_of(codec, Illiterate())
        with suppress(DamagedPacketError):
            assert decoder.decode(bytes(data), 0, 0) == []
    decoder = decoder_of(codec, recognizer)
    with suppress(DamagedPacketError):
        decoder.decode(b"\xff" * 40, 0, 0)
    decoder.decode(sound, 1, 0)
    assert [cue.lines for cue in decoder.showing()] == [LINES]
