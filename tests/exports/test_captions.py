import pytest
import srt

from tests.support.sightings import add_video, caption, sighting

SHOWN = [sighting("Breaking news", 1, 9)]
SAID = [
    caption("Good evening. Rates rose.", 1, 3.5, line_breaks=(13,), language="en"),
    caption("Buenas noches.", 1, 3.5, track="CC3", language="es"),
    caption("More later.", 3.5, 5, language="en"),
]


def cues(text):
    return [(cue.start.total_seconds(), cue.end.total_seconds(), cue.content) for cue in srt.parse(text)]


def test_a_track_comes_back_with_its_times_and_line_breaks(store, command):
    add_video(store, "/news.ts", SHOWN + SAID)
    code, output, messages = command("--format", "srt", "--kind", "caption")
    assert (code, cues(output)) == (0, [(1, 3.5, "Good evening.\nRates rose."), (3.5, 5, "More later.")])
    assert messages == "wrote the track CC1; --track picks another: CC3\n"
    assert command("--format", "vtt", "--track", "es") == (
        0,
        "WEBVTT\n\n00:00:01.000 --> 00:00:03.500\nBuenas noches.\n\n",
        "",
    )


@pytest.mark.parametrize(
    "arguments",
    [["srt"], ["vtt"], ["srt", "--limit", 1], ["csv", "--region", "0,0,1,1"], ["rekognition"], ["google"]],
    ids=str,
)
def test_captions_change_no_export_of_the_text_in_the_picture(store, export, arguments):
    add_video(store, "/news.ts", SHOWN + SAID)
    with_captions = export(*arguments)
    with store.claim("/news.ts", "tests") as claim:
        for track in ("CC1", "CC3"):
            claim.save_subtitle_file(track, None, ())
    assert export(*arguments) == with_captions and "Breaking" in with_captions


def test_a_format_of_boxes_refuses_a_search_for_captions(store, command):
    add_video(store, "/news.ts", SAID)
    code, _, messages = command("--format", "google", "--kind", "caption")
    assert code == 2 and "captions have no place there" in messages
