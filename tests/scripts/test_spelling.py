"""From what a head sees, left to right, to text."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.recognizers import Reading
from detection.scripts.bidi import in_other_order, reorder
from detection.scripts.names import scripts_named, tesseract_names
from detection.scripts.symbols import respelt, spell, symbols_of

MIXED = st.lists(st.sampled_from(["سلام", "غد", "שלום", "news", "A4", "12", "3.5", "٢٢", ":", "(", " "]))


def spelt(symbols, alphabet):
    return "".join(character for character, _, _ in spell([(each, 1.0, 0.0) for each in symbols], alphabet))


@pytest.mark.parametrize(
    ("logical", "drawn"),
    [
        (["אב", " ", "גד"], ["דג", " ", "בא"]),
        (["אב", " ", "12:30", "."], [".", "12:30", " ", "בא"]),
        (["אבגד", " ", "BBC 2", " ", "הו"], ["וה", " ", "BBC 2", " ", "דגבא"]),
        (["و", "133", " ", "جريح"], ["ح", "ي", "ر", "ج", " ", "133", "و"]),
        (["אב", " ", "(", "גד", ")"], ["(", "דג", ")", " ", "בא"]),
        (["Welcome home to ", "אב", " ", "גד", "!"], ["Welcome home to ", "דג", " ", "בא", "!"]),
        (["Room (12)"], ["Room (12)"]),
    ],
)
def test_drawn_and_logical_order_give_each_other(logical, drawn):
    assert reorder("".join(drawn))[0] == "".join(logical)
    assert reorder("".join(logical))[0] == "".join(drawn)


@given(MIXED.map("".join) | st.text(max_size=12))
def test_reordering_keeps_every_character_with_its_certainty(text):
    places = tuple(range(len(text)))
    turned = in_other_order(Reading(text, 1.0, places, places))
    assert tuple(sorted(turned.certainties)) == places
    assert turned.positions == turned.certainties
    assert all(
        text[at] == each for each, at in zip(turned.text, turned.positions, strict=True) if each.isalnum()
    )


@pytest.mark.parametrize(
    ("text", "alphabet"),
    [
        ("Ёлка и мой ўзор: її", "ж"),
        ("МОСКВА, ТОМСК", "ж"),
        ("Канал YouTube и Sky BBC News", "ж"),
        ("Қазақстан һәм Љубљана", "ж"),
        ("ΤΟ ΝΕΟ iPhone, όχι το προϊόν", "λ"),
        ("Đừng quên, người Việt ở đây", "đ"),
        ("버스는 7시에 닭 BTS", "ᄀ"),
        ("น้ำที่นี่ 25 บาท", "ก"),
        ("أعلن 22 قتيلا في مدينة Gaza City.", "ب"),
        ("یک گزارش کوتاه ۱۴۰۲", "ب"),
    ],
)
def test_symbols_spell_the_text_again(text, alphabet):
    assert spelt(symbols_of(text), alphabet) == text


@pytest.mark.parametrize(
    ("seen", "text"),
    [("Mup", "Mup"), ("жuзнь", "жизнь"), ("TWIтTER", "TWITTER"), ("The TOP ten", "The TOP ten")],
)
def test_a_word_goes_whole_to_one_script(seen, text):
    assert spelt(seen, "ж") == text


def test_a_part_that_fits_no_letter_is_dropped_and_casts_doubt():
    marks = spell([("ᄀ", 0.9, 1), ("ᅡ", 0.8, 2), ("ᅡ", 0.9, 3)], "ᄀ")
    assert marks == [("가", 0.5, 1)]


@pytest.mark.parametrize(
    ("text", "script", "expected"),
    [
        ("MOCKBA 24", "cyrillic", "МОСКВА 24"),
        ("MOSCOW", "cyrillic", "MOSCOW"),
        ("MOCKBA", "arabic", "MOCKBA"),
    ],
)
def test_twin_letters_follow_the_leading_script(text, script, expected):
    assert respelt(Reading(text, 1.0), script).text == expected


def test_languages_name_scripts_and_tesseract_models():
    assert scripts_named("RU, uk+eng pt-BR,thai") == ["cyrillic", "base", "thai"]
    assert tesseract_names("ml,en+chi_tra+script/Latin") == ["mal", "eng", "chi_tra", "script/Latin"]
