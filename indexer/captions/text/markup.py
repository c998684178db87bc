"""The words of a cue without the markup of its format."""

import html
import re

from indexer.captions.cues import tidy_lines

# SubRip has no escapes, so only the tags that players know are markup: `<inaudible>` is text.
_SUBRIP_MARKUP = re.compile(
    r"<\s*/?\s*(?:[bisu]|em|strong)\s*>|</?(?:font|span)\b[^<>]*>|\{\\[^{}]*\}|\{(?:/?[biu]|[a-z]:[^{}]*)\}",
    re.IGNORECASE,
)
_SUBRIP_BREAK = re.compile(r"<[bB][rR]\s*/?>|\\N")
_ENTITY = re.compile(r"&#?\w{1,8};")
# Ruby text spells out the word before it, and would part that word from the next.
_WEBVTT_MARKUP = re.compile(r"<rt\b[^<>]*>[^<]*|</?\w[^<>]*>")
_ASS_BLOCK = re.compile(r"(?<!\\)\{([^{}]*)\}")
_ASS_DRAWING_SCALE = re.compile(r"\\p(\d)")
_ASS_ESCAPES = {"N": "\n", "n": " ", "h": " ", "{": "{", "}": "}"}
_ASS_ESCAPE = re.compile(r"\\([Nnh{}])")


def plain_lines(text: str) -> tuple[str, ...]:
    return tidy_lines(text.splitlines())


def subrip_lines(text: str) -> tuple[str, ...]:
    return plain_lines(_unescaped(_SUBRIP_BREAK.sub("\n", _SUBRIP_MARKUP.sub("", text))))


def webvtt_lines(text: str) -> tuple[str, ...]:
    return plain_lines(_unescaped(_WEBVTT_MARKUP.sub("", text)))


def ass_lines(text: str) -> tuple[str, ...]:
    """Of an event's last field. After the override `\\p1`, that holds the outline of a shape."""
    first, *rest = _ASS_BLOCK.split(text)
    pieces, is_drawing = [first], False
    for block, piece in zip(rest[::2], rest[1::2], strict=True):
        if scales := _ASS_DRAWING_SCALE.findall(block):
            is_drawing = scales[-1] != "0"
        if not is_drawing:
            pieces.append(piece)
    return plain_lines(_ASS_ESCAPE.sub(lambda escape: _ASS_ESCAPES[escape[1]], "".join(pieces)))


def _unescaped(text: str) -> str:
    """`html.unescape` alone would also change `&copy` in `this&copy`."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
