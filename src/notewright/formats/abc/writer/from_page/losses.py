"""The one warning that names what ABC could not be given."""

from bisect import bisect_right
from collections.abc import Sequence

from notewright.formats.left_out import warn_left_out
from notewright.model.beats import Beats
from notewright.model.diagnostics import Report
from notewright.page import Bar


class AbcLosses:
    def __init__(self, bars: Sequence[Bar]) -> None:
        self._bars = bars
        self._first: dict[str, Beats | None] = {}

    def add(self, what: str, time: Beats | None = None) -> None:
        """With no time, it is a loss of the whole piece."""
        earlier = self._first.get(what)
        if earlier is None or (time is not None and time < earlier):
            self._first[what] = time

    def warn(self, report: Report) -> None:
        starts = [bar.start for bar in self._bars]
        places = {
            what: "" if time is None else str(self._bars[bisect_right(starts, time) - 1].number)
            for what, time in self._first.items()
        }
        warn_left_out("abc-unwritten", places, report)
