"""What is said in the test recordings, as each format carries it."""

from benchmarks.caption_signals import teletext
from benchmarks.caption_signals.cea608 import by_frame, command, pop_on, roll_up
from benchmarks.caption_signals.muxing import Event, Subtitles

# Each caption appears with its pair 13, and so at 1 s and at 3 s.
POP_ONS = {12: pop_on("Interest rates"), 62: pop_on("rose once more"), 125: command("EDM")}
CEA_608 = by_frame(POP_ONS)
SAID = [(1.0, 3.0, "Interest rates"), (3.0, 5.0, "rose once more")]


def text_track(codec="subrip", language=None, wrap=str.encode):
    return Subtitles(codec, [Event(start, wrap(text), end - start) for start, end, text in SAID], language)


def teletext_track(language=None, page=0x888, shift=0.0):
    events = [Event(start + shift, teletext.subtitle(page, text.encode())) for start, _, text in SAID]
    return Subtitles("dvb_teletext", [*events, Event(5.0 + shift, teletext.subtitle(page))], language)


def rolling(seconds):
    """A line every 0.8 s."""
    return by_frame(
        {frame: roll_up(f"line {frame // 20} of many") for frame in range(0, 25 * seconds - 20, 20)}
    )


def srt(*texts):
    """A cue every two seconds."""
    return "".join(
        f"{at + 1}\n00:00:{2 * at:02},000 --> 00:00:{2 * at + 1:02},500\n{text}\n\n"
        for at, text in enumerate(texts)
    )
