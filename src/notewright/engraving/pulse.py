"""How a bar divides into beats, and where a note must be tied so that the beats show."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter

from msgspec import Struct

from notewright.engraving.values import is_value, plain_value_within, split_length
from notewright.model.beats import ZERO, Beats
from notewright.model.meter import Meter


class Pulse(Struct, frozen=True, cache_hash=True):
    """A bar, half a bar, a beat or a part of a beat."""

    length: Beats
    parts: tuple["Pulse", ...] = ()  # none where it divides as note values do
    several_beats: bool = False

    def divided(self) -> Sequence[tuple[Beats, "Pulse"]]:
        """Each part, with its distance from the start."""
        return _divided(self)

    def beats(self, start: Beats = ZERO) -> Iterator[tuple[Beats, Beats]]:
        """The start and length of each beat."""
        if self.several_beats:
            for offset, part in self.divided():
                yield from part.beats(start + offset)
        else:
            yield start, self.length


@lru_cache(maxsize=512)
def _divided(pulse: Pulse) -> Sequence[tuple[Beats, Pulse]]:
    parts = pulse.parts
    if not parts:
        first = plain_value_within(pulse.length)
        first = first / 2 if first == pulse.length else first
        parts = (Pulse(first), Pulse(pulse.length - first))
    return tuple(
        zip(accumulate((part.length for part in parts), initial=ZERO), parts, strict=False)
    )


@lru_cache(maxsize=256)
def pulse_of_bar(meter: Meter, length: Beats, pickup: bool = False) -> Pulse:
    """A short bar has the first of the meter's beats, or the last of them if it is a pickup."""
    beats = _beats(meter)
    if length == meter.bar_length:
        return _grouped(beats)
    found: list[Pulse] = []
    while length > 0:
        beat = (beats[::-1] if pickup else beats)[len(found) % len(beats)]
        found.append(beat if beat.length <= length else Pulse(length))
        length -= beat.length
    return _joined(found[::-1] if pickup else found)


def _beats(meter: Meter) -> list[Pulse]:
    count, unit = meter.numerator, Pulse(Beats(4, meter.denominator))
    if meter.denominator < 8 and not meter.is_compound:
        return [unit] * count
    if meter.groups:
        groups = list(meter.groups)
    elif count % 3 == 0:
        groups = [3] * (count // 3)
    else:
        groups = [2] * (count // 2 - count % 2) + [min(count, 3)] * (count % 2)
    return [Pulse(unit.length * size, (unit,) * size if size > 2 else ()) for size in groups]


def _grouped(beats: list[Pulse]) -> Pulse:
    half = len(beats) // 2
    if half > 1 and len(beats) % 2 == 0:
        return _joined([_grouped(beats[:half]), _grouped(beats[half:])])
    return _joined(beats)


def _joined(parts: list[Pulse]) -> Pulse:
    if len(parts) == 1:
        return parts[0]
    return Pulse(sum((part.length for part in parts), ZERO), tuple(parts), several_beats=True)


@lru_cache(maxsize=8192)
def tied_values(pulse: Pulse, start: Beats, end: Beats, rest: bool) -> tuple[Beats, ...]:
    """The values that show a note or rest from `start` to `end`, which need no tuplet."""
    if end - start == pulse.length and is_value(pulse.length, dots=1):
        return (pulse.length,)
    parts, where = pulse.divided(), itemgetter(0)
    touched = parts[bisect_right(parts, start, key=where) - 1 : bisect_left(parts, end, key=where)]
    (first_at, first), (last_at, last) = touched[0], touched[-1]
    if len(touched) == 1:
        return tied_values(first, start - first_at, end - first_at, rest)
    starts_on_part, ends_on_part = start == first_at, end == last_at + last.length
    if is_value(end - start, dots=1) and _may_cross(
        pulse, start, end, rest, starts_on_part, ends_on_part
    ):
        return (end - start,)
    if not starts_on_part:
        cut = first_at + first.length
    elif not ends_on_part:
        cut = last_at
    elif pulse.several_beats or pulse.parts:
        whole = [at for at, _ in touched[1:] if is_value(at - start, dots=1)]
        one_by_one = rest and start and (pulse.several_beats or len(pulse.parts) <= 3)
        cut = whole[-1] if whole and not one_by_one else touched[1][0]
    else:
        return tuple(split_length(end - start, dots=1))
    return tied_values(pulse, start, cut, rest) + tied_values(pulse, cut, end, rest)


def _may_cross(
    pulse: Pulse, start: Beats, end: Beats, rest: bool, starts_on_part: bool, ends_on_part: bool
) -> bool:
    """Whether one value may stand across a division of the pulse without hiding it."""
    if rest:
        if len(pulse.parts) > 3 and not pulse.several_beats:
            return starts_on_part and ends_on_part  # within a long tuplet
        return start == 0 and (ends_on_part or not pulse.parts)
    if not pulse.parts or (starts_on_part and ends_on_part):
        return True
    if not all(is_value(part.length, dots=0) for part in pulse.parts):
        return False  # dotted beats are never syncopated without a tie
    half_part = pulse.parts[0].length / 2
    if start % half_part or end % half_part:
        return False
    return len(pulse.parts) == 2 or starts_on_part
