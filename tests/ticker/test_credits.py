from dataclasses import replace

import numpy as np
import pytest

from benchmarks.ticker_scenes import Credits
from detection.geometry import Box
from indexer.sample.sprites import WHITE, Sprite
from storage.records import Kind

LINES = ["Directed by", "Harbour Film Unit", "Cat", "Valley Brass Band", "Directed by"]


def black(time):
    return np.zeros((224, 480, 3), np.uint8)


@pytest.mark.parametrize(
    ("area", "backdrop"),
    [(Box(0, 0, 480, 224), black), (Box(0, 0, 480, 224), None), (Box(60, 30, 360, 170), None)],
    ids=["on black", "over footage", "in a window"],
)
def test_each_line_is_one_row(follow, area, backdrop):
    scene = Credits(lines=LINES, area=area, speed=83)
    run = follow([scene], 6, height=224, backdrop=backdrop)
    assert run.texts == LINES
    for row, line in zip(run.rows, scene.truth(6), strict=True):
        assert row.kind is Kind.TICKER
        assert (row.start, row.end) == pytest.approx((line.start, line.end), abs=0.25)
        first, last = row.path[0], row.path[-1]
        assert (first.y - last.y) / (last.time - first.time) == pytest.approx(83, abs=2)


def test_credits_that_roll_downwards(follow):
    def rewind(frames):
        return [
            type(f)(f.number, f.time, f.duration, other.luma, other.blue, other.red)
            for f, other in zip(frames, reversed(frames), strict=True)
        ]

    scene = Credits(lines=LINES[:2], area=Box(0, 0, 480, 224))
    assert follow([scene], 4, height=224, backdrop=black, edit=rewind).texts == LINES[1::-1]


def test_a_logo_beside_the_credits_is_left_to_other_trackers(follow):
    def with_logo(time):
        canvas = black(time)
        Sprite.lettering("VELMORA", 20, WHITE).draw(canvas, 8, 90)
        return canvas

    run = follow([Credits(lines=LINES[:2], area=Box(0, 0, 480, 224))], 4, height=224, backdrop=with_logo)
    assert run.texts == LINES[:2]
    assert [each.reading.text for each in run.left_over].count("VELMORA") == 4


def test_credits_that_stand_before_they_roll_begin_with_the_roll(follow):
    def hold(frames):
        shown = [frames[40]] * 35 + frames[40:-35]
        return [
            replace(other, number=frame.number, time=frame.time)
            for frame, other in zip(frames, shown, strict=False)
        ]

    scene = Credits(lines=LINES[:2], area=Box(0, 0, 480, 224), speed=60)
    run = follow([scene], 6, height=224, backdrop=black, edit=hold)
    assert [row.start for row in run.rows] == pytest.approx([1.4, 1.4], abs=0.1)


def test_a_line_that_comes_out_from_behind_a_picture_is_read_whole(follow):
    class Inset:
        def draw(self, canvas, time):
            canvas[120:, 250:] = 90

    scene = Credits(lines=["Valley Brass Band"], area=Box(0, 0, 480, 224), speed=60)
    assert follow([scene, Inset()], 4.5, height=224, backdrop=black).texts == ["Valley Brass Band"]
