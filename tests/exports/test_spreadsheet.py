import csv
import io
from datetime import UTC, datetime

import numpy as np

from tests.support.sightings import add_video, sighting


def read(text):
    """With NumPy's parser, which shares no code with the `csv` module that writes the file."""
    header, *rows = np.loadtxt(io.StringIO(text.removeprefix("\ufeff")), object, None, ",", quotechar='"')
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_row_holds_the_sighting(store, export):
    line = sighting('Zoë said "no, never"', 61.2, 63, text_colour="#ffffff")
    add_video(
        store, "/a.mxf", [line], timecode="10:00:00:00", recorded_at=datetime(2024, 3, 31, 18, tzinfo=UTC)
    )
    [row] = read(export("csv"))
    assert int(row.pop("id")) > 0
    assert row == {
        "video": "/a.mxf",
        "text": 'Zoë said "no, never"',
        "start": "61.200",
        "end": "63.000",
        "timecode": "10:01:01:05",
        "seen_at": "2024-03-31 18:01:01",
        "kind": "overlay",
        "confidence": "0.900",
        "colour": "white",
        "x": "100",
        "y": "600",
        "width": "400",
        "height": "30",
    }


def test_is_marked_as_utf8_and_ends_lines_as_windows_does(store, export):
    add_video(store, "/a.mp4", ["北京"])
    file = export("csv").encode()
    assert file.startswith(b"\xef\xbb\xbfvideo,")
    assert file.count(b"\r\n") == file.count(b"\n") == 2


def test_marks_what_excel_would_run_or_convert(store, export):
    formulas = ["=1+1", "+44 20", "-2 overnight", "@SUM(A1)", "＝A1", "'Tis true"]
    converted = ["07", "00", "10-12", "1/2", "12:30", "9 PM", "1E5", "MAR 1", "45%", "1234567890123456"]
    plain = ["23", "0", "Room 7", "1st", "May", "a=b"]
    add_video(store, "/a.mp4", formulas + converted + plain)
    cells = [row["text"] for row in csv.DictReader(io.StringIO(export("csv")))]
    assert cells == [f"'{text}" for text in formulas + converted] + plain
