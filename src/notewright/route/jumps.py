"""Da capo, dal segno, coda and fine."""

from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.marks import Mark
from notewright.model.notation import Jump

_FROM_THE_TOP = {Mark.DA_CAPO, Mark.DA_CAPO_AL_FINE, Mark.DA_CAPO_AL_CODA}
_FROM_THE_SIGN = {Mark.DAL_SEGNO, Mark.DAL_SEGNO_AL_FINE, Mark.DAL_SEGNO_AL_CODA}
_AL_FINE = {Mark.DA_CAPO_AL_FINE, Mark.DAL_SEGNO_AL_FINE}
_AL_CODA = {Mark.DA_CAPO_AL_CODA, Mark.DAL_SEGNO_AL_CODA}
RETURNS = _FROM_THE_TOP | _FROM_THE_SIGN
LANDINGS = {Mark.SEGNO, Mark.CODA}
JUMP_MARKS = RETURNS | LANDINGS | {Mark.TO_CODA, Mark.FINE}

TOP = -1


class Jumps:
    """Follows the jumps among `signs[first:last]`. Each D.C. or D.S. is taken once."""

    def __init__(self, signs: list[Event], first: int, last: int, report: Report) -> None:
        self.marks = {
            index: sign.mark
            for index, sign in enumerate(signs[first:last], first)
            if isinstance(sign, Jump)
        }
        self.has_top = not (first and signs[first].time)
        self.last = last
        self.report = report
        self.used: set[int] = set()
        self.latest: int | None = None  # the return that is being played

    @property
    def have_gone_back(self) -> bool:
        """Repeats are not taken again after a return, until the coda."""
        return self.latest is not None

    def taken(self, index: int) -> int | None:
        """The index of the sign to go on from, `TOP`, or None to play on."""
        mark = self.marks[index]
        if mark in RETURNS and index not in self.used:
            self.used.add(index)
            return self._return(index, mark)
        if self.latest is None or index > self.latest:
            return None
        kind = self.marks[self.latest]
        if mark is Mark.FINE and kind not in _AL_CODA:
            return self.last
        if mark in (Mark.TO_CODA, Mark.CODA) and kind not in _AL_FINE:
            return next((i for i in self._all(Mark.CODA) if i > self.latest), None)
        return None

    def _return(self, index: int, mark: Mark) -> int | None:
        segnos = [i for i in self._all(Mark.SEGNO) if i < index and mark in _FROM_THE_SIGN]
        if not (segnos or self.has_top):
            message = "a D.C. or D.S. to another part is not taken, as the playing order decides"
            self.report.warn_once("playback-jump", message)
            return None
        self.latest = index
        return segnos[0] if segnos else TOP

    def _all(self, wanted: Mark) -> list[int]:
        return [index for index, mark in self.marks.items() if mark is wanted]
