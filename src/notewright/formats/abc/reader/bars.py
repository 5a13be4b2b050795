"""A voice's bar lines, and the overlays that step back over them."""

from msgspec import Struct
from msgspec.structs import replace

from notewright.formats.abc.reader.symbols import BarSymbol
from notewright.formats.abc.reader.voice_builder import SLUR_STARTS, LayerState, VoiceBuilder
from notewright.model import limits
from notewright.model.beats import WHOLE_NOTE, ZERO, Beats, later_by
from notewright.model.diagnostics import Place
from notewright.model.events import Event
from notewright.model.marks import Marks
from notewright.model.meter import Meter
from notewright.model.notation import BarLine, BarStyle, Ending, Head, RepeatEnd, RepeatStart, Rest

_SINGLE = BarStyle.SINGLE


class _ShortBar(Struct):
    length: Beats
    meter: Meter
    place: Place


class _OverlayStart(Struct):
    """Where a `(&` stands, which each `&` goes back to until the `&)`."""

    time: Beats
    bar: int
    place: Place
    layer: int = 0  # the latest that has started there


class BarReader:
    def __init__(self, voice: VoiceBuilder) -> None:
        self.voice = voice
        self.starts = [ZERO]  # of every bar so far
        self.line: int | None = None  # index of the bar line that opened this bar
        self.times = 2  # passes that the last |: asked for
        self.opens_section = True  # so that this bar may be a pickup
        self.short: _ShortBar | None = None  # the bar before, which this one may complete
        self.tied_into_endings: tuple[Head, ...] = ()
        self.resume = ZERO  # where the voice goes on when its overlay ends
        self.overlaid: list[tuple[int, int]] = []  # index ranges that belong in earlier bars
        self.overlay_from: int | None = None
        self.bars_back = 0  # bar lines that the overlay has yet to pass again
        self.bracket: _OverlayStart | None = None

    def add(self, bar: BarSymbol) -> None:
        voice = self.voice
        voice.beamed = False
        if bar.style is not None:
            voice.accidentals.written.clear()
            if voice.layer.number and not self._end_overlay():
                return
            if bar.colons_before:
                self._end_repeat(max(self.times, bar.colons_before + 1))
            self._bar_line(bar.style, bar.style is _SINGLE and not bar.colons_before)
        if bar.colons_after:
            voice.events.append(RepeatStart(voice.time))
            self.times = bar.colons_after + 1
        if bar.passes:
            voice.events.append(Ending(voice.time, bar.passes))
            if 1 in bar.passes:
                self.tied_into_endings = voice.tied_heads
            else:
                voice.layer.carried = self.tied_into_endings
        if bar.colons_after or bar.passes:
            self.opens_section, self.short = True, None

    def _end_repeat(self, times: int) -> None:
        events, sign = self.voice.events, RepeatEnd(self.voice.time, times)
        self.times = 2
        if self.line is None or events[self.line].time != sign.time:
            events.append(sign)
        elif any((layer.last or 0) > self.line for layer in self.voice.layers):
            # An overlay has come after the bar line, and its notes must keep their indexes.
            events.append(events[self.line])
            events[self.line], self.line = sign, len(events) - 1
        else:
            # The repeat sign stands apart from its bar line, as in `| :|`.
            events.insert(self.line, sign)
            self.line += 1

    def _bar_line(self, style: BarStyle, plain: bool) -> None:
        voice, events = self.voice, self.voice.events
        marks = self.take_decorations() if voice.marks else ()
        if voice.time != self.starts[-1]:
            self._check_length(plain)
            self.starts.append(voice.time)
        elif self.line is not None:
            # Two bar lines with nothing between them, as at the end and start of a line, are one.
            old = events[self.line]
            assert isinstance(old, BarLine)
            style = old.style if style is BarStyle.SINGLE else style
            events[self.line] = replace(old, style=style, marks=old.marks + marks)
            if not plain:
                self.opens_section, self.short = True, None
            return
        elif style is BarStyle.SINGLE and not marks:
            return
        self.line = len(events)
        events.append(BarLine(voice.time, style, marks))

    def take_decorations(self) -> Marks:
        waiting = self.voice.marks
        self.voice.marks = [mark for mark in waiting if mark in SLUR_STARTS]
        return tuple(mark for mark in waiting if mark not in SLUR_STARTS)

    def _check_length(self, plain: bool) -> None:
        """A bar may be short where a section starts or ends, or where the next completes it."""
        voice, meter = self.voice, self.voice.meter
        before, opens = self.short, self.opens_section
        self.short, self.opens_section = None, not plain
        if meter is None:
            voice.check_time()
            return
        full = voice.bar_length
        if not before and voice.time == later_by[full][self.starts[-1]]:
            return
        length = voice.time - self.starts[-1]
        if before:
            if before.length + length == full:
                return
            self._warn(before)
        if length != full:
            voice.check_time()
            last = None if voice.layer.last is None else voice.events[voice.layer.last]
            if length > full and not (isinstance(last, Rest) and last.bars):
                self._warn(_ShortBar(length, meter, voice.cursor.place()))
            elif length < full and plain and not opens:
                self.short = _ShortBar(length, meter, voice.cursor.place())

    def _warn(self, bar: _ShortBar) -> None:
        counts = bar.length * bar.meter.denominator / WHOLE_NOTE
        held = f"{float(counts):g}/{bar.meter.denominator}"
        message = f"the bar that ends here holds {held}, but the meter is {bar.meter}"
        self.voice.cursor.report.warn("abc-bar-length", message, bar.place)

    def overlay(self, count: int) -> None:
        """Step back by this many bar lines, into the next layer."""
        voice = self.voice
        if not voice.layer.number:
            self.resume = voice.time
        if bracket := self.bracket:
            number = bracket.layer = bracket.layer + 1
            self.bars_back, time = len(self.starts) - bracket.bar, bracket.time
        else:
            number, just_barred = voice.layer.number + 1, self.resume == self.starts[-1]
            self.bars_back = min(count - 1 + just_barred, len(self.starts) - 1)
            time = self.starts[-1 - self.bars_back]
        limits.NESTING.check(number, voice.cursor.report, voice.cursor.place())
        if number == len(voice.layers):
            voice.layers.append(LayerState(number))
        if (self.bars_back or bracket) and self.overlay_from is None:
            self.overlay_from = len(voice.events)
        voice.time, voice.layer = time, voice.layers[number]
        voice.accidentals.written.clear()
        voice.beamed = False

    def start_overlays(self) -> None:
        self._leave_overlay()
        self.bracket = _OverlayStart(self.voice.time, len(self.starts), self.voice.cursor.place())

    def end_overlays(self) -> None:
        if not self.bracket:
            self.voice.cursor.warn("overlay", "this &) ends no overlay")
        self._leave_overlay()
        self.bracket, self.voice.beamed = None, False

    def _leave_overlay(self) -> None:
        while self.voice.layer.number and not self._end_overlay():
            pass

    def _end_overlay(self) -> bool:
        """Pass a bar line in an overlay. True if that is the voice's own next bar line."""
        voice = self.voice
        self.bars_back = max(self.bars_back - 1, -1)
        end = self.starts[-1 - self.bars_back] if self.bars_back >= 0 else self.resume
        if voice.time > end:
            voice.cursor.warn("bar-length", "the overlay is longer than the bar that it lies over")
        voice.time = end
        if end < self.resume:
            return False
        if self.overlay_from is not None:
            self.overlaid.append((self.overlay_from, len(voice.events)))
        voice.layer, self.overlay_from = voice.layers[0], None
        return True

    def finish(self) -> None:
        if self.bracket:
            message = "this (& is never closed by &)"
            self.voice.cursor.report.warn("abc-overlay", message, self.bracket.place)
        self._leave_overlay()
        self.voice.check_time()

    def late_events(self) -> set[int]:
        """The indexes of overlaid events that were written after their bar had closed."""
        return {index for first, end in self.overlaid for index in range(first, end)}


def in_reading_order(events: list[Event], late: list[Event]) -> list[Event]:
    """Put each overlaid event at the end of the bar that it sounds in."""
    waiting = sorted(late, key=lambda event: event.time)[::-1]
    ordered: list[Event] = []

    def add_overlays(before: Beats | None) -> None:
        due = []
        while waiting and (before is None or waiting[-1].time < before):
            due.append(waiting.pop())
        ordered.extend(sorted(due, key=lambda event: getattr(event, "layer", 0)))

    for event in events:
        if isinstance(event, RepeatEnd | BarLine):
            add_overlays(event.time)
        ordered.append(event)
    add_overlays(None)
    return ordered
