"""Choose the bars that stand on one line."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from notewright.model.beats import Beats
from notewright.model.notation import BarLine, BarStyle
from notewright.model.score import Score

WIDEST = 96  # characters
_WITHIN_A_SECTION = (BarStyle.SINGLE, BarStyle.INVISIBLE, BarStyle.DOTTED)


def section_starts(score: Score, starts: Sequence[Beats]) -> set[int]:
    """The bars that follow a double bar line. A pickup stays with the section before."""
    lines = (line for line in score.events(BarLine) if line.style not in _WITHIN_A_SECTION)
    return {bisect_left(starts, line.time) for line in lines}


def phrases(widths: Sequence[int], breaks: Iterable[int], has_pickup: bool) -> Iterator[range]:
    """Four bars to a line, or two, or one, counted anew from each of the `breaks`.

    A pickup goes with the bars that follow it.
    """
    bounds = sorted({0, len(widths), *(each for each in breaks if each < len(widths))})
    for start, stop in pairwise(bounds):
        first = start + (has_pickup and start == 0 and stop > 1)
        for begin in range(first, stop, 4):
            end = min(begin + 4, stop)
            yield from _halved(widths, start if begin == first else begin, begin, end)


def _halved(widths: Sequence[int], start: int, downbeat: int, stop: int) -> Iterator[range]:
    if stop - start == 1 or sum(widths[start:stop]) <= WIDEST:
        yield range(start, stop)
    else:
        middle = downbeat + (stop - downbeat + 1) // 2 if stop - downbeat > 1 else downbeat
        yield from _halved(widths, start, downbeat if middle > downbeat else start, middle)
        yield from _halved(widths, middle, middle, stop)
