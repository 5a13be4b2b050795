"""Lay one staff out in measures."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from msgspec.structs import replace

from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, MeterChange, Tempo, by_time
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key
from notewright.model.marks import FERMATAS, is_dynamic
from notewright.model.notation import (
    REPEAT_SIGNS,
    BarLine,
    Chord,
    Clef,
    ClefSign,
    Graces,
    Jump,
    LineBreak,
    Remark,
    Spacer,
)
from notewright.model.playing import DrumMap
from notewright.model.score import InfoKind
from notewright.page.clefs import fitting_clefs, one_clef
from notewright.page.drawing import draw, is_shown
from notewright.page.heads import AccidentalMemory, VoiceBars, join_ties
from notewright.page.page import Bar, Measure, PageRules, Staff, Voice
from notewright.page.rhythm import by_bar, in_values
from notewright.page.staves import StaffEvents, VoiceEvents
from notewright.route.jumps import LANDINGS

Change = TypeVar("Change", KeyChange, Clef)

# The bars, the heads or the staff's own keys and clefs stand for these.
_SETTLED = (*REPEAT_SIGNS, LineBreak, MeterChange, DrumMap, KeyChange, Clef)


class StaffEngraver:
    def __init__(
        self, bars: Sequence[Bar], is_free: bool, rules: PageRules, report: Report
    ) -> None:
        self.bars = bars
        self.starts = [bar.start for bar in bars]
        self.is_free = is_free
        self.rules = rules
        self.report = report

    def staff(self, staff: StaffEvents, hand: int | None) -> Staff:
        """`hand` is the staff's place in a part of several."""
        voices = [self._voice(voice, staff, number) for number, voice in enumerate(staff.voices)]
        join_ties(voices, self.bars)
        given = (event for event in staff.events if type(event) is KeyChange)
        keys = [] if staff.sound.is_drums else self._changes([KeyChange(ZERO, Key()), *given])
        accidentals = AccidentalMemory(keys, self.rules, self.report)
        signs = self._signs([*keys, *self._clefs(staff, voices, hand), *_other_signs(staff)])
        lines = {e.time: e.marks for e in staff.events if type(e) is BarLine and e.marks}
        measures, key = [], Key()
        for index, bar in enumerate(self.bars):
            present = {n: voice[index] for n, voice in enumerate(voices) if index in voice}
            if keys:
                accidentals.set_in_bar(list(present.values()))
                key = keys[bisect_right(keys, bar.start, key=by_time) - 1].key
            # Where voices share a staff, their stems tell them apart.
            sounding = sum(any(type(i) is Chord for i in items) for items in present.values())
            by_voice = staff.sound.is_drums or sounding > 1
            drawn = []
            for number, items in present.items():
                asked = staff.voices[number].stems_up
                stem_up = number % 2 == 0 if asked is None and by_voice else asked
                drawn.append(Voice(number, draw(items, stem_up)))
            fermatas = tuple(mark for mark in lines.get(bar.end, ()) if mark in FERMATAS)
            measures.append(Measure(tuple(drawn), key, tuple(signs[index]), fermatas))
        return Staff(tuple(measures))

    def _voice(self, voice: VoiceEvents, staff: StaffEvents, number: int) -> VoiceBars:
        """The first voice is in every bar, and any other only where it has something to show."""
        stops = []
        if not (number or self.rules.signs_within_notes):
            stops = sorted({e.time for e in staff.events if type(e) in (ChordSymbol, Tempo)})
        held = by_bar([e for e in voice.events if not isinstance(e, Graces)], self.bars, stops)
        graces = [event for event in voice.events if type(event) is Graces]
        shown = {index for index, events in held.items() if any(map(is_shown, events))}
        shown |= {bisect_right(self.starts, group.time) - 1 for group in graces} & held.keys()
        found: VoiceBars = {
            index: [*in_values(held[index], self.bars[index], is_free=self.is_free)]
            for index in (sorted(shown) if number else range(len(self.bars)))
        }
        for group in graces:
            self._place(group, found)
        return found

    def _place(self, graces: Graces, voice: VoiceBars) -> None:
        """At a bar line, graces with no chord after them stay in the bar before."""
        index = bisect_right(self.starts, graces.time) - 1
        items = voice.get(index, [])
        place = bisect_right(items, graces.time, key=by_time) - 1
        has_chord = items and items[place].time == graces.time and type(items[place]) is Chord
        if graces.time == self.starts[index] and not has_chord and index - 1 in voice:
            voice[index - 1].append(graces)
        elif items:
            is_after = items[place].time < graces.time or type(items[place]) is Graces
            items.insert(place + is_after, graces)

    def _clefs(self, staff: StaffEvents, voices: list[VoiceBars], hand: int | None) -> list[Clef]:
        given = [event for event in staff.events if type(event) is Clef]
        if staff.sound.is_drums:
            first = self._changes([Clef(ZERO), *given])[0]
            return [replace(first, sign=ClefSign.PERCUSSION, line=3)]
        if given:
            return self._changes([Clef(ZERO), *given])
        keys_by_bar = {}
        for index, start in enumerate(self.starts):
            items = (item for voice in voices for item in voice.get(index, ()))
            heads = (head for item in items if type(item) is Chord for head in item.heads)
            if keys := [head.pitch.number for head in heads if not head.ends_tie]:
                keys_by_bar[start] = keys
        if self.is_free:
            program = next((program for _, program in staff.sound.programs), None)
            return fitting_clefs(keys_by_bar, program, hand)
        return [one_clef([key for keys in keys_by_bar.values() for key in keys])]

    def _changes(self, given: Iterable[Change]) -> list[Change]:
        """The last of each moment, if it changes anything and has music after it."""
        latest = {change.time: change for change in given if change.time < self.bars[-1].end}
        timed = sorted(latest.values(), key=by_time)
        return timed[:1] + [
            new for old, new in pairwise(timed) if replace(old, time=new.time) != new
        ]

    def _signs(self, signs: list[Event]) -> dict[int, list[Event]]:
        """By the index of their bar. A jump at a bar line belongs to the bar that it ends."""
        found = defaultdict(list)
        for sign in sorted(signs, key=by_time):
            closes = type(sign) is Jump and sign.mark not in LANDINGS
            index = max((bisect_left if closes else bisect_right)(self.starts, sign.time) - 1, 0)
            end = self.bars[index].end
            found[index].append(sign if sign.time <= end else replace(sign, time=end))
        return found


def _other_signs(staff: StaffEvents) -> Iterator[Event]:
    """Of the marks that stand by no note, the dynamics stay at their place."""
    for event in staff.events:
        if type(event) is BarLine or type(event) is Spacer:
            if event.marks and (dynamics := tuple(filter(is_dynamic, event.marks))):
                yield Spacer(event.time, dynamics)
        elif type(event) not in _SETTLED and not is_verse(event):
            yield event


def is_verse(event: Event) -> bool:
    return type(event) is Remark and event.kind == InfoKind.WORDS
