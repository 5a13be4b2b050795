"""Supply the repeat signs that ABC leaves to the reader: implied starts, and where endings stop."""

from itertools import compress, count

from notewright.model.beats import ZERO
from notewright.model.events import Event
from notewright.model.notation import (
    BarLine,
    BarStyle,
    Chord,
    Ending,
    EndingStop,
    Graces,
    PartLabel,
    RepeatEnd,
    RepeatStart,
    Rest,
)

_SECTION_LINES = (BarStyle.DOUBLE, BarStyle.FINAL, BarStyle.OPENING)
_SIGNS = frozenset({BarLine, RepeatStart, RepeatEnd, Ending, PartLabel})


def complete_repeats(events: list[Event], parts: frozenset[str]) -> list[Event]:
    """`parts` are the labels in the playing order: no repeat reaches back past one of those."""
    signs = _Signs(events, parts)
    for index in compress(count(), map(_SIGNS.__contains__, map(type, events))):
        signs.meet(index, events[index])
    signs.stop_open_ending(len(events))
    completed, done = [], 0
    for index, sign in sorted(signs.added, key=lambda added: added[0]):
        completed += events[done:index]
        completed.append(sign)
        done = index
    return completed + events[done:]


class _Signs:
    def __init__(self, events: list[Event], parts: frozenset[str]) -> None:
        self.events = events
        self.parts = parts
        self.added: list[tuple[int, Event]] = []  # each goes before the event at its index
        self.start = 0  # where a repeat with no start of its own would begin
        self.open = False  # a repeat has started and not ended
        self.has_repeated = False
        self.passes: set[int] = set()  # of this repeat's endings so far
        self.bar_lines: list[int] | None = None  # within the open ending, if there is one
        self.bars_in_first_ending = 0
        self.last_end: Event | None = None

    def meet(self, index: int, event: Event) -> None:
        match event:
            case BarLine():
                self._bar_line(index, event)
            case RepeatStart():
                self.stop_open_ending(index)
                self.open, self.passes = True, set()
            case RepeatEnd():
                self._repeat_end(index, event)
            case Ending():
                self._ending(index, event)
            case PartLabel() if event.label in self.parts:
                self.stop_open_ending(index)
                self.start, self.passes = index + 1, set()
                self.open = self.open and self._only_signs_since_start(index)
                self.has_repeated = False

    def _bar_line(self, index: int, line: BarLine) -> None:
        if self.last_end and self.last_end.time == line.time:
            self.start = index + 1
        elif line.style in _SECTION_LINES:
            self._stop_ending(index)
            if self.has_repeated:
                self.start = index + 1
        elif self.bar_lines is not None:
            self.bar_lines.append(index)

    def _repeat_end(self, index: int, end: RepeatEnd) -> None:
        if self.last_end and self.last_end.time == end.time:
            return
        if self.bar_lines is not None and self._outlasts_its_ending():
            self.stop_open_ending(index)
        if self.bar_lines is not None:
            self._stop_ending(index)
        elif not self.open:
            self._imply_start()
        self.open, self.has_repeated, self.last_end = False, True, end

    def _ending(self, index: int, ending: Ending) -> None:
        new_repeat = not self.passes.isdisjoint(ending.passes)
        if self.bar_lines is not None and not new_repeat:
            lines = self.bar_lines
            self._stop_ending(
                lines[-1] if lines and self.events[lines[-1]].time == ending.time else index
            )
        self.stop_open_ending(index)
        if new_repeat:
            self.open, self.passes = False, set()
        follows_repeat = self.last_end is not None and self.last_end.time == ending.time
        if not (self.open or self.passes or follows_repeat):
            self._imply_start()
        self.passes.update(ending.passes)
        self.bar_lines = []

    def _imply_start(self) -> None:
        time = self.events[self.start - 1].time if self.start else ZERO
        self.added.append((self.start, RepeatStart(time, implied=True)))
        self.open, self.passes = True, set()

    def _outlasts_its_ending(self) -> bool:
        """Whether a last ending that nothing closed has run on into the next repeated section."""
        lines = self.bar_lines or []
        return not self.open and len(lines) > self.bars_in_first_ending + 1

    def _stop_ending(self, index: int) -> None:
        if self.bar_lines is not None:
            self.added.append((index, EndingStop(self.events[index].time)))
            if self.open:
                self.bars_in_first_ending = len(self.bar_lines) + 1
            self.bar_lines = None

    def stop_open_ending(self, index: int) -> None:
        """An ending that no double bar closes is as long as the first, or ends with the music."""
        if self.bar_lines is None:
            return
        if self.bar_lines:
            bars = len(self.bar_lines) if self.open else max(self.bars_in_first_ending, 1)
            index = self.bar_lines[:bars][-1]
            self.start = index + 1
        if index < len(self.events):
            self._stop_ending(index)
        else:
            timed = [e for e in self.events if isinstance(e, Chord | Rest) and not e.layer]
            self.added.append(
                (index, EndingStop(timed[-1].time + timed[-1].length if timed else ZERO))
            )

    def _only_signs_since_start(self, index: int) -> bool:
        for before in range(index - 1, -1, -1):
            if isinstance(self.events[before], RepeatStart | Chord | Rest | Graces):
                return isinstance(self.events[before], RepeatStart)
        return False
