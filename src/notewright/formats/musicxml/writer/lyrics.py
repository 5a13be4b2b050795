"""A staff's syllables as MusicXML has them: with their places in words, and lines for melismas."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct

from notewright.model.notation import Syllable
from notewright.page import DrawnNote, Staff

_SYLLABICS = {
    (False, False): "single",
    (False, True): "begin",
    (True, True): "middle",
    (True, False): "end",
}


class LyricElement(Struct, eq=False):
    text: str
    number: int  # of the verse, from 1
    syllabic: str = ""
    extend: str = ""  # "start" on a syllable that is held, and "stop" on its last note


def lyrics_of(staff: Staff) -> dict[int, list[LyricElement]]:
    """By the id of their note."""
    found: dict[int, list[LyricElement]] = defaultdict(list)
    verses: dict[tuple[int, int], _Verse] = defaultdict(_Verse)
    for voice, drawn in _sung_notes(staff):
        for syllable in drawn.lyrics:
            verses[voice, syllable.verse].sing(syllable, found[id(drawn)])
    return dict(found)


def _sung_notes(staff: Staff) -> Iterator[tuple[int, DrawnNote]]:
    for measure in staff.measures:
        for voice in measure.voices:
            for main in voice.notes:
                if main.lyrics or main.graces or main.after_graces:
                    for drawn in (*main.graces, main, *main.after_graces):
                        yield voice.number, drawn


class _Verse:
    """One voice's syllables in order, as words run from one note to the next."""

    def __init__(self) -> None:
        self._last: LyricElement | None = None
        self._melisma_end: tuple[list[LyricElement], LyricElement] | None = None

    def sing(self, syllable: Syllable, of_note: list[LyricElement]) -> None:
        in_word = self._last is not None and self._last.syllabic in ("begin", "middle")
        lyric = LyricElement(syllable.text, syllable.verse + 1)
        if syllable.text:
            lyric.syllabic = _SYLLABICS[in_word, syllable.hyphen]
            self._last, self._melisma_end = lyric, None
        elif syllable.held and self._last is not None and not in_word:
            self._last.extend, lyric.extend = "start", "stop"
            if self._melisma_end:
                of_earlier_note, end = self._melisma_end
                of_earlier_note.remove(end)
            self._melisma_end = of_note, lyric
        else:
            return
        of_note.append(lyric)
