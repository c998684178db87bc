"""Search in other scripts, on both databases, and in an index from before their folding."""

import pytest

from storage.search.request import Search
from storage.store import Store
from tests.storage.test_opening import execute, restore
from tests.support.sightings import add_video

QUERIES = {
    "ЁЛКА во дворе": ["елка", "Ёлка"],
    "Мой новый дом": ["МОЙ", "мои\u0306 новый"],
    "Мои друзья": ["мои"],
    "Ο δρόμος προς τη θάλασσα": ["ΔΡΟΜΟΣ", "δρομοσ", "θαλασσα"],
    "Đường phố Hà Nội": ["duong pho", "ĐƯỜNG", "ha noi"],
    "أَخْبَار إيران الآن": ["اخبار", "ايران", "الان", "ایران", "أخـــبار"],
    "ٱلسلام على المدرسة": ["السلام", "علي", "المدرسه", "مدرسة"],
    "وصل بالكتاب ٢٥": ["كتاب", "کتاب", "25", "۲۵"],
    "대통령이 서울에서 말했다": ["대통령", "서울", "서울에서"],
    "วันนี้น้ำท่วมกรุงเทพ": ["น้ำท่วม", "กรุงเทพ", "วันนี้ กรุงเทพ"],
    "นำทาง": ["นำ"],
}


def texts_found(store, query, **options):
    return [hit.text for hit in store.search(Search(query, **options))]


def test_each_query_finds_its_line_alone(store):
    add_video(store, "/news.mp4", list(QUERIES))
    found = {query: texts_found(store, query) for queries in QUERIES.values() for query in queries}
    assert found == {query: [line] for line, queries in QUERIES.items() for query in queries}


def test_a_match_is_marked_within_its_word(store):
    add_video(store, "/news.mp4", ["وصل بالكتاب"])
    [hit] = store.search(Search("كتاب"))
    assert [hit.text[start:end] for start, end in hit.spans] == ["كتاب"]


@pytest.mark.parametrize(("text", "query"), [("Йошкар", "йошкар"), ("المدرسة", "مدرسه")])
def test_an_index_of_the_first_format_is_folded_anew(blank, text, query):
    restore(blank)
    execute(blank, f"UPDATE sightings SET text = '{text}' WHERE text = 'opens at 9'")
    with Store(blank) as store:
        assert texts_found(store, query) == texts_found(store, text[:-1] + "ж", fuzzy=True) == [text]
        assert texts_found(store, f'"zurich {text}"') == [f"Café Zürich {text}"]
        assert texts_found(store, "两个") == ["买两个"]
