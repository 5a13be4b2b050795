"""Move played notes onto a grid that a page can show, chosen beat by beat."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import lcm

from msgspec.structs import replace

from notewright.engraving.bars import Bars
from notewright.model.beats import Beats
from notewright.model.events import Note

# Steps to a quarter note, each with the error (in quarter notes) that it must save to be chosen.
_GRIDS = {1: 0.0, 2: 0.03, 4: 0.08, 3: 0.1, 6: 0.2, 8: 0.24, 5: 0.34, 7: 0.42, 12: 0.45, 16: 0.5}
_FINE_GRIDS = {**_GRIDS, 10: 0.6, 9: 0.65, 14: 0.7, 24: 0.75, 20: 0.9, 32: 0.9}
_MERGING = 0.2  # the error that it counts as to make a chord of two notes in a row
_TOGETHER = 0.06  # notes struck within this many quarter notes are a chord
_ON_TIME = 0.011  # a few ticks
_LITERAL = 0.04  # the strictness for times that are meant just as they stand
_FINEST_EXACT = 256  # steps to a quarter note


class Beatline:
    """The beats of a piece, none longer than a dotted quarter, to look times up in."""

    def __init__(self, bars: Bars) -> None:
        self.starts: list[Beats] = []
        for bar in bars.bars:
            for start, length in bar.pulse.beats(bar.start):
                self.starts += [start + at for at in range(int(length) if length >= 2 else 1)]
        self.starts.append(bars.bars[-1].end)
        self._floats = [float(start) for start in self.starts]

    def index_at(self, time: float) -> int:
        return min(max(bisect_right(self._floats, time) - 1, 0), len(self.starts) - 2)

    def span(self, index: int) -> tuple[float, float]:
        return self._floats[index], self._floats[index + 1] - self._floats[index]


class _Grid:
    """For each beat, the steps that suit the times in it."""

    def __init__(self, beats: Beatline, times: Iterable[float], strictness: float) -> None:
        """The lower `strictness` is, the more readily a fine grid is taken."""
        self._beats = beats
        self._fine = strictness <= _LITERAL
        self._strictness = strictness
        by_beat = defaultdict(list)
        for time in sorted(set(times)):
            by_beat[beats.index_at(time)].append(time)
        self._steps = {index: self._choose(index, found) for index, found in by_beat.items()}

    def _choose(self, index: int, times: list[float]) -> int:
        start, length = self._beats.span(index)
        offsets = [time - start for time in times]
        together = max(_TOGETHER * self._strictness, 1.5 * _ON_TIME)
        apart = [True] + [b - a > together for a, b in pairwise(offsets)]
        offsets = [offset for offset, alone in zip(offsets, apart, strict=True) if alone]
        best, least = 1, float("inf")
        for steps, price in _choices(length, self._fine):
            cost = price * self._strictness
            if cost >= least:
                break
            places = [round(offset * steps / length) for offset in offsets]
            cost += sum(abs(o - p * length / steps) for o, p in zip(offsets, places, strict=True))
            cost += _MERGING * (len(places) - len(set(places)))
            if cost < least:
                best, least = steps, cost
        return best

    def snap(self, time: float) -> Beats:
        index = self._beats.index_at(time)
        return self._nearest(time, index, self._steps.get(index, 1))

    def snap_end(self, start: Beats, time: float) -> Beats:
        """A release is vaguer than an attack. It goes to an eighth, or to its beat's tuplet."""
        index = self._beats.index_at(time)
        steps, length = self._steps.get(index, 1), self._beats.span(index)[1]
        eighths = 2 * length
        if eighths.is_integer() and (steps == 1 or (steps / eighths) in (2, 4, 8)):
            steps = int(eighths) * (2 if _is_near(time, 4) else 1)
        end = self._nearest(time, index, steps)
        if end <= start:
            end = self._nearest(time + length / steps, index, steps)
        return end if end > start else self.step_after(start)

    def step_after(self, time: Beats) -> Beats:
        index = self._beats.index_at(float(time))
        start, end = self._beats.starts[index : index + 2]
        step = (end - start) / self._steps.get(index, 1)
        while step > 0.4:
            step /= 3 if step.numerator == 3 else 2
        return time + step

    def _nearest(self, time: float, index: int, steps: int) -> Beats:
        offset, length = self._beats.span(index)
        start, end = self._beats.starts[index : index + 2]
        return start + (end - start) * round((time - offset) * steps / length) / steps


@lru_cache(maxsize=64)
def _choices(length: float, fine: bool) -> list[tuple[int, float]]:
    """How many steps a beat of this length may have, and at what price, cheapest first."""
    prices = {1: 0.0}
    for per_quarter, price in (_FINE_GRIDS if fine else _GRIDS).items():
        steps = per_quarter * length
        if steps.is_integer():
            prices.setdefault(int(steps), price)
        elif fine:
            # A tuplet within a dotted beat, on a grid that also reaches the beat's end.
            prices.setdefault(steps.as_integer_ratio()[0], 2 * price + 0.1)
    if fine and length != 1:
        prices = {5: 0.7, 7: 0.8} | prices
    return sorted(prices.items(), key=lambda choice: choice[1])


def _is_near(time: float, per_quarter: int) -> bool:
    return abs(time - round(time * per_quarter) / per_quarter) < _ON_TIME


def _share_on_time(times: Sequence[float], grids: tuple[int, ...]) -> float:
    return sum(any(_is_near(time, grid) for grid in grids) for time in times) / len(times)


def snap_played(notes: Sequence[Note], beats: Beatline, *, strokes: bool) -> list[Note]:
    """The notes of one player, in the same order. The ends of `strokes` mean nothing.

    A program's timing is followed closely, and a person's is read as the simplest rhythm near it.
    """
    starts = [float(note.time) for note in notes]
    ends = [float(note.time + note.sounding_length) for note in notes]
    attacks = sorted(set(starts))
    on_time = _share_on_time(starts, (8, 6))
    steady = on_time >= 0.8 or _share_on_time(starts, (16, 12, 5)) >= 0.95
    if not strokes and _is_literal(attacks, ends, steady, on_time):
        grid = _Grid(beats, starts + ends, strictness=_LITERAL)
        spans = [(grid.snap(a), grid.snap(b)) for a, b in zip(starts, ends, strict=True)]
        spans = [(a, b if b > a else grid.step_after(a)) for a, b in spans]
    else:
        grid = _Grid(beats, starts, strictness=0.4 if steady else 1)
        spans = [_loose_span(grid, attacks, a, b) for a, b in zip(starts, ends, strict=True)]
    return [_moved(note, *span) for note, span in zip(notes, spans, strict=True)]


def _is_literal(
    attacks: Sequence[float], ends: Sequence[float], steady: bool, on_time: float
) -> bool:
    """Whether a program played the notes just as they are written, so that every gap is a rest."""
    before_gaps = [end for end in ends if abs(_closest(attacks, end) - end) > _ON_TIME]
    joined = 1 - len(before_gaps) / len(ends)
    stray = sum(not _is_near(end, 8 if joined >= 0.5 else 4) for end in before_gaps)
    return stray <= len(ends) / 10 and (steady or (joined >= 0.8 and on_time >= 0.5))


def _closest(times: Sequence[float], time: float) -> float:
    index = bisect_left(times, time)
    return min(times[max(index - 1, 0) : index + 1], key=lambda other: abs(other - time))


def _loose_span(grid: _Grid, attacks: list[float], start: float, end: float) -> tuple[Beats, Beats]:
    """A note that is let go a little before or after another is struck lasts until that one."""
    time = grid.snap(start)
    index = bisect_left(attacks, end)
    slack = min(max((end - start) / 3, 0.24), 0.49)
    before = [
        a for a in attacks[max(index - 1, 0) : index] if end - a < min(slack, (a - start) / 2)
    ]
    after = [attack for attack in attacks[index : index + 1] if attack - end < slack]
    for attack in sorted(before + after, key=lambda attack: abs(attack - end)):
        if (stop := grid.snap(attack)) > time:
            return time, stop
    # Players let go a little early.
    stop = grid.snap_end(time, end if _is_near(end, 4) else end + min((end - start) / 10, 0.2))
    following = [grid.snap(attack) for attack in attacks[index : index + 1]]
    return time, min([stop, *(attack for attack in following if attack > time)])


def snap_to_step(notes: Sequence[Note], step: Beats) -> list[Note]:
    """The notes on one grid throughout."""
    snapped = []
    for note in notes:
        start, end = (round(time / step) * step for time in (note.time, note.time + note.length))
        snapped.append(_moved(note, start, max(end, start + step)))
    return snapped


def keep_exact(notes: Sequence[Note], beats: Beatline) -> list[Note]:
    """The notes as they are, but for beats that are divided more finely than any page can be."""
    times = {time for note in notes for time in (note.time, note.time + note.length)}
    divisions: dict[int, int] = defaultdict(lambda: 1)
    for time in times:
        index = beats.index_at(float(time))
        divisions[index] = min(lcm(divisions[index], time.denominator), _FINEST_EXACT + 1)
    stray = {t for t in times if divisions[beats.index_at(float(t))] > _FINEST_EXACT}
    grid = _Grid(beats, map(float, stray), strictness=_LITERAL)
    kept = []
    for note in notes:
        span = (note.time, note.time + note.length)
        start, end = (grid.snap(float(time)) if time in stray else time for time in span)
        kept.append(_moved(note, start, end if end > start else grid.step_after(start)))
    return kept


def as_strokes(notes: Sequence[Note], beats: Beatline) -> list[Note]:
    """A drum's note has no length of its own: it is written up to the next stroke or beat."""
    strokes = sorted({note.time for note in notes})
    following = dict(pairwise(strokes))
    written = []
    for note in notes:
        beat_end = beats.starts[beats.index_at(float(note.time)) + 1]
        end = min(following.get(note.time, beat_end), beat_end)
        written.append(_moved(note, note.time, end) if end > note.time else note)
    return written


def _moved(note: Note, start: Beats, end: Beats) -> Note:
    return replace(note, time=start, length=end - start, sounds_for=None)
