"""Choose the one route through repeats, endings, parts and jumps that all voices follow."""

from bisect import bisect_right
from collections import Counter

from msgspec import Struct

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.notation import Ending, EndingStop, Jump, PartLabel, RepeatEnd, RepeatStart
from notewright.route.jumps import Jumps


class Point(Struct, frozen=True):
    """A place on the page. The sign tells it from other places at the same time."""

    time: Beats
    sign: type | None = None


class Span(Struct, frozen=True):
    """A stretch that is played straight through."""

    start: Point
    end: Point


class Finish(Event, frozen=True):
    """The end of the music."""


def _at(sign: Event) -> Point:
    return Point(sign.time, type(sign))


def route(
    signs: list[Event], end: Beats, order: tuple[str, ...], repeats: bool, report: Report
) -> list[Span]:
    """`signs` are the repeat signs, part labels and jumps, in the order that they are met."""
    signs = [*signs, Finish(end)]
    walk = _Walk(signs, repeats, report)
    starts = [i for i, s in enumerate(signs) if isinstance(s, PartLabel) and s.label in order]
    if not (starts and repeats):
        return walk.through(0, len(signs) - 1, Point(ZERO))
    labels = [i for i, s in enumerate(signs) if isinstance(s, PartLabel) and len(s.label) == 1]
    bounds = sorted({*starts, *labels, len(signs) - 1})
    written = tuple(sign.label for i in bounds if isinstance(sign := signs[i], PartLabel))
    if written == order and any(isinstance(sign, Jump) for sign in signs):
        return walk.through(0, len(signs) - 1, Point(ZERO))  # so that jumps reach other parts
    parts: dict[str, tuple[int, int]] = {}
    for first in starts:
        label = signs[first]
        assert isinstance(label, PartLabel)
        last = bounds[bisect_right(bounds, first)]
        parts.setdefault(label.label, (first, last))
    spans = walk.through(0, bounds[0], Point(ZERO))
    turns, all_turns = Counter[str](), Counter(order)
    for name in order:
        if name in parts:
            first, last = parts[name]
            turns[name] += 1
            spans += walk.part(first, last, turns[name], all_turns[name])
    return spans


class _Walk:
    def __init__(self, signs: list[Event], repeats: bool, report: Report) -> None:
        self.signs = signs
        self.repeats = repeats
        self.report = report
        self.steps = 0  # signs passed
        self.known: dict[tuple[int, int | None], list[Span]] = {}
        self.last_pass = _last_passes(signs)

    def part(self, first: int, last: int, turn: int, turns: int) -> list[Span]:
        """A part takes its nth ending on its nth turn if it has no other way to reach them all."""
        inside = self.signs[first:last]
        self.steps += len(inside)
        most = max((max(s.passes) for s in inside if isinstance(s, Ending)), default=0)
        returns = any(isinstance(sign, RepeatEnd) for sign in inside)
        one_pass = most and (not returns or most == turns > 2)
        only = (turn - 1) % most + 1 if one_pass else None
        if (first, only) not in self.known:
            self.known[first, only] = self.through(first, last, _at(self.signs[first]), only)
        self.steps += len(self.known[first, only])
        limits.EVENTS.check(self.steps, self.report)
        return self.known[first, only]

    def through(self, index: int, last: int, start: Point, only: int | None = None) -> list[Span]:
        """Play from one sign to another. With `only`, play that pass alone."""
        signs, spans = self.signs, []
        jumps = Jumps(signs, index, last, self.report)
        top = back = (index, start)
        turn, repeats = 1, self.repeats and only is None
        while index < last:
            self.steps += 1
            limits.EVENTS.check(self.steps, self.report)
            sign, target = signs[index], None
            if isinstance(sign, RepeatStart):
                back, turn = (index + 1, _at(sign)), 1
            elif isinstance(sign, RepeatEnd):
                if repeats and turn < self._passes(index, sign):
                    target, turn = back, turn + 1
            elif isinstance(sign, Ending):
                if (turn if repeats else only or self.last_pass[index]) not in sign.passes:
                    target = self._after_ending(index, last)
            elif isinstance(sign, Jump) and self.repeats:
                to = jumps.taken(index)
                if to is not None:
                    target = top if to < 0 else (to, _at(signs[to]))
                    repeats = repeats and not jumps.have_gone_back
            if target:
                spans.append(Span(start, _at(sign)))
                index, start = target
            else:
                index += 1
        return [*spans, Span(start, _at(signs[last]))]

    def _passes(self, index: int, end: RepeatEnd) -> int:
        """A repeat sign that closes an ending sends every pass of that ending back."""
        before = self.signs[index - 1]
        closes_ending = isinstance(before, EndingStop) and before.time == end.time
        return max(end.times, self.last_pass[index] + closes_ending)

    def _after_ending(self, index: int, last: int) -> tuple[int, Point]:
        signs = self.signs
        index += 1
        while index < last and not isinstance(signs[index], EndingStop | Ending | RepeatEnd):
            index += 1
        stop = signs[index]
        if isinstance(stop, EndingStop):
            index += 1
        if index < last and isinstance(signs[index], RepeatEnd) and signs[index].time == stop.time:
            index += 1
        return index, _at(stop)


def _last_passes(signs: list[Event]) -> list[int]:
    """For each sign, the highest ending number in its repeat."""
    passes: list[int] = []
    first = most = 0
    for index, sign in enumerate(signs):
        if isinstance(sign, RepeatStart | Finish):
            passes += [most] * (index - first)
            first, most = index, 0
        elif isinstance(sign, Ending):
            most = max(most, *sign.passes)
    return passes
