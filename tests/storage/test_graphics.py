"""Words that are spread over the lines of one lower third, slide or sign."""

import random
from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

from storage.search.layout import are_neighbours, are_shown_together, graphic_of
from storage.search.request import Search
from storage.search.stretches import union
from tests.support.sightings import add_video, sighting

WHITE, RED = "#ffffff", "#c81e28"
LOWER_THIRD = [
    sighting("BREAKING NEWS", 0, 600, box=(258, 500, 300, 30)),
    sighting('MAYOR: "I AM SORRY"', 10, 30, box=(260, 534, 620, 66), text_colour=RED),
    sighting("Council apologizes for the flooding", 11, 20, box=(262, 606, 700, 24), text_colour=RED),
    sighting("Council promises new drains", 20, 30, box=(262, 606, 600, 24)),
    sighting("CHANNEL", 0, 600, box=(1080, 40, 160, 40)),
    sighting("LIVE", 0, 600, box=(1100, 560, 80, 30)),
    sighting("Markets close higher", 5, 25, box=(0, 640, 1280, 36), kind="ticker"),
]


def found(store, query, **options):
    by_relevance, by_time = (
        [(hit.text, hit.start, hit.end) for hit in store.search(Search(query, order=order, **options))]
        for order in ("relevance", "time")
    )
    assert sorted(by_relevance, key=lambda each: each[1]) == by_time
    return by_relevance


def test_words_in_any_order_match_across_a_lower_third(store):
    add_video(store, "/a.mp4", LOWER_THIRD)
    text = 'MAYOR: "I AM SORRY" Council apologizes for the flooding'
    for query in "mayor apologizes", "apologizes AND mayor", 'apolog* "i am sorry"', "flooding OR fire mayor":
        assert found(store, query) == [(text, 11, 20)]
    assert found(store, "maior apologises", fuzzy=True) == [(text, 11, 20)]
    [hit] = store.search(Search("apologizes mayor"))
    assert [hit.text[start:end] for start, end in hit.spans] == ["MAYOR", "apologizes"]
    assert (hit.box, len(hit.lines)) == ((260, 534, 702, 96), 2)
    assert found(store, "drains breaking") == [("BREAKING NEWS Council promises new drains", 20, 30)]
    assert len({hit.id for hit in store.search(Search("council mayor"))}) == 2


def test_across_lines_words_match_whole_however_they_are_punctuated(store):
    rows = [sighting("U.S. call7", box=(100, 540, 400, 56)), sighting("O'Neil 两个 apologizes")]
    for number in range(4):
        add_video(store, f"/{number}.mp4", rows)
    for query, count in ("apologizes us", 4), ("o'neil 7", 4), ("两个 u.s.", 4), ("apologize us", 0):
        assert len(store.search(Search(query))) == count, query


def test_across_lines_a_prefix_matches_however_it_is_split(store):
    rows = [sighting("U.S. inter national", box=(100, 540, 400, 56)), sighting("两个 apologizes")]
    add_video(store, "/a.mp4", rows)
    for prefix in "u", "us", "usin", "usinternat", "int", "intern", "sinter":
        assert len(found(store, f"apolog* {prefix}*")) == len(found(store, f"两个apo* {prefix}*")) == 1, (
            prefix
        )
    assert found(store, "apolog* nter*") == []


def test_what_is_no_part_of_the_graphic(store):
    add_video(store, "/a.mp4", LOWER_THIRD)
    add_video(store, "/b.mp4", [sighting("Harbour", 10, 30, box=(262, 606, 600, 24))])
    for other in "channel", "live", "markets", "harbour", "flooding drains", "flooding -sorry":
        assert found(store, f"mayor {other}") == []
    assert found(store, '"sorry council"') == []
    items = [sighting(text, 0, 9, kind="ticker") for text in ("Channel shut", *["Markets fall"] * 3)]
    add_video(store, "/c.mp4", [*LOWER_THIRD, *items])
    assert found(store, "channel markets") == []


def test_filters_apply_to_each_line(store):
    for number in range(4):
        add_video(store, f"/{number}.mp4", LOWER_THIRD)
    for options, starts in [
        ({"kind": "overlay", "region": "bottom"}, [11, 20]),
        ({"colour": "red"}, [11]),
        ({"start": 25}, [20]),
        ({"with_text": "markets"}, [11, 20]),
        ({"kind": "scene"}, []),
        ({"region": "top"}, []),
    ]:
        hits = store.search(Search("council mayor", **options))
        assert sorted(hit.start for hit in hits) == sorted(starts * 4), options
    hits = store.search(Search("markets", with_text="flooding breaking"))
    assert [(hit.start, hit.end) for hit in hits] == [(11, 20)] * 4
    hits = store.search(Search("breaking", with_text="flooding breaking"))
    assert [(hit.start, hit.end) for hit in hits] == [(11, 20)] * 4


def test_a_graphic_is_one_hit_and_ranks_after_single_lines(store):
    def stack(start, *texts):
        return [sighting(text, start, box=(100, 400 + 36 * row, 400, 30)) for row, text in enumerate(texts)]

    rows = [
        *stack(0, "Warning issued", "Storm on its way", "A storm of the century"),
        *stack(10, "Warning", "Storm", "Warning of a storm"),
        *stack(20, "A storm", "warning today", "Storm"),
    ]
    add_video(store, "/a.mp4", rows)
    assert [text for text, _, _ in found(store, "storm warning")] == [
        "A storm warning today",
        "Warning of a storm",
        "Warning issued Storm on its way",
    ]


def test_a_slide_that_builds_up_and_a_sign(store):
    def on_slide(text, start, box):
        return sighting(text, start, 300, box=box, background_colour=WHITE)

    slide = [
        on_slide("Why bridges fail", 0, (80, 60, 500, 80)),
        on_slide("Corrosion", 10, (140, 300, 400, 40)),
        on_slide("Fatigue", 100, (140, 380, 400, 40)),
        on_slide("Scour", 295, (140, 460, 400, 40)),
    ]
    sign = [
        sighting("WINES", 400, box=(318, 449, 109, 38), kind="scene"),
        sighting("and liquors", 400, box=(303, 491, 140, 18), kind="scene"),
        sighting("TRAFFIC", 400, box=(486, 449, 96, 46), kind="scene"),
    ]
    add_video(store, "/a.mp4", [*slide, *sign])
    assert found(store, "scour bridges") == [("Why bridges fail Scour", 295, 300)]
    assert found(store, "liquors wines") == [("WINES and liquors", 400, 402)]
    assert found(store, "wines traffic") == []


def test_the_index_misses_no_graphic(store):
    chance, words = random.Random(0), ["alpha", "bravo", "delta", "kilo", "lima"]
    videos = {}
    for number in range(4):
        rows = [
            sighting(chance.choice(words), start, start + 2, box=(100, 40 * row, 400, 30))
            for start in range(0, 60, 3)
            for row in chance.sample(range(14), 4)
        ]
        videos[add_video(store, f"/{number}.mp4", rows).id] = rows
    for query in [*permutations(words[:3], 2), words[:3]]:
        expected = {
            (video, line.start)
            for video, rows in videos.items()
            for line in rows
            for shown in [[other for other in rows if are_shown_together(line, other)]]
            if set(query) <= {shown[at].text for at in graphic_of(line, shown)}
        }
        hits = store.stream(Search(" ".join(query), limit=None))
        assert {(hit.video.id, hit.start) for hit in hits} == expected != set()


BOXES = st.tuples(st.integers(0, 300), st.integers(0, 200), st.integers(0, 300), st.integers(0, 60))
STRETCHES = st.lists(st.tuples(st.integers(0, 40), st.integers(1, 9)).map(lambda two: (two[0], sum(two))))


@given(BOXES, BOXES, st.integers(2, 4))
def test_neighbours_are_mutual_and_stay_so_at_any_size(box, other_box, scale):
    def near(one, other, by=1):
        return are_neighbours(*(sighting("", box=[side * by for side in each]) for each in (one, other)))

    assert near(box, other_box) == near(other_box, box)
    if box[3] + other_box[3] >= 2:
        assert near(box, other_box) == near(box, other_box, scale)


@given(STRETCHES)
def test_stretches_agree_with_sets_of_seconds(stretches):
    def seconds(some):
        return [second for each in some for second in range(*each)]

    assert seconds(union(stretches)) == sorted(set(seconds(stretches)))
