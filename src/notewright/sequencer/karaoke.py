"""Find the words of a .kar file, which holds them as plain text events."""

from msgspec.structs import replace

from notewright.model.events import Lyric, Text, TextKind
from notewright.model.score import Track

_TAGS = ("@KMIDI", "@T", "@L")  # the file's mark, a title, the language
_BEFORE_A_WORD = ("\\", "/", " ")  # a new page, a new line, a blank


def with_karaoke_lyrics(tracks: tuple[Track, ...]) -> tuple[Track, ...]:
    """In a karaoke file with no lyrics, turn the texts of the wordiest track into lyrics."""
    words = [
        [(i, e) for i, e in enumerate(track.events) if type(e) is Text and e.kind is TextKind.TEXT]
        for track in tracks
    ]
    if not any(text.text.startswith(_TAGS) for texts in words for _, text in texts):
        return tracks
    if any(type(event) is Lyric for track in tracks for event in track.events):
        return tracks
    words = [[(i, text) for i, text in texts if text.text[:1] not in "@"] for texts in words]
    sung = max(range(len(tracks)), key=lambda number: len(words[number]))
    events = list(tracks[sung].events)
    ends_word = True
    for index, text in reversed(words[sung]):
        syllable = text.text.lstrip("".join(_BEFORE_A_WORD))
        if ends_word and syllable:
            syllable = syllable.rstrip(" ") + " "
        events[index] = Lyric(text.time, syllable, karaoke=text.text)
        ends_word = text.text.startswith(_BEFORE_A_WORD)
    return (*tracks[:sung], replace(tracks[sung], events=tuple(events)), *tracks[sung + 1 :])
