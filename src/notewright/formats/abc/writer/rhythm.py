"""Lengths: the unit note, broken rhythm and tuplets."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from math import prod

from msgspec.structs import replace

from notewright.formats.abc.lengths import EIGHTH
from notewright.model.beats import Beats, Fraction
from notewright.model.events import Event
from notewright.model.marks import Mark
from notewright.model.notation import Chord, Rest

Timed = Chord | Rest

_PLAIN_TUPLETS = {(2, 3), (3, 2), (4, 3)}  # which mean the same in every meter
_MOST_IN_TUPLET = 999


@lru_cache(maxsize=1024)
def length_text(units: Fraction) -> str:
    above = "" if units.numerator == 1 else str(units.numerator)
    if units.denominator == 1:
        return above
    return "/" if units == Fraction(1, 2) else f"{above}/{units.denominator}"


def tuplet_ratio(item: Timed) -> tuple[int, int]:
    """The one ratio that its tuplets come to, or (1, 1) where no sign can stand for them."""
    notes = prod(tuplet.notes for tuplet in item.tuplets)
    in_time_of = prod(tuplet.in_time_of for tuplet in item.tuplets)
    fits = notes > 1 and max(notes, in_time_of) <= _MOST_IN_TUPLET
    return (notes, in_time_of) if fits else (1, 1)


def printed_length(item: Timed) -> Beats:
    return item.length * Fraction(*tuplet_ratio(item)) if item.tuplets else item.length


def fitting_unit(events: Sequence[Event]) -> Beats:
    """An eighth, unless another unit note length needs far fewer figures."""
    chords = [event for event in with_broken_rhythm(events, 2 * EIGHTH) if isinstance(event, Chord)]
    if any(Mark.ROLL in chord.marks for chord in chords):
        return EIGHTH  # players measure a roll in unit lengths
    lengths = Counter(map(printed_length, chords))
    for first, second in pairwise(chords):
        if first.broken:
            lengths.subtract((first.length, second.length))
            lengths[(first.length + second.length) / 2] += 2

    def figures(unit: Beats) -> float:
        # A slash is harder to read than a number.
        texts = ((length_text(length / unit), count) for length, count in lengths.items())
        total = sum(count * (len(text) + text.count("/") / 2) for text, count in texts)
        return total if unit == EIGHTH else 1.3 * total

    return min((EIGHTH, 2 * EIGHTH, EIGHTH / 2), key=figures)


def with_broken_rhythm(events: Sequence[Event], unit: Beats) -> list[Event]:
    """Mark each dotted note and its short partner as a pair, which is written with > or <."""
    marked = list(events)
    taken = -1
    for index, (first, second) in enumerate(pairwise(events)):
        if not (isinstance(first, Chord) and isinstance(second, Chord)) or index == taken:
            continue
        if first.layer != second.layer or first.tuplets or second.tuplets:
            continue
        each = (first.length + second.length) / 2
        if each not in (unit, unit / 2, unit / 4) or any(head.tied for head in first.heads):
            continue
        if first.length == 3 * second.length and (second.beamed or each >= 1):
            marked[index], taken = replace(first, broken=1), index + 1
        elif second.length == 3 * first.length and second.beamed and not first.beamed:
            marked[index], taken = replace(first, broken=-1), index + 1
    return marked


def tuplet_signs(events: Sequence[Event]) -> dict[int, str]:
    """The sign that opens each tuplet, by the index of its first note.

    ABC has no tuplets within tuplets, so each stretch of those gets a sign for its whole ratio.
    """
    runs: dict[int, list[tuple[int, int, tuple[int, int]]]] = {}  # by layer
    opened = 0
    for index, event in enumerate(events):
        if isinstance(event, Timed) and (event.tuplets or event.layer in runs):
            run = runs.setdefault(event.layer, [])
            starts = not run or any(tuplet.first for tuplet in event.tuplets)
            opened += 1
            run.append((index, opened if starts else run[-1][1], tuplet_ratio(event)))
    signs = {}
    for run in runs.values():
        for (_, ratio), members in groupby(run, key=lambda member: member[1:]):
            indexes = [index for index, _, _ in members] if ratio != (1, 1) else []
            for start in range(0, len(indexes), _MOST_IN_TUPLET):
                signs[indexes[start]] = _sign(ratio, min(len(indexes) - start, _MOST_IN_TUPLET))
    return signs


def _sign(ratio: tuple[int, int], count: int) -> str:
    notes, in_time_of = ratio
    if count != notes:
        return f"({notes}:{in_time_of}:{count}"
    return f"({notes}" if ratio in _PLAIN_TUPLETS else f"({notes}:{in_time_of}"
