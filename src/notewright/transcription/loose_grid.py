"""Read a person's attacks as the simplest rhythm near them, beat by beat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import log, log1p
from statistics import median

from notewright.transcription.grid import Beatline, Grid

# Steps to a quarter note, and how unusual each grid is, as the logarithm of the odds against it.
_PRICES = {1: 0.0, 2: 0.5, 4: 2.0, 3: 3.0, 6: 6.0, 8: 6.0, 12: 10.0, 5: 11.0, 16: 12.0, 7: 13.0}
_DUPLET = 5.0  # in a dotted beat
_MERGING = 7.0  # the price of making a chord of two attacks
_EARLY = 0.07  # quarter notes before a beat, from which an attack is weighed with that beat's
_STEADIEST, _UNSTEADIEST = 0.008, 0.055  # quarter notes by which players miss

Pattern = tuple[float, int, tuple[int, ...]]  # a beat's length, its steps, and those with attacks


class LooseGrid(Grid):
    """Rhythms that the player has used often are read into doubtful beats more readily."""

    def __init__(self, beats: Beatline, attacks: Sequence[float]) -> None:
        """`attacks` are in order, with one time for each chord."""
        super().__init__(beats, ())
        self._by_beat: dict[int, list[float]] = defaultdict(list)
        for attack in attacks:
            self._by_beat[beats.index_at(attack + _EARLY)].append(attack)
        misses = [min(_miss(attack, 4), _miss(attack, 6) + 0.01) for attack in attacks]
        self._spread = min(max(1.7 * median(misses), _STEADIEST), _UNSTEADIEST)
        self._used: Counter[Pattern] = Counter()
        self._known: dict[tuple[float, ...], Pattern] = {}
        first_reading = {index: self._pattern(index) for index in self._by_beat}
        self._used, self._known = Counter(first_reading.values()), {}
        for index, times in self._by_beat.items():
            _, steps, places = self._pattern(index, first_reading[index])
            self._steps[index] = steps
            for time, place in zip(times, places, strict=True):
                self._snapped[time] = beats.step(index, place, steps)

    def _pattern(self, index: int, own: Pattern | None = None) -> Pattern:
        start, length = self._beats.span(index)
        offsets = [time - start for time in self._by_beat[index]]
        following = self._by_beat.get(index + 1)
        end_is_taken = bool(following and following[0] < start + length + _EARLY)
        question = (length, end_is_taken, *[round(offset, 3) for offset in offsets])
        if question in self._known:
            return self._known[question]
        best, least = (length, 1, (0,) * len(offsets)), float("inf")
        for steps, price in _grids(length):
            if price / 3 >= least:
                break
            places = _places(offsets, length / steps, steps - end_is_taken)
            pattern = length, steps, places
            cost = max(price - log(1 + max(self._used[pattern] - (pattern == own), 0)), price / 3)
            cost += _MERGING * (len(places) - len(set(places)))
            for offset, place in zip(offsets, places, strict=True):
                cost += 4 * log1p(((offset - place * length / steps) / self._spread) ** 2 / 7)
            if cost < least:
                best, least = pattern, cost
        self._known[question] = best
        return best


def _miss(time: float, per_quarter: int) -> float:
    return abs(time - round(time * per_quarter) / per_quarter)


def _places(offsets: Sequence[float], step: float, last: int) -> tuple[int, ...]:
    """The nearest step to each offset. Two that share one move apart, if the steps are fine."""
    places = [min(max(round(offset / step), 0), last) for offset in offsets]
    for index in range(1, len(places) if step < 0.3 else 0):
        if places[index] <= (before := places[index - 1]):
            has_room_before = before > (places[index - 2] + 1 if index > 1 else 0)
            is_early = offsets[index - 1] + offsets[index] < 2 * before * step
            if has_room_before and (is_early or before == last):
                places[index - 1 : index + 1] = before - 1, before
            else:
                places[index] = min(before + 1, last)
    return tuple(places)


@lru_cache(maxsize=64)
def _grids(length: float) -> list[tuple[int, float]]:
    """How many steps a beat of this length may have, and at what price, cheapest first."""
    prices = {1: 0.0}
    for per_quarter, price in _PRICES.items():
        if (per_quarter * length).is_integer():
            prices.setdefault(int(per_quarter * length), price)
    if length == 1.5:
        prices |= {2: _DUPLET, 4: 2 * _DUPLET}
    return sorted(prices.items(), key=lambda choice: choice[1])
