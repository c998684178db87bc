"""Teletext's character sets. A page names one by a region and one of eight options within it."""

from indexer.captions.languages import base_language

Charset = dict[int, str]

_ASCII = {code: chr(code) for code in range(0x20, 0x7F)} | {0x7F: "■"}


def _latin(letters: str) -> Charset:
    """A national subset replaces thirteen characters."""
    return _ASCII | dict(zip(b"#$@[\\]^_`{|}~", letters, strict=True))


def _alphabet(first: int, letters: str) -> Charset:
    return _ASCII | dict(enumerate(letters, first))


def _cyrillic(capitals: str, ampersand: str = "&") -> Charset:
    return _alphabet(0x40, capitals + capitals[:-1].lower()) | {0x26: ampersand}


PLAIN = _ASCII | {0x2A: "@"}
"""What an enhancement packet means by a character without an accent."""
ENGLISH = _latin("£$@←½→↑#—¼‖¾÷")
_CZECH = _latin("#ůčťžýířéáěúš")
_ESTONIAN = _latin("#õŠÄÖŽÜÕšäöžü")
_FRENCH = _latin("éïàëêùî#èâôûç")
_GERMAN = _latin("#$§ÄÖÜ^_°äöüß")
_ITALIAN = _latin("£$é°ç→↑#ùàòèì")
_LATVIAN = _latin("#$ŠėęŽčūšąųžį")
_POLISH = _latin("#ńąŻŚŁćóężśłź")
_ROMANIAN = _latin("#¤ŢÂŞĂÎıţâşăî")
_SERBIAN = _latin("#ËČĆŽĐŠëčćžđš")
_SPANISH = _latin("ç$¡áéíóú¿üñèà")
_SWEDISH = _latin("#¤ÉÄÖÅÜ_éäöåü")
_TURKISH = _latin("₺ğİŞÖÇÜĞışöçü")
_SERBIAN_CYRILLIC = _cyrillic("ЧАБЦДЕФГХИЈКЛМНОПЌРСТУВЃЉЊЗЋЖЂШЏ")
_RUSSIAN = _cyrillic("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЪЗШЭЩЧЫ", "ы")
_UKRAINIAN = _cyrillic("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬІЗШЄЩЧЇ", "ї")
# In the order of Unicode, which has a gap where teletext has the tonos.
_GREEK = _alphabet(0x40, "".join(map(chr, range(0x390, 0x3CF)))) | {0x3C: "«", 0x3E: "»", 0x52: "΄"}
HEBREW = _alphabet(0x60, "".join(map(chr, range(0x5D0, 0x5EB))) + "₪")

_WESTERN = dict(enumerate([ENGLISH, _GERMAN, _SWEDISH, _ITALIAN, _FRENCH, _SPANISH, _CZECH]))
# Where a region leaves an option out, it is read as in region 0. None is Arabic, which is not decoded.
_REGIONS: dict[int, dict[int, Charset | None]] = {
    1: {0: _POLISH},
    2: {6: _TURKISH},
    3: {5: _SERBIAN, 7: _ROMANIAN},
    4: {0: _SERBIAN_CYRILLIC, 2: _ESTONIAN, 3: _LATVIAN, 4: _RUSSIAN, 5: _UKRAINIAN},
    6: {6: _TURKISH, 7: _GREEK},
    8: {7: None},
    10: {5: HEBREW, 7: None},
}
_LANGUAGES_OF_REGIONS = {
    1: "pl",
    2: "tr",
    3: "bs hr ro sl sr",
    4: "bg et lt lv mk ru uk",
    6: "el",
    10: "ar he",
}

SUPPLEMENTARY = dict(
    enumerate(
        " ¡¢£$¥#§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿ `´ˆ˜¯˘˙¨.˚¸_˝˛ˇ—¹®©™♪€‰α   ⅛⅜⅝⅞ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ■",
        0x20,
    )
)
"""The Latin G2 set."""
ACCENTS = ("", *"\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0323\u030a\u0327\u0332\u030b\u0328\u030c")


def charset(region: int, option: int) -> Charset | None:
    return _REGIONS.get(region, {}).get(option, _WESTERN.get(option, ENGLISH))


def usual_region(language: str | None) -> int:
    """Many broadcasters name no region, since televisions are set to the one that they are sold in."""
    spoken = base_language(language)
    return next((region for region, codes in _LANGUAGES_OF_REGIONS.items() if spoken in codes.split()), 0)
