"""Settle the note heads of a staff: their ties, their spelling and their accidentals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from msgspec.structs import replace

from notewright.model.beats import Beats
from notewright.model.diagnostics import Report
from notewright.model.events import KeyChange
from notewright.model.key import Key
from notewright.model.notation import Chord, Graces, Head
from notewright.model.pitch import Pitch
from notewright.page.drawing import Item
from notewright.page.page import Bar, PageRules

VoiceBars = dict[int, list[Item]]  # by the bar's index. The lists are changed in place.
_Slot = tuple[list[Item], int]

_QUARTER_TONE = 50  # cents


def join_ties(voices: list[VoiceBars], bars: Sequence[Bar]) -> None:
    """A tie needs the same note next: in its own voice, in another, or where a repeat leads."""
    chords = [
        (voice, (items, index), item)
        for voice, its_bars in enumerate(voices)
        for items in its_bars.values()
        for index, item in enumerate(items)
        if type(item) is Chord
    ]
    tied = [entry for entry in chords if any(head.tied for head in entry[2].heads)]
    starting = defaultdict(list)
    for voice, slot, chord in chords if tied else ():
        starting[chord.time].append((voice, slot))
    leaps = _leaps(bars) if tied else {}
    for voice, (items, index), chord in tied:
        end = chord.time + chord.length
        following = [slot for _, slot in sorted(starting[end], key=lambda e: e[0] != voice)]
        landings = (_chord_in(slot) for time in leaps.get(end, ()) for _, slot in starting[time])
        after_leap = {head.pitch.number for landing in landings for head in landing.heads}
        chord = _chord_in((items, index))
        missed = [
            head.tied and not _end_tie(head, following) and head.pitch.number not in after_leap
            for head in chord.heads
        ]
        if any(missed):
            pairs = zip(chord.heads, missed, strict=True)
            heads = tuple(replace(head, tied=False) if miss else head for head, miss in pairs)
            items[index] = replace(chord, heads=heads)


def _chord_in(slot: _Slot) -> Chord:
    chord = slot[0][slot[1]]
    assert type(chord) is Chord
    return chord


def _end_tie(tied: Head, following: list[_Slot]) -> bool:
    for items, index in following:
        heads = list(_chord_in((items, index)).heads)
        for place, head in enumerate(heads):
            if head.pitch.number == tied.pitch.number and not head.ends_tie:
                heads[place] = replace(head, ends_tie=True)
                items[index] = replace(items[index], heads=tuple(heads))
                return True
    return False


def _leaps(bars: Sequence[Bar]) -> dict[Beats, list[Beats]]:
    """The times that a repeat sign or an ending leads to, by the time that it leaves."""
    leaps = defaultdict(list)
    start, first_ending = bars[0].start, None
    for bar in bars:
        if bar.starts_repeat:
            start, first_ending = bar.start, None
        if bar.ending and first_ending is None:
            first_ending = bar.start
        elif bar.ending and first_ending is not None:
            leaps[first_ending].append(bar.start)
        if bar.repeat_times:
            leaps[bar.end].append(start)
    return leaps


class AccidentalMemory:
    """A sign holds for its own octave until the bar line, in all voices of the staff."""

    def __init__(self, keys: list[KeyChange], rules: PageRules, report: Report) -> None:
        self._coming_keys = keys[::-1]
        self._rules = rules
        self._report = report
        self._key = Key()
        self._signs: dict[str, dict[int, float]] = {}  # semitones, by letter and octave

    def set_in_bar(self, voices: list[list[Item]]) -> None:
        self._signs = {}
        for items, index in _in_time_order(voices):
            item = items[index]
            while self._coming_keys and self._coming_keys[-1].time <= item.time:
                self._key, self._signs = self._coming_keys.pop().key, {}
            if type(item) is Chord:
                items[index] = self._chord(item)
            elif type(item) is Graces:
                items[index] = replace(item, chords=tuple(map(self._chord, item.chords)))

    def _chord(self, chord: Chord) -> Chord:
        heads = tuple(map(self._head, chord.heads))
        return chord if heads == chord.heads else replace(chord, heads=heads)

    def _head(self, head: Head) -> Head:
        pitch = self._rounded(head.pitch) if head.pitch.cents else head.pitch
        pitch, letter, octave, alter, in_key = _spelled(pitch, self._key)
        by_octave = self._signs.get(letter)
        if not by_octave:
            is_needed = alter != in_key
        elif octave in by_octave:
            is_needed = alter != by_octave[octave]
        else:  # some players carry a sign into other octaves, so they are told not to
            is_needed = any(other != alter for other in (in_key, *by_octave.values()))
        if shows := head.shows_accidental or (is_needed and not head.ends_tie):
            self._signs.setdefault(letter, {})[octave] = alter
        if shows == head.shows_accidental and pitch == head.pitch:
            return head
        return replace(head, pitch=pitch, shows_accidental=shows)

    def _rounded(self, pitch: Pitch) -> Pitch:
        if not self._rules.quarter_tones:
            return pitch
        steps = round(pitch.cents / _QUARTER_TONE)
        if steps * _QUARTER_TONE != pitch.cents:
            code = f"{self._rules.code_prefix}-microtones"
            self._report.warn_once(code, "microtones are rounded to quarter tones")
        semitones = int(steps / 2)
        cents = (steps - 2 * semitones) * _QUARTER_TONE
        return Pitch(pitch.number + semitones, pitch.letter, cents)


def _in_time_order(voices: list[list[Item]]) -> Iterator[_Slot] | list[_Slot]:
    slots = ((items, index) for items in voices for index in range(len(items)))
    return slots if len(voices) == 1 else sorted(slots, key=lambda slot: slot[0][slot[1]].time)


@lru_cache(maxsize=4096)
def _spelled(pitch: Pitch, key: Key) -> tuple[Pitch, str, int, float, float]:
    """The pitch with at most two signs, its letter, its octave, its semitones and the key's."""
    for spelling_key in (key, Key()):
        if not pitch.letter or abs(pitch.name.alter + pitch.cents / 100) > 2:
            pitch = spelling_key.spell(replace(pitch, letter=None))
    name, in_key = pitch.name, key.accidental(pitch.name.letter, pitch.octave)
    alter = name.alter + pitch.cents / 100
    return pitch, name.letter, pitch.octave, alter, in_key.alter + in_key.cents / 100
