"""Which voice sings each of a score's lyrics."""

from collections import defaultdict
from collections.abc import Sequence

from notewright.formats.shorthand.voices import TypedVoice
from notewright.model.events import Lyric, by_time
from notewright.model.score import Score


def lyrics_by_voice(score: Score, voices: Sequence[TypedVoice]) -> list[list[Lyric]]:
    """A track's lyrics go to its voice that has a note for most of them, or else to any such."""
    found: list[list[Lyric]] = [[] for _ in voices]
    of_track = defaultdict(list)
    for index, voice in enumerate(voices):
        of_track[voice.track].append(index)
    attacks = None
    for number, track in enumerate(score.tracks):
        if lyrics := [e for e in track.events if type(e) is Lyric and e.text.strip()]:
            attacks = attacks or [{strike.time for strike in voice.strikes} for voice in voices]
            times = {lyric.time for lyric in lyrics}
            matches = {i: len(times & attacks[i]) for i in of_track[number] or range(len(voices))}
            best, *others = sorted(matches, key=lambda index: -matches[index])
            singers = [best, *others] if of_track[number] else [best]
            for lyric in lyrics:
                found[next((i for i in singers if lyric.time in attacks[i]), best)].append(lyric)
    return [sorted(lyrics, key=by_time) for lyrics in found]
