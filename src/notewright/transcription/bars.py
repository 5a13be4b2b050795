"""Where the bar lines fall."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import MeterChange, Note, is_drum_channel
from notewright.model.meter import COMMON_TIME, Meter
from notewright.model.notation import BarLine, BarStyle
from notewright.model.pulse import Pulse, pulse_of_bar
from notewright.model.score import Score, Stage
from notewright.options import Options
from notewright.transcription.options import LITERAL, METER, PICKUP, has_signature

_FINEST_BAR_LINE = Beats(1, 16)
_SHORTEST_PICKUP = Beats(1, 4)


class TimedBar(Struct, frozen=True):
    start: Beats
    end: Beats
    meter: Meter
    pulse: Pulse
    style: BarStyle = BarStyle.SINGLE  # of the line that ends it


class BarGrid(Struct, frozen=True):
    """All the bars of a piece, which every staff shares."""

    bars: Sequence[TimedBar]
    starts: Sequence[Beats]

    @property
    def pickup(self) -> Beats:
        first = self.bars[0]
        return first.end if first.end < first.meter.bar_length else ZERO

    def index_at(self, time: Beats) -> int:
        return max(bisect_right(self.starts, time) - 1, 0)

    def nearest_start(self, time: Beats) -> Beats:
        index = self.index_at(time)
        return min(self.starts[index : index + 2], key=lambda start: abs(start - time))

    def nearest_beat(self, time: Beats) -> Beats:
        index = self.index_at(time)
        bar = self.bars[index]
        beats = [start for start, _ in bar.pulse.beats(bar.start)]
        return min([*beats, *self.starts[index + 1 : index + 2]], key=lambda at: abs(at - time))


def lay_out_bars(score: Score, end: Beats, options: Options, report: Report) -> BarGrid:
    """Bars from the start to `end` or just beyond it."""
    meters = {ZERO: given} if (given := options[METER]) else _meters(score, report)
    lines = {_on_grid(line.time): line.style for line in score.events(BarLine) if line.time > 0}
    pickup = options[PICKUP]
    if pickup is None and not lines and not options[LITERAL] and score.stage is Stage.PLAYED:
        pickup = _heard_pickup(score, meters)
    if pickup:
        lines[pickup] = BarStyle.SINGLE
    breaks = sorted({*meters, *lines})
    bars: list[TimedBar] = []
    start, meter = ZERO, COMMON_TIME
    while start < end or not bars:
        limits.BARS.check(len(bars) + 1, report)
        meter = meters.get(start, meter)
        following = bisect_right(breaks, start)
        stop = min([start + meter.bar_length, *breaks[following : following + 1]])
        if not bars and stop < meters.get(stop, meter).bar_length and _is_pickup(stop, meters):
            meter = meters.get(stop, meter)
        pulse = pulse_of_bar(meter, stop - start, pickup=not bars)
        bars.append(TimedBar(start, stop, meter, pulse, lines.get(stop, BarStyle.SINGLE)))
        start = stop
    return BarGrid(bars, [bar.start for bar in bars])


def cut_to(bars: BarGrid, end: Beats) -> BarGrid:
    """The bars up to the music's end. A last bar that leaves room for the pickup stays short."""
    kept = [bar for bar in bars.bars if bar.start < end] or [bars.bars[0]]
    last, pickup = kept[-1], bars.pickup
    if pickup and last.pulse.length == last.meter.bar_length and end <= last.end - pickup:
        pulse = pulse_of_bar(last.meter, last.pulse.length - pickup)
        last = replace(last, end=last.end - pickup, pulse=pulse)
    kept[-1] = replace(last, style=BarStyle.FINAL)
    return BarGrid(kept, bars.starts[: len(kept)])


def _is_pickup(length: Beats, meters: dict[Beats, Meter]) -> bool:
    """Sequencers write a pickup as one bar in a short meter of its own."""
    return length in meters and 2 * length <= meters[length].bar_length


def _on_grid(time: Beats) -> Beats:
    return round(time / _FINEST_BAR_LINE) * _FINEST_BAR_LINE


def _meters(score: Score, report: Report) -> dict[Beats, Meter]:
    meters = {}
    for change in sorted(score.events(MeterChange), key=lambda change: change.time):
        meter = change.meter or COMMON_TIME
        if has_signature(meter):
            meters[_on_grid(change.time)] = meter
        else:
            message = "a meter that no time signature can show is left out"
            report.warn_once("engraving-meter", message)
    return meters


def _heard_pickup(score: Score, meters: dict[Beats, Meter]) -> Beats | None:
    """The length of an upbeat that a file plays from its very start, as if on the downbeat.

    The file's own bars stand unless nearly all its accents fall elsewhere, or, in a lone melody
    with no accents, most of its long notes.
    """
    bar_length = meters.get(ZERO, COMMON_TIME).bar_length
    horizon = min([8 * bar_length, *(time for time in meters if time > 0)])
    notes = [note for note in score.events(Note) if note.time < horizon]
    times = [_on_grid(note.time) for note in notes]
    if not notes or min(times) > 0 or max(times) < 3 * bar_length:
        return None
    if any(is_drum_channel(note.channel) for note in notes):
        return None  # sequenced against a click, and drums stress the backbeat
    loudest = max(note.velocity for note in notes)
    accents = {time for time, note in zip(times, notes, strict=True) if note.velocity == loudest}
    place, count = Counter(time % bar_length for time in accents).most_common(1)[0]
    if count < 3 or count < 0.7 * len(accents):
        lengths: Counter[Beats] = Counter()
        for time, note in zip(times, notes, strict=True):
            lengths[time % bar_length] += round(4 * min(float(note.length), 2))
        place, weight = lengths.most_common(1)[0]
        if weight < 2.5 * lengths[ZERO] or len(set(times)) < len(times):
            return None
    return place if place and place % _SHORTEST_PICKUP == 0 else None
