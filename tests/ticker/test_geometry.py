import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.decoding.frame import Frame
from indexer.sample.sprites import NAVY, WHITE, Sprite
from indexer.tracking.ticker.layout import lay_out
from indexer.tracking.ticker.offsets import ScrollOffsets
from indexer.tracking.ticker.strip import Strip

seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
PIXEL = np.zeros((2, 2, 3), np.uint8)


@seeded
@given(st.lists(st.tuples(st.integers(-3000, 3000), st.integers(1, 400)), min_size=1, max_size=8))
def test_the_strip_gives_back_what_overlapping_views_showed(views):
    truth = np.random.default_rng(0).random((2, 7000), np.float32) + 1
    strip, is_seen = Strip(), np.zeros(7000, bool)
    for column, width in views:
        strip.add(truth[:, column + 3000 :][:, :width], column)
        is_seen[column + 3000 :][:width] = True
    assert strip.extent == (min(column for column, _ in views), max(map(sum, views)))
    np.testing.assert_allclose(strip.mean(-3000, 4000), truth * is_seen, rtol=1e-5)


@seeded
@given(st.floats(0.5, 30), st.lists(st.integers(1, 8), min_size=1, max_size=12), st.floats(0.01, 0.99))
def test_offsets_date_a_position_to_the_first_frame_beyond_it(step, gaps, share):
    offsets = ScrollOffsets(Frame.from_image(PIXEL), 25 * step)
    for number in np.cumsum(gaps).tolist():
        offsets.add(Frame.from_image(PIXEL, number), number * step)
    position = share * sum(gaps) * step
    mark = offsets.reaching(position)
    assert (mark.number - 1) * step - 1e-6 < position <= mark.number * step + 1e-6
    assert mark.time == pytest.approx(mark.number / 25)
    assert offsets.unsteadiness(precision=0.01) is None


@seeded
@given(
    st.lists(
        st.lists(st.sampled_from(["storm", "Ferry", "I", "a", "2031", "JURY", "to"]), min_size=3, max_size=6),
        min_size=1,
        max_size=4,
    ),
    st.integers(20, 34),
)
def test_wide_gaps_part_phrases_and_spaces_do_not(items, size):
    lines = [Sprite.lettering(" ".join(["Harbour", *words]), size, WHITE) for words in items]
    lefts = np.cumsum([20, *(line.width + 3 * size // 2 for line in lines)]).tolist()
    picture = Sprite.plate(lefts[-1], 2 * size, NAVY).pixels
    for line, left in zip(lines, lefts, strict=False):
        line.draw(picture, left, size // 3)
    expected = [(left, left + line.width) for line, left in zip(lines, lefts, strict=False)]
    np.testing.assert_allclose(lay_out(picture, 24).phrases, expected, atol=size / 5)


def test_an_empty_band_has_no_layout():
    noise = np.random.default_rng(0).integers(40, 46, (40, 600, 3), np.uint8)
    assert lay_out(noise, 24) is None
