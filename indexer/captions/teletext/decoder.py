"""From teletext packets to the cues of each subtitle page."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from indexer.captions.cues import LONGEST_UNERASED_SECONDS, Cue, CueDecoder, Track
from indexer.captions.screen import Screen
from indexer.captions.teletext.characters import charset, usual_region
from indexer.captions.teletext.coding import NIBBLES, packets_in
from indexer.captions.teletext.page import Designation, Page

_HEADER, _LAST_ROW, _ENHANCEMENT, _PAGE_DESIGNATION, _MAGAZINE_DESIGNATION = 0, 23, 26, 28, 29
# The next header ends a page. On a line that carries subtitles alone, that may be seconds away.
_PAGE_SECONDS = 0.5


@dataclass(slots=True)
class _Subtitles:
    magazine: int
    track: Track
    screen: Screen
    page: Page = field(default_factory=Page)
    changed_at: float | None = None
    """When a change began that is not on the screen yet."""


class TeletextDecoder(CueDecoder):
    def __init__(
        self, pages: Mapping[int, str | None], prefix: str = "", language: str | None = None
    ) -> None:
        """`pages` gives the languages of the subtitle pages that the broadcast announces.

        A page that only its own header marks as subtitles is read too, and is taken to be in `language`.
        """
        self._announced, self._prefix, self._language = pages, prefix, language
        self._subtitles: dict[int, _Subtitles] = {}
        self._receiving: dict[int, _Subtitles] = {}
        """By magazine, since the pages of different magazines may be interleaved."""
        self._designations: dict[int, Designation] = {}
        self._in_arabic: set[str] = set()

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        ended = []
        for subtitles in self._receiving.values():
            if subtitles.changed_at is not None and time - subtitles.changed_at > _PAGE_SECONDS:
                ended += self._display(subtitles)
        for magazine, number, body in packets_in(data):
            if number == _HEADER:
                if complete := self._receiving.pop(magazine, None):
                    ended += self._display(complete)
                self._begin_page(magazine, body, time)
            elif number == _MAGAZINE_DESIGNATION:
                if designation := _designation(body):
                    self._designations[magazine] = designation
            elif magazine in self._receiving:
                _add_packet(self._receiving[magazine], number, body, time)
        return ended

    def showing(self) -> list[Cue]:
        return [cue for subtitles in self._subtitles.values() for cue in subtitles.screen.showing()]

    def close(self, time: float) -> list[Cue]:
        ended = []
        for subtitles in self._subtitles.values():
            ended += self._display(subtitles) + subtitles.screen.clear(time)
        return ended

    def warnings(self) -> list[str]:
        return [f"{name} is in Arabic teletext, which cannot be decoded" for name in sorted(self._in_arabic)]

    def _begin_page(self, magazine: int, header: bytes, time: float) -> None:
        nibbles = [NIBBLES[byte] for byte in header[:8] if byte in NIBBLES]
        # Pages with hexadecimal digits hold data, or only fill time.
        if len(nibbles) < 8 or max(nibbles[:2]) > 9:
            return
        number = 100 * magazine + 10 * nibbles[1] + nibbles[0]
        erases, is_subtitles = nibbles[3] & 8, nibbles[5] & 8
        if number not in self._subtitles:
            if not (is_subtitles or number in self._announced):
                return
            track = Track(f"{self._prefix}teletext {number}", self._announced.get(number, self._language))
            self._subtitles[number] = _Subtitles(magazine, track, Screen(track, adds_words=True))
        subtitles = self._subtitles[number]
        if erases:
            subtitles.page = Page(designation=subtitles.page.designation)
        # The three bits of the option are sent with the highest first.
        subtitles.page.option = (nibbles[7] & 2) << 1 | (nibbles[7] & 4) >> 1 | nibbles[7] >> 3
        subtitles.changed_at = time
        self._receiving[magazine] = subtitles

    def _display(self, subtitles: _Subtitles) -> list[Cue]:
        time, subtitles.changed_at = subtitles.changed_at, None
        if time is None:
            return []
        page = subtitles.page
        usual = Designation(usual_region(subtitles.track.language), (0, 0))
        region, second = page.designation or self._designations.get(subtitles.magazine, usual)
        first = charset(region, page.option)
        if first is None and page.rows:
            self._in_arabic.add(subtitles.track.name)
        lines = page.lines(first, charset(*second) or first) if first else ()
        return subtitles.screen.show(lines, time, time + LONGEST_UNERASED_SECONDS)


def _add_packet(subtitles: _Subtitles, number: int, body: bytes, time: float) -> None:
    page = subtitles.page
    if number <= _LAST_ROW:
        page.rows[number] = body
    elif number == _ENHANCEMENT and body[0] in NIBBLES:
        page.enhancements[NIBBLES[body[0]]] = body
    elif number == _PAGE_DESIGNATION:
        page.designation = _designation(body) or page.designation
    else:
        return
    if subtitles.changed_at is None:
        subtitles.changed_at = time


def _designation(body: bytes) -> Designation | None:
    """Packets 28 and 29 have other uses under other codes."""
    return Designation.parse(body) if NIBBLES.get(body[0]) in (0, 4) else None
