"""Turn each glide of a control or of the tempo into steps."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats, Fraction, nearest
from notewright.model.controls import Bend, Control, Level, at_level, level_of, what_it_sets
from notewright.model.diagnostics import Report
from notewright.model.events import DEFAULT_BPM, Event, Ramp, Tempo
from notewright.sequencer.midi_values import seven_bits
from notewright.sequencer.timeline import Timeline, in_time_order

STEP = Ramp(ZERO)  # marks the steps of a glide, whose values a writer need not repeat

_STEEPEST = 4  # a curve climbs at most this many times as fast as a straight line
_MINUTE = 60_000  # milliseconds

_Change = Level | Tempo


class _Glide(Struct):
    """A stretch of a ramp that is heard without a break. Times are in beats."""

    index: int  # of its event in the timeline
    event: _Change
    ramp: Ramp
    start: float
    origin: float  # the value at the start
    stop: float  # where it arrives, or another takes over

    @property
    def end(self) -> float:
        return float(self.event.time)

    @property
    def stride(self) -> float:
        """Steps any closer than this would only repeat their values."""
        values = abs(_value(self.event) - self.origin) / _least_change(self.event)
        return (self.end - self.start) / (_STEEPEST * values + 1)

    def value_at(self, beat: float) -> float:
        s, curve = (beat - self.start) / (self.end - self.start), self.ramp.curve
        shape = s + max(curve, 0) * (s**4 - s) - max(-curve, 0) * (1 - (1 - s) ** 4 - s)
        target = _value(self.event)
        value = self.origin + (target - self.origin) * shape
        # A steep curve overshoots, and a tempo must stay above 0.
        return max(value, min(self.origin, target) / 2) if type(self.event) is Tempo else value


class _Clock:
    """Between beats and milliseconds."""

    def __init__(self, timeline: Timeline) -> None:
        self.beats, self.ms, self.beat_ms = [0.0], [0.0], [float(_MINUTE / DEFAULT_BPM)]
        for _, event in timeline:
            if type(event) is Tempo and event.bpm:
                self.ms.append(self.ms_at(float(event.time)))
                self.beats.append(float(event.time))
                self.beat_ms.append(_MINUTE / float(event.bpm))

    def ms_at(self, beat: float) -> float:
        i = bisect_right(self.beats, beat, lo=1) - 1
        return self.ms[i] + (beat - self.beats[i]) * self.beat_ms[i]

    def later(self, beat: float, ms: float) -> float:
        then = self.ms_at(beat) + ms
        i = bisect_right(self.ms, then, lo=1) - 1
        return self.beats[i] + (then - self.ms[i]) / self.beat_ms[i]


def ramps_as_steps(timeline: Timeline, ticks_per_beat: int, report: Report) -> Timeline:
    """Steps fall on ticks, are each ramp's interval apart or more, and never repeat a value."""
    # The tempo goes first, because it says how many beats the others' intervals are.
    for kind in (Tempo, Level):
        changes: dict[object, list[tuple[int, _Change]]] = defaultdict(list)
        steps: dict[int, list[Event]] = {}
        for index, (_, event) in enumerate(timeline):
            if isinstance(event, kind) and (change := _change(event)):
                changes[_parameter(change)].append((index, change))
                if change.ramp:
                    steps[index] = []
        glides = [glide for each in changes.values() for glide in _glides(each, report)]
        clock = _Clock(timeline)
        count = sum(_rough_count(glide, clock, ticks_per_beat) for glide in glides)
        limits.EVENTS.check(len(timeline) + int(count), report)
        for glide in glides:
            steps[glide.index] += _steps(glide, clock, ticks_per_beat)
        timeline = in_time_order(
            (track, step)
            for index, (track, event) in enumerate(timeline)
            for step in steps.get(index, [event])
        )
    return list(_without_repeats(timeline))


def _glides(changes: list[tuple[int, _Change]], report: Report) -> list[_Glide]:
    """What is heard of one parameter's ramps. Of two that overlap, the later end prevails."""
    glides: list[_Glide] = []
    current: _Glide | None = None
    value = float(DEFAULT_BPM) if type(changes[0][1]) is Tempo else None
    for index, event in sorted(changes, key=_by_start):
        start = _start(event)
        if current and current.end <= start:
            value, arrived, current = _value(current.event), current, None
            if not event.ramp and arrived.end == start and index < arrived.index:
                continue
        if not event.ramp:
            value = _value(event)
            if current:  # the jump is heard, and the glide goes on from there
                rest = replace(current, start=start, origin=value)
                current.stop, current = start, rest
                glides.append(rest)
        elif current and current.event.time > event.time:
            message = "a transition that lies inside a longer one gives way to it"
            report.warn_once("ramp-overruled", message)
        else:
            if current:
                value, current.stop = current.value_at(start), start
            origin = _value(event) if value is None else value
            current = _Glide(index, event, event.ramp, start, origin, float(event.time))
            glides.append(current)
    return glides


def _start(event: _Change) -> float:
    return float(event.time - event.ramp.length if event.ramp else event.time)


def _by_start(change: tuple[int, _Change]) -> tuple[float, bool, Beats]:
    """At one time, jumps come first, and then the longest ramp."""
    event = change[1]
    return _start(event), event.ramp is not None, -event.time


def _rough_count(glide: _Glide, clock: _Clock, ticks_per_beat: int) -> float:
    start = max(0, glide.start)
    if glide.stop <= start:
        return 0
    span = glide.stop - start
    if type(glide.event) is Tempo:
        ms = span * _MINUTE / min(glide.origin, _value(glide.event))
    else:
        ms = clock.ms_at(glide.stop) - clock.ms_at(start)
    by_interval = ms / glide.ramp.interval_ms if glide.ramp.interval_ms else float("inf")
    return min(span / glide.stride / _STEEPEST, span * ticks_per_beat, by_interval)


def _steps(glide: _Glide, clock: _Clock, ticks_per_beat: int) -> Iterator[Event]:
    event, interval = glide.event, glide.ramp.interval_ms
    stride = max(glide.stride, 1 / ticks_per_beat)
    last_tick = nearest(Fraction(glide.stop) * ticks_per_beat)
    beat, value = max(0, glide.start), glide.origin
    heard = _heard(event, value)
    while beat < glide.stop:
        if type(event) is Tempo:
            beat += max(stride, interval * value / _MINUTE)
        else:
            beat = max(beat + stride, clock.later(beat, interval))
        if (tick := int(beat * ticks_per_beat + 0.5)) >= last_tick:
            break
        value = glide.value_at(tick / ticks_per_beat)
        if heard != (heard := _heard(event, value)):
            yield _step(event, Beats(tick, ticks_per_beat), heard)
    if glide.stop == glide.end:
        yield replace(event, ramp=STEP)


def _without_repeats(timeline: Timeline) -> Iterator[tuple[int, Event]]:
    heard: dict[object, float] = {}
    for track, event in timeline:
        if change := _change(event):
            parameter, value = _parameter(change), _heard(change, _value(change))
            if change.ramp and heard.get(parameter) == value:
                continue
            heard[parameter] = value
        yield track, event


def _change(event: Event) -> _Change | None:
    """The event, if it sets something that MIDI can step through."""
    if type(event) is Tempo:
        return event if event.bpm else None
    if type(event) is Control:
        return event if isinstance(event.controller, int) else None
    return event if isinstance(event, Level) else None


def _parameter(event: _Change) -> object:
    return Tempo if isinstance(event, Tempo) else what_it_sets(event)


def _value(event: _Change) -> float:
    return float(event.bpm or 0) if isinstance(event, Tempo) else level_of(event)


def _least_change(event: _Change) -> float:
    """Beats a minute, semitones (a notch of the wheel at its usual range) or MIDI's units."""
    return 0.1 if type(event) is Tempo else 1 / 4096 if type(event) is Bend else 1


def _heard(event: _Change, value: float) -> float:
    if type(event) is Tempo:
        return round(value, 3) or value
    return round(value, 5) if type(event) is Bend else seven_bits(value)


def _step(event: _Change, time: Beats, value: float) -> Event:
    if isinstance(event, Tempo):
        return Tempo(time, Fraction(value), STEP)
    return replace(at_level(event, value), time=time, ramp=STEP)
