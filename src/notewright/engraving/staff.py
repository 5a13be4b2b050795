"""Write one staff out, bar by bar and layer by layer."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from msgspec.structs import replace

from notewright.engraving.bars import Bar, Bars
from notewright.engraving.rhythm import Value, notate
from notewright.model.beats import Beats
from notewright.model.events import Event, MeterChange, Note
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarLine, Chord, Head, Rest, Syllable

Lyrics = Mapping[Beats, Sequence[Syllable]]


def write_staff(
    layers: Sequence[Sequence[Note]], signs: Sequence[Event], lyrics: Lyrics, bars: Bars
) -> tuple[Event, ...]:
    """A written track's events. Each sign stands before the first note or rest at or after it."""
    by_bar = [_by_bar(layer, bars) for layer in layers]
    waiting = deque(sorted(signs, key=lambda sign: sign.time))
    unsung = dict(lyrics)
    events: list[Event] = []
    meter = None
    for index, bar in enumerate(bars.bars):
        if bar.meter != meter:
            meter = bar.meter
            events.append(MeterChange(bar.start, meter))
        due = []
        while waiting and waiting[0].time < bar.end:
            due.append(waiting.popleft())
        lower = [(number, notes[index]) for number, notes in enumerate(by_bar) if index in notes]
        top = lower.pop(0)[1] if lower and lower[0][0] == 0 else []
        due.reverse()
        for item in _layer(bar, 0, top, _stops(due, top), unsung, hidden=bool(lower and not top)):
            while due and due[-1].time <= item.time:
                events.append(replace(due.pop(), time=item.time))
            events.append(item)
        waiting.extendleft(due)
        for number, notes in lower:
            events += _layer(bar, number, notes, set(), unsung, hidden=True)
        events.append(BarLine(bar.end, bar.style))
    return tuple(events)


def _by_bar(notes: Sequence[Note], bars: Bars) -> dict[int, list[Note]]:
    """The notes that sound in each bar."""
    found = defaultdict(list)
    for note in notes:
        index, end = bars.index_at(note.time), note.time + note.length
        while index < len(bars.starts) and bars.starts[index] < end:
            found[index].append(note)
            index += 1
    return found


def _stops(signs: Sequence[Event], notes: Sequence[Note]) -> set[Beats]:
    """Where signs need a note or rest of their own. Only a chord symbol is worth a tie."""
    symbols = {sign.time for sign in signs if isinstance(sign, ChordSymbol)}
    others = {sign.time for sign in signs} - {note.time for note in notes}
    return symbols | {t for t in others if not any(n.time < t < n.time + n.length for n in notes)}


def _layer(
    bar: Bar,
    layer: int,
    notes: Sequence[Note],
    stops: set[Beats],
    unsung: dict[Beats, Sequence[Syllable]],
    hidden: bool,
) -> Iterator[Chord | Rest]:
    times = stops | {time for note in notes for time in (note.time, note.time + note.length)}
    cuts = sorted(time for time in times if bar.start < time < bar.end)
    if not notes and not cuts and bar.pulse.length == bar.meter.bar_length:
        yield Rest(bar.start, bar.pulse.length, visible=not hidden, bars=1)
        return
    sounding = dict(_sounding(notes, [bar.start, *cuts]))
    rests = tuple(not held for held in sounding.values())
    values = notate(bar.pulse, tuple(cut - bar.start for cut in cuts), rests)
    held: list[Note] = []
    for value, beamed in zip(values, _beams(bar, values, sounding), strict=True):
        time = bar.start + value.start
        held = sounding.get(time, held)
        if held:
            end = time + value.length
            heads = tuple(Head(note.pitch, tied=note.time + note.length > end) for note in held)
            struck = any(note.time == time for note in held)
            lyrics = tuple(unsung.pop(time, ())) if struck else ()
            yield Chord(time, value.length, heads, beamed, (), value.tuplets, layer, lyrics=lyrics)
        else:
            yield Rest(time, value.length, not hidden, tuplets=value.tuplets, layer=layer)


def _sounding(notes: Sequence[Note], times: list[Beats]) -> Iterator[tuple[Beats, list[Note]]]:
    """The notes that sound from each time on, from the lowest up."""
    coming = deque(notes)
    held: list[Note] = []
    for time in times:
        held = [note for note in held if note.time + note.length > time]
        while coming and coming[0].time <= time:
            held.append(coming.popleft())
        held.sort(key=lambda note: note.pitch.number)
        yield time, held


def _beams(bar: Bar, values: Sequence[Value], sounding: Mapping[Beats, list[Note]]) -> list[bool]:
    """For each value, whether it is beamed to the one before."""
    breaks = {start for start, _ in bar.pulse.beats()}
    short, silent = [], False
    for value in values:
        silent = not sounding.get(bar.start + value.start, not silent)
        short.append(not silent and value.printed_length < 1)
    if bar.meter.bar_length == bar.pulse.length == 4 and bar.meter.denominator == 4:
        # Four plain quavers in half a bar of common time share a beam.
        quavers = [
            v.start // 2 for v, s in zip(values, short, strict=True) if s and 2 * v.length == 1
        ]
        breaks -= {Beats(2 * half + 1) for half in (0, 1) if quavers.count(half) == 4}
    beams = [False]
    for index, (before, value) in enumerate(pairwise(values)):
        if value.tuplets and not value.tuplets[0].first:
            joined = True
        else:
            joined = not any(before.start < beat <= value.start for beat in breaks)
        beams.append(joined and short[index] and short[index + 1])
    return beams
