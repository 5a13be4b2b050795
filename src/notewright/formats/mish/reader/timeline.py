"""The values of a tempo or a controller, which may be written in any order of time."""

from bisect import bisect_right, insort
from operator import attrgetter

from msgspec import Struct

from notewright.model.beats import Beats, Fraction


class Breakpoint(Struct, frozen=True):
    time: Beats
    value: Fraction
    ramp_length: Beats  # 0 for a sudden change
    ramp_from: Fraction


_TIME = attrgetter("time")


class Timeline:
    def __init__(self, initial: Fraction) -> None:
        self._initial = initial
        self.points: list[Breakpoint] = []  # in time order

    def add(self, point: Breakpoint) -> None:
        insort(self.points, point, key=_TIME)

    def value_at(self, time: Beats) -> Fraction:
        index = bisect_right(self.points, time, key=_TIME)
        if index < len(self.points):
            coming = self.points[index]
            if coming.time - time < coming.ramp_length:
                still_to_go = (coming.time - time) / coming.ramp_length
                return coming.value + (coming.ramp_from - coming.value) * still_to_go
        return self.points[index - 1].value if index else self._initial
