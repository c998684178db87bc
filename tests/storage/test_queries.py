"""The query language, as a table that holds on both databases."""

import pytest

from storage.search.request import Search
from storage.store import Store
from tests.support.postgres import postgres_database
from tests.support.sightings import add_video

LINES = [
    "BREAKING NEWS",
    "BREAKINGNEWSTONIGHT",
    "Elec tion results",
    "Presidential election",
    "The results of the selection",
    "Encuéntranos en YouTube",
    "Straße nach Łódź",
    "ПРИВЕТ, ёжик",
    "我去杂货店买两个",
    "ニュース速報",
    "서울에서",
    "ＦＩＮＡＬ",
    "Room 23",
    "123 and 2023",
    "CALL7 Investigators",
    "18:38",
    "U.K. vote",
    "Plan B",
    "Plan black",
    "Rain in Spain",
    "Ukraine",
    "IAMSORRY",
    "One quart or two?",
    "It's -5 outside",
    "100% of O'Neil_Jr; DROP TABLE sightings",
    "PRES1DENT 0BAMA",
    "Govemment",
    "Year 2O24",
]
NEWS = {"BREAKING NEWS", "BREAKINGNEWSTONIGHT"}


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def filled(request, tmp_path_factory):
    def fill(db):
        with Store(db, create=True) as store:
            add_video(store, "/news.mp4", LINES)
            yield store

    if request.param == "sqlite":
        yield from fill(tmp_path_factory.mktemp("queries") / "framedex.db")
    else:
        with postgres_database() as url:
            yield from fill(url)


def found(store, query, **options):
    by_relevance = store.search(Search(query, **options))
    by_time = store.search(Search(query, order="time", **options))
    assert sorted(by_relevance, key=lambda hit: hit.start) == list(by_time)
    return {hit.text for hit in by_relevance}


@pytest.mark.parametrize(
    ("query", "texts"),
    [
        ("breaking news", NEWS),
        ("BreakingNews", NEWS),
        ("news breaking", NEWS),
        ("news", NEWS),
        ("election results", {"Elec tion results", "The results of the selection"}),
        ("I am sorry", {"IAMSORRY"}),
        ("encuentranos en youtube", {"Encuéntranos en YouTube"}),
        ("encue\u0301ntranos", {"Encuéntranos en YouTube"}),
        ("STRASSE lodz", {"Straße nach Łódź"}),
        ("привет ежик", {"ПРИВЕТ, ёжик"}),
        ("final", {"ＦＩＮＡＬ"}),
        ("杂货店", {"我去杂货店买两个"}),
        ("两个", {"我去杂货店买两个"}),
        ("店", {"我去杂货店买两个"}),
        ("店货", set()),
        ("ニュース", {"ニュース速報"}),
        ("서울", {"서울에서"}),
        ("23", {"Room 23"}),
        ("202", set()),
        ("2023", {"123 and 2023"}),
        ("7", {"CALL7 Investigators"}),
        ("call 7", {"CALL7 Investigators"}),
        ("18:38", {"18:38"}),
        ("1838", {"18:38"}),
        ("uk", {"U.K. vote"}),
        ("b", {"Plan B"}),
        ("plan b", {"Plan B"}),
        ("rain", {"Rain in Spain"}),
        ("one quart or two", {"One quart or two?"}),
        ("-5", {"It's -5 outside"}),
        ("oneil", {LINES[24]}),
        ("'; drop table sightings --", {LINES[24]}),
        ('"breaking news"', NEWS),
        ("“news breaking”", set()),
        ('"election"', {"Elec tion results", "Presidential election"}),
        ("elec*", {"Elec tion results", "Presidential election"}),
        ("u*", {"U.K. vote", "Ukraine"}),
        ("20*", {"123 and 2023"}),
        ('"plan bl"*', {"Plan black"}),
        ("spain AND rain", {"Rain in Spain"}),
        ("AND", {"123 and 2023"}),
        ('2023 "AND"', {"123 and 2023"}),
        ("spain and rain", set()),
        ("spain OR ukraine", {"Rain in Spain", "Ukraine"}),
        ("results elec* OR spain", {"Elec tion results"}),
        ("plan -black", {"Plan B"}),
        ("plan -bl*", {"Plan B"}),
        ('results -"of the"', {"Elec tion results"}),
        ("results -election", {"The results of the selection"}),
        ('"ukraine', {"Ukraine"}),
        ("OR ukraine OR", {"Ukraine"}),
        ("(ukraine) - * ^", {"Ukraine"}),
        ("OR", {"One quart or two?"}),
        ("%", set()),
        ('""', set()),
        ("NEAR(a b) \x00 \udcff", set()),
    ],
)
def test_query(filled, query, texts):
    assert found(filled, query) == texts


def test_an_exclusion_alone_lists_the_rest(filled):
    assert found(filled, "-ukraine") == set(LINES) - {"Ukraine"}


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("obama", "PRES1DENT 0BAMA"),
        ('"president obama"', "PRES1DENT 0BAMA"),
        ("government", "Govemment"),
        ("ukriane", "Ukraine"),
        ("invastigaters", "CALL7 Investigators"),
        ("2024", "Year 2O24"),
        ("breaking news tonigt", "BREAKINGNEWSTONIGHT"),
        ("去杂贷店", "我去杂货店买两个"),
    ],
)
def test_fuzzy_finds_what_plain_search_does_not(filled, query, text):
    assert found(filled, query) == set()
    assert found(filled, query, fuzzy=True) == {text}


@pytest.mark.parametrize("query", ["28", "2025", "vat"])
def test_fuzzy_leaves_numbers_and_short_words_alone(filled, query):
    assert found(filled, query, fuzzy=True) == set()


@pytest.mark.parametrize(
    ("query", "suggestions"),
    [
        ("Ukriane", ("ukraine",)),
        ('"rain in spian" -snow', ('"rain in spain" -snow',)),
        ("ukriane spain", ()),
        ("xylophone", ()),
    ],
)
def test_suggestions_are_queries_that_find_something(filled, query, suggestions):
    assert filled.search(Search(query)).suggestions == suggestions


@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("lodz strasse", ["Straße", "Łódź"]),
        ("quart or two", ["quart or two"]),
        ("uk", ["U.K"]),
        ("两个", ["两个"]),
        ("ukr*", ["Ukr"]),
    ],
)
def test_spans_mark_the_text_as_it_is_stored(filled, query, marked):
    [hit] = filled.search(Search(query))
    assert [hit.text[start:end] for start, end in hit.spans] == marked
