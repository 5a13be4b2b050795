"""Hold each bar against the meter, and report those that no custom explains."""

from msgspec import Struct

from notewright.formats.abc.reader.voice_builder import VoiceBuilder
from notewright.model.beats import WHOLE_NOTE, Beats, later_by
from notewright.model.diagnostics import Place
from notewright.model.events import Event, MeterChange
from notewright.model.meter import Meter
from notewright.model.notation import BarLine, Chord, Ending, LineBreak, Rest

_UNBARRED = 4  # bars' worth: a voice with this much before its only bar line has none on purpose


class _OddBar(Struct):
    length: Beats
    meter: Meter
    place: Place


class BarLengths:
    def __init__(self, voice: VoiceBuilder) -> None:
        self.voice = voice
        self.opens_section = True  # so that this bar may be a pickup
        self.short: _OddBar | None = None  # the bar before, which this one may complete

    def start_section(self) -> None:
        self.opens_section, self.short = True, None

    def check(self, start: Beats, first: int, plain: bool) -> None:
        """A bar may be short where a section starts or ends, or where the next completes it.

        It began at the event with the index `first`, and a `plain` bar line is about to close it.
        """
        voice = self.voice
        before, opens = self.short, self.opens_section
        self.short, self.opens_section = None, not plain
        if not before:
            due = later_by[voice.bar_length][start]
            if voice.time == due:
                return
            if (opens or not plain) and voice.time < due and len(voice.meters) == 1:
                voice.check_time()
                return
        voice.check_time()
        events = voice.events[first:]
        meter = self._meter_of(events, start, first)
        if meter is None:
            return
        full = meter.bar_length
        if before and before.length + voice.time - start == full:
            return
        if before:
            self._warn(before)
        is_unbarred = not (start or plain) and voice.time >= _UNBARRED * full
        length = voice.time - self._after_line_ends(events, start, first, full)
        if length > full and not (is_unbarred or _may_be_long(events, voice.time, length - full)):
            self._warn(_OddBar(length, meter, voice.cursor.place()))
        elif length < full and plain and not opens:
            self.short = _OddBar(length, meter, voice.cursor.place())

    def _meter_of(self, events: list[Event], start: Beats, first: int) -> Meter | None:
        """A meter just before a bar line is the next bar's. Of several, a bar takes its own."""
        voice = self.voice
        if any(type(event) is MeterChange and event.time == voice.time for event in events):
            return voice.earlier_meter
        length = voice.time - start
        fitting = next((m for m in voice.meters if m and m.bar_length == length), voice.meter)
        if fitting != voice.meter:
            voice.set_meter(fitting)
            note = next(i for i, e in enumerate(events, first) if isinstance(e, Chord | Rest))
            voice.insert_later(note, MeterChange(start, fitting))
        return fitting

    def _after_line_ends(self, events: list[Event], start: Beats, first: int, full: Beats) -> Beats:
        """A line that ends with a full bar needs no bar line. Gives the start of the rest."""
        voice = self.voice
        for index, event in enumerate(events if len(voice.layers) == 1 else (), first):
            if type(event) is LineBreak and start + full == event.time < voice.time:
                start = event.time
                voice.insert_later(index, BarLine(start))
        return start

    def _warn(self, bar: _OddBar) -> None:
        counts = bar.length * bar.meter.denominator / WHOLE_NOTE
        held = f"{float(counts):g}/{bar.meter.denominator}"
        message = f"the bar that ends here holds {held}, but the meter is {bar.meter}"
        self.voice.cursor.report.warn("abc-bar-length", message, bar.place)


def _may_be_long(events: list[Event], end: Beats, excess: Beats) -> bool:
    """It may rest for whole bars, hang a sign on an unseen rest, or hold more than one ending."""
    timed = [event for event in events if isinstance(event, Chord | Rest) and not event.layer]
    last = timed[-1] if timed else None
    if isinstance(last, Rest) and (last.bars or (not last.visible and last.length >= excess)):
        return True
    start = timed[0].time if timed else end
    return any(type(e) is Ending and 1 not in e.passes and e.time >= start + excess for e in events)
