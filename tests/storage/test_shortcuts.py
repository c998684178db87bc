"""What makes a large index quick must change no result: screens, plans, and the ways to a second text."""

import random
import re
from dataclasses import replace
from itertools import permutations

import pytest
from sqlalchemy import event

from storage.database.database import Database
from storage.database.location import Location
from storage.schema import ALL_IDS, id_range
from storage.search import lookup, portions, together
from storage.search.candidates import Candidates
from storage.search.request import Search
from storage.text import frequencies
from storage.text.frequencies import Frequencies
from storage.text.gin import Gin
from storage.text.index import LINES, SCREENS
from storage.text.tokens import all_of, any_of, without
from tests.storage.test_opening import on_postgres
from tests.storage.test_upgrading import ask
from tests.storage.test_writing import begun
from tests.support.postgres import run_sql
from tests.support.sightings import add_video, caption, sighting

WORDS = ["alpha", "bravo", "delta", "kilo"]


@pytest.fixture
def connection(db):
    database = Database(Location.of(db), create=False)
    with database.reading() as connection:
        yield connection
    database.close()


def random_lines(chance, count, weights=None):
    """Some stay for minutes, and some begin together."""
    starts = (chance.randrange(400) / 2 for _ in range(count))
    return [
        sighting(
            f"{chance.choices(WORDS, weights)[0]} {number}",
            start,
            start + chance.choice([1, 2, 3, 3, 7, 30, 90]),
            box=(100, 40 * chance.randrange(8), 400, 30),
        )
        for number, start in enumerate(starts)
    ]


def save_live(store, lines, seconds):
    """Lines are stored while they show, often with an end that is too late. Some are found late."""
    claim, chance = begun(store), random.Random(1)
    for now in range(seconds, 300 + seconds, seconds):
        shown = [line for line in lines if line.start < now < line.end and chance.random() < 0.8]
        unsure = [replace(line, end=now + chance.choice([0, 5])) for line in shown]
        misread = sighting("alpha bravo", now - 4, now, box=(100, 0, 400, 30))
        finished = [line for line in lines if now - seconds < line.end <= now]
        claim.save(finished, [*unsure, misread] if now < 300 else [], position=now)
    claim.finish()


def test_graphics_are_found_alike_whether_they_were_saved_at_once_or_as_they_came(store, db):
    lines = random_lines(random.Random(0), 70)
    save_live(store, lines, 10)
    add_video(store, "/b.mp4", lines)
    for words in permutations(WORDS[:3], 2):
        live, whole = (
            {hit.start for hit in store.stream(Search(" ".join(words), video=name, limit=None))}
            for name in ("a.mp4", "b.mp4")
        )
        assert live == whole != set()
    for path in "/a.mp4", "/b.mp4":
        store.remove(path)
    assert ask(db, "SELECT * FROM screens") == []


def test_text_that_stays_is_not_indexed_again_with_each_tick_of_a_clock(store, db):
    claim = begun(store)
    for second in range(60):
        staying = [sighting(f"team{row} city{row}", 0, second + 1) for row in range(20)]
        claim.save([sighting(f"{second}", second, second + 1)], staying, position=second + 1)
    assert len(ask(db, "SELECT id FROM screens")) <= 5


@pytest.mark.parametrize("fetches", [1, 8, 1000])
def test_any_condition_finds_its_rows_whichever_tokens_are_asked_for(store, request, monkeypatch, fetches):
    monkeypatch.setattr(frequencies, "_ENTRIES_PER_ROW", 1)
    for name in "_FIRST_PAGE", "_FIRST_WINDOW", "_LEAST_FETCHES":
        monkeypatch.setattr(lookup, name, fetches)
    chance, words = random.Random(0), [*WORDS, "al", "lima", "zulu"]
    texts = [" ".join(chance.choices(words, [40, 20, 10, 5, 5, 2, 1], k=3)) for _ in range(200)]
    add_video(store, "/a.mp4", texts)
    everything = set(range(len(texts)))

    def random_condition(depth):
        if not depth:
            word, ending = chance.choice(words), chance.choice(["", "*"])
            sought = f" {word}" if ending else f" {word} "
            return f"w_{word}{ending}", {at for at in everything if sought in f" {texts[at]} "}
        (one, rows), (other, other_rows) = (random_condition(chance.randrange(depth)) for _ in range(2))
        both = all_of([one, other]), rows & other_rows
        return chance.choice(
            [both, both, (any_of([one, other]), rows | other_rows), (without(one, other), rows - other_rows)]
        )

    connection, loosened = request.getfixturevalue("connection"), 0
    for _ in range(25):
        condition, rows = random_condition(3)
        ids = Candidates(connection).latest_first(condition, None)
        assert [each & 0xFFFF for each in ids] == sorted(rows, reverse=True), condition
        loosened += Frequencies.of(connection).plan(condition).asked != condition
    assert loosened > 5


@pytest.fixture
def sections(store, db):
    """Lines by id, in videos at the borders of three sections of the index, with an empty one between."""
    chance, lines = random.Random(0), {}
    for generation in 254, 255, 256, 511, 1024:
        run_sql(db, f"SELECT setval('generations_id_seq', {generation - 1})")
        texts = chance.choices(WORDS, [8, 4, 2, 1], k=20)
        add_video(store, f"/{generation}.mp4", texts)
        lines |= dict(zip(id_range(generation), texts, strict=False))
    return lines


@on_postgres
@pytest.mark.parametrize("fetches", [1, 1000])
def test_any_mixture_of_reading_and_fetching_finds_each_row_once(sections, connection, monkeypatch, fetches):
    chance = random.Random(0)

    def any_way(self, within):
        return chance.choice([None, None, ALL_IDS, *[self._last_section(within)] * 6])

    monkeypatch.setattr(lookup._Unordered, "_scope_worth_fetching", any_way)
    monkeypatch.setattr(lookup, "_LARGEST_WINDOW", 7)
    monkeypatch.setattr(lookup, "_LEAST_FETCHES", fetches)
    for word in WORDS * 2:
        found = lookup.lookup(connection, LINES, f"w_{word}")
        for within in *(range(*sorted(chance.sample(list(sections), 2))) for _ in range(3)), ALL_IDS:
            expected = [each for each in reversed(sections) if each in within and sections[each] == word]
            assert list(found.descending(within)) == expected


@on_postgres
@pytest.mark.parametrize("index", [LINES, SCREENS], ids=["lines", "screens"])
def test_a_section_is_found_through_the_text_index(connection, index):
    lookup.prefer_indexes(connection)
    sent = []
    event.listen(connection, "before_cursor_execute", lambda _, __, *statement: sent.append(statement[:2]))
    Gin(connection, index, "w_alpha").fetch("w_alpha", 3, 10)
    [(statement, values)] = sent
    plan = "\n".join(connection.exec_driver_sql(f"EXPLAIN {statement}", values).scalars())
    assert re.search(r"Index Cond: .*id >> 36.*tokens @@", plan)
    assert f"Bitmap Index Scan on {index.fts.name}" in plan


@on_postgres
@pytest.mark.parametrize(
    ("word", "rows", "scope"),
    [("the", 1e9, None), ("bird", 1e9, range(2**36)), ("zebra", 1e6, ALL_IDS)],
    ids=["common", "middling", "rare"],
)
def test_the_way_through_a_large_index_goes_by_frequency(store, request, monkeypatch, word, rows, scope):
    add_video(store, "/a.mp4", ["the bird", *["the end"] * 999])
    monkeypatch.setattr(Frequencies, "rows_in", lambda _, ids: min(len(ids) / 2**20, rows))
    found = lookup.lookup(request.getfixturevalue("connection"), LINES, f"w_{word}")
    monkeypatch.setattr(found, "_last_section", lambda _: range(2**36))
    assert found._scope_worth_fetching(ALL_IDS) == scope


def test_a_common_token_is_not_looked_up_beside_rare_ones(store, request):
    add_video(store, "/a.mp4", ["the rare bird", *["the end", "the start"] * 250])
    plan = Frequencies.of(request.getfixturevalue("connection")).plan
    assert plan(all_of(["w_the", "w_rare", "w_bird"])).asked == all_of(["w_rare", "w_bird"])
    assert plan(all_of(["w_start", "w_end"])).asked == all_of(["w_start", "w_end"])


def test_with_agrees_with_comparing_every_two_lines(store, monkeypatch):
    monkeypatch.setattr(together, "_COMPARED", 3)
    monkeypatch.setattr(portions, "FIRST_PORTION", 4)
    chance = random.Random(0)
    videos = {f"/{number}.mp4": random_lines(chance, 40, [12, 6, 2, 1]) for number in range(3)}
    for path, lines in videos.items():
        add_video(store, path, lines)
    for (word, other_word), order in zip(
        permutations(WORDS[::-1][:3], 2), ["relevance", "time"] * 3, strict=True
    ):
        expected = {
            (path, line.text, other.text)
            for path, lines in videos.items()
            for line, other in permutations(lines, 2)
            if word in line.text and other_word in other.text and line.end > 20
            if other.start < line.end and other.end > line.start
        }
        hits = list(store.stream(Search(word, with_text=other_word, start=20, order=order, limit=None)))
        assert {(hit.video.path, hit.text, other.text) for hit in hits for other in hit.alongside} == expected
        if order == "relevance":
            assert [hit.id for hit in hits] == sorted((hit.id for hit in hits), reverse=True) != []


def test_with_lasts_through_a_phrase_across_cues(store):
    rows = [
        caption("the white", 0, 2),
        caption("house", 4, 6),
        sighting("LIVE", 1, 2),
        sighting("LIVE", 5, 9),
    ]
    add_video(store, "/a.mp4", rows)
    hits = store.search(Search('"white house"', with_text="live"))
    assert [(hit.start, hit.end) for hit in hits] == [(1, 2), (5, 6)]
