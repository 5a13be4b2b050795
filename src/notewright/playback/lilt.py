"""Hornpipe swing, and the ratio that broken rhythms are played in."""

from collections.abc import Iterable

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats, Fraction
from notewright.model.events import Event, MeterChange
from notewright.model.meter import COMMON_TIME, Meter
from notewright.model.notation import BarLine, Chord, Graces, Rest
from notewright.model.playing import Amount, Setting

_AS_WRITTEN = Fraction(3)
_HORNPIPE = Fraction(2)


def is_hornpipe(rhythms: Iterable[str]) -> bool:
    return any(rhythm.lower().startswith("hornpipe") for rhythm in rhythms)


def sets_ratio(event: Event) -> bool:
    return isinstance(event, Setting) and event.amount is Amount.BROKEN_RATIO


def with_lilt(events: tuple[Event, ...], hornpipe: bool) -> tuple[Event, ...]:
    """Share out anew the time of each broken pair and, in a hornpipe, of each even pair."""
    played = list(events)
    ratio = _HORNPIPE if hornpipe else _AS_WRITTEN
    swung = _swung_note(COMMON_TIME) if hornpipe else None
    bar_start = ZERO
    first: Chord | Rest | None = None
    first_index = 0
    for index, event in enumerate(events):
        if isinstance(event, Chord | Rest):
            share = None
            if first and first.layer == event.layer:
                share = _share(first, event, ratio, swung, first.time - bar_start)
            if first and share:
                _reshare(played, first_index, index, (first.length + event.length) * share)
            first, first_index = None if share else event, index
        elif isinstance(event, BarLine):
            bar_start, first = event.time, None
        elif isinstance(event, Graces):
            first = first if first and first.broken else None
        elif isinstance(event, MeterChange) and hornpipe:
            swung = _swung_note(event.meter or COMMON_TIME)
        elif isinstance(event, Setting) and sets_ratio(event):
            ratio = event.value
    return tuple(played)


def _swung_note(meter: Meter) -> Beats | None:
    """An eighth of the bar, in the meters that hornpipes swing in."""
    return meter.bar_length / 8 if meter.numerator in (2, 4) else None


def _share(
    first: Chord | Rest, second: Chord | Rest, ratio: Fraction, swung: Beats | None, place: Beats
) -> Fraction | None:
    """The first note's share of the pair's time, if that is not as written."""
    if first.broken == 1 and first.length == 3 * second.length:
        return ratio / (ratio + 1)
    if first.broken == -1 and second.length == 3 * first.length:
        return 1 / (ratio + 1)
    even = swung and first.length == swung == second.length and not place % (2 * swung)
    single = all(isinstance(note, Chord) and len(note.heads) == 1 for note in (first, second))
    return ratio / (ratio + 1) if even and single else None


def _reshare(events: list[Event], first: int, second: int, length: Beats) -> None:
    one, other = events[first], events[second]
    assert isinstance(one, Chord | Rest)
    assert isinstance(other, Chord | Rest)
    events[first] = replace(one, length=length)
    for index in range(first + 1, second):
        events[index] = replace(events[index], time=one.time + length)
    events[second] = replace(
        other, time=one.time + length, length=one.length + other.length - length
    )
