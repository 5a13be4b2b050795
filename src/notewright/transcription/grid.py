"""Choose for each beat the simplest grid that has a program's times on it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from notewright.model.beats import Beats
from notewright.transcription.bars import BarGrid

# Steps to a quarter note, each with its price.
_GRIDS = {1: 0.0, 2: 0.03, 4: 0.08, 3: 0.1, 6: 0.2, 8: 0.24, 5: 0.34, 7: 0.42, 12: 0.45, 16: 0.5}
_GRIDS |= {10: 0.6, 9: 0.65, 14: 0.7, 24: 0.75, 20: 0.9, 32: 0.9}
_STRICTNESS = 0.04  # quarter notes of error that a price of 1 stands for
_MERGING = 0.2  # the error that it counts as to make a chord of two notes in a row
ON_TIME = 0.011  # quarter notes: the few ticks by which programs part one note from the next


class Beatline:
    """The beats of a piece, none longer than a dotted quarter, to look times up in."""

    def __init__(self, bars: BarGrid) -> None:
        self.starts: list[Beats] = []
        for bar in bars.bars:
            for start, length in bar.pulse.beats(bar.start):
                self.starts += [start + at for at in range(int(length) if length >= 2 else 1)]
        self.starts.append(bars.bars[-1].end)
        self._floats = [float(start) for start in self.starts]
        self._steps: dict[tuple[int, int, int], Beats] = {}

    def index_at(self, time: float) -> int:
        return bisect_right(self._floats, time, 1, len(self._floats) - 1) - 1

    def span(self, index: int) -> tuple[float, float]:
        return self._floats[index], self._floats[index + 1] - self._floats[index]

    def step(self, index: int, place: int, steps: int) -> Beats:
        """The time so many steps into a beat. All parts ask for the same few, so they are kept."""
        if not place:
            return self.starts[index]
        if (time := self._steps.get((index, place, steps))) is None:
            start, end = self.starts[index : index + 2]
            time = self._steps[index, place, steps] = start + (end - start) * Beats(place, steps)
        return time


class Grid:
    """For each beat, the steps that suit the times in it."""

    def __init__(self, beats: Beatline, times: Iterable[float]) -> None:
        self._beats = beats
        self._snapped: dict[float, Beats] = {}
        by_beat = defaultdict(list)
        for time in sorted(set(times)):
            by_beat[beats.index_at(time)].append(time)
        self._steps: dict[int, int] = {}
        for index, found in by_beat.items():
            start, length = beats.span(index)
            self._steps[index] = _best_steps(length, tuple([time - start for time in found]))

    def snap(self, time: float) -> Beats:
        if time not in self._snapped:
            index = self._beats.index_at(time)
            self._snapped[time] = self._nearest(time, index, self._steps.get(index, 1))
        return self._snapped[time]

    def snap_end(self, start: Beats, time: float, per_quarter: int) -> Beats:
        """A release is vaguer than an attack. It goes to a coarse grid, or to its beat's tuplet."""
        index = self._beats.index_at(time)
        steps, length = self._steps.get(index, 1), self._beats.span(index)[1]
        eighths = 2 * length
        if eighths.is_integer() and (steps == 1 or (steps / eighths) in (2, 4, 8)):
            steps = int(eighths) * per_quarter // 2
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
        return self._beats.step(index, round((time - offset) * steps / length), steps)


@lru_cache(maxsize=4096)
def _best_steps(length: float, times: tuple[float, ...]) -> int:
    """Into how many steps to divide a beat, with these times from its start."""
    offsets = [times[0], *(b for a, b in pairwise(times) if b - a > 1.5 * ON_TIME)]
    best, least = 1, float("inf")
    for steps, price in _choices(length):
        cost = price * _STRICTNESS
        if cost >= least:
            break
        places = [round(offset * steps / length) for offset in offsets]
        cost += sum(abs(o - p * length / steps) for o, p in zip(offsets, places, strict=True))
        cost += _MERGING * (len(places) - len(set(places)))
        if cost < least:
            best, least = steps, cost
    return best


@lru_cache(maxsize=64)
def _choices(length: float) -> list[tuple[int, float]]:
    """How many steps a beat of this length may have, and at what price, cheapest first."""
    prices = {1: 0.0}
    for per_quarter, price in _GRIDS.items():
        steps = per_quarter * length
        if steps.is_integer():
            prices.setdefault(int(steps), price)
        else:
            # A tuplet within a dotted beat, on a grid that also reaches the beat's end.
            prices.setdefault(steps.as_integer_ratio()[0], 2 * price + 0.1)
    if length != 1:
        prices = {5: 0.7, 7: 0.8} | prices
    return sorted(prices.items(), key=lambda choice: choice[1])


def is_near(time: float, per_quarter: int) -> bool:
    return abs(time - round(time * per_quarter) / per_quarter) < ON_TIME
