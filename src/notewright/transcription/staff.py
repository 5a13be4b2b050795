"""Write one staff out, bar by bar and layer by layer."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from heapq import merge
from itertools import pairwise

from notewright.model.beats import Beats
from notewright.model.events import Event, MeterChange, Note, by_time
from notewright.model.notation import BarLine, Chord, Head, Rest, Syllable
from notewright.transcription.bars import BarGrid, TimedBar

Lyrics = Mapping[Beats, Sequence[Syllable]]


def write_staff(
    layers: Sequence[Sequence[Note]], signs: Sequence[Event], lyrics: Lyrics, bars: BarGrid
) -> tuple[Event, ...]:
    """A written track's events."""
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
        first = _layer(bar, 0, top, _stops(due, top), unsung, hidden=bool(lower and not top))
        events += merge(due, first, key=by_time) if due else first
        for number, notes in lower:
            events += _layer(bar, number, notes, set(), unsung, hidden=True)
        events.append(BarLine(bar.end, bar.style))
    return tuple(events)


def _by_bar(notes: Sequence[Note], bars: BarGrid) -> dict[int, list[Note]]:
    """The notes that sound in each bar."""
    found = defaultdict(list)
    for note in notes:
        index, end = bars.index_at(note.time), note.time + note.length
        while index < len(bars.starts) and bars.starts[index] < end:
            found[index].append(note)
            index += 1
    return found


def _stops(signs: Sequence[Event], notes: Sequence[Note]) -> set[Beats]:
    """Where signs need a rest of their own."""
    times = {sign.time for sign in signs} - {note.time for note in notes}
    return {t for t in times if not any(n.time < t < n.time + n.length for n in notes)}


def _layer(
    bar: TimedBar,
    layer: int,
    notes: Sequence[Note],
    stops: set[Beats],
    unsung: dict[Beats, Sequence[Syllable]],
    hidden: bool,
) -> Iterator[Chord | Rest]:
    """A chord lasts until one of its notes starts or ends. Their values are the page's to find."""
    coming = deque((note.time + note.length, note) for note in notes)
    times = stops.union(*((note.time, end) for end, note in coming))
    cuts = sorted(time for time in times if bar.start < time < bar.end)
    held: list[tuple[Beats, Note]] = []
    for start, stop in pairwise([bar.start, *cuts, bar.end]):
        held = [(end, note) for end, note in held if end > start]
        is_struck = False
        while coming and coming[0][1].time <= start:
            held.append(coming.popleft())
            is_struck = held[-1][1].time == start
        if held:
            held.sort(key=lambda each: each[1].pitch.number)
            heads = tuple(Head(note.pitch, tied=end > stop) for end, note in held)
            lyrics = tuple(unsung.pop(start, ())) if is_struck and unsung else ()
            yield Chord(start, stop - start, heads, layer=layer, lyrics=lyrics)
        else:
            yield Rest(start, stop - start, not hidden, layer=layer)
