"""One name for each language, whichever code a container or a file name uses."""

import locale
from functools import lru_cache

# Languages that subtitles are often in, and that have no code of two letters.
_THREE_LETTER_LANGUAGES = {"fil", "yue"}


@lru_cache(256)
def language_tag(code: str | None) -> str | None:
    """`fre`, `fra` and `FR` are all `fr`. None for `und`, and for a word that names no language."""
    if not code or code == "und":
        return None
    import langcodes

    if not langcodes.tag_is_valid(code):
        return None
    tag: str = langcodes.standardize_tag(code)
    # Most words of three letters, such as `old`, `sub` and `sdh`, are also the code of some rare language.
    language = base_language(tag)
    return tag if len(language) == 2 or language in _THREE_LETTER_LANGUAGES else None


def language_in_name(word: str) -> str | None:
    """People also write `english`, and downloaders `en-orig`."""
    alias = locale.locale_alias.get(word, "") if word.isalpha() and len(word) > 3 else ""
    return language_tag(alias.partition("_")[0] or word.removesuffix("-orig"))


def base_language(tag: str | None) -> str:
    """`pt` for `pt-BR`; empty for an unknown language."""
    return (tag or "").partition("-")[0]
