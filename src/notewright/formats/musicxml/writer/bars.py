"""The bars that all staves share, as MusicXML has no others."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from msgspec import Struct

from notewright.formats.musicxml.writer.order import REPEAT_SIGNS
from notewright.model import limits
from notewright.model.beats import WHOLE_NOTE, ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, MeterChange
from notewright.model.meter import Meter
from notewright.model.notation import (
    BarLine,
    BarStyle,
    Chord,
    Ending,
    EndingStop,
    LineBreak,
    RepeatEnd,
    RepeatStart,
    Rest,
)
from notewright.model.score import Track

_MOST_BARS_UNBROKEN = 3  # a longer stretch gets unseen bar lines, so that it can fill a page
_FREE_BAR = WHOLE_NOTE * 2
_PLAIN = (BarStyle.SINGLE, BarStyle.INVISIBLE, BarStyle.DOTTED)


class Bar(Struct):
    start: Beats
    end: Beats
    meter: Meter | None
    style: BarStyle  # of the line that closes it
    opening_style: BarStyle | None = None  # of the first bar only
    number: int = 0
    continues: int = 0  # how many parts of the same numbered bar come before it
    is_upbeat: bool = False
    new_line: bool = False
    starts_repeat: bool = False
    repeat_times: int | None = None
    ending: tuple[int, ...] = ()
    stops_ending: bool = False
    rests_for: int = 0  # bars, where a rest of several begins

    @property
    def length(self) -> Beats:
        return self.end - self.start

    @property
    def is_full(self) -> bool:
        return self.meter is not None and self.length == self.meter.bar_length


def end_of(track: Track) -> Beats:
    return max(
        (e.time + e.length for e in track.events if isinstance(e, Chord | Rest)), default=ZERO
    )


def bars_of(tracks: Sequence[Track], repeats: list[Event], report: Report) -> list[Bar]:
    """The first voice sets the bar lines and meters for as long as it lasts, then the next."""
    leading: list[Event] = []
    end = ZERO
    for track in tracks:
        if (own_end := end_of(track)) > end:
            leading += [e for e in track.events if e.time >= end and type(e) not in REPEAT_SIGNS]
            end = own_end
    limits.LENGTH.check(end, report)
    leading += repeats
    end = end or WHOLE_NOTE  # a score needs one bar
    meters = {ZERO: None} | {e.time: e.meter for e in leading if isinstance(e, MeterChange)}
    lines = _bar_lines(leading, meters, end, report)
    _warn_of_other_lines(tracks, lines, meters, report)
    bars = _cut(lines, meters, leading, report)
    _set_signs(bars, leading)
    _number(bars)
    if len(tracks) == 1:
        _set_long_rests(bars, leading)
    return bars


def _bar_lines(
    events: list[Event], meters: dict[Beats, Meter | None], end: Beats, report: Report
) -> dict[Beats, BarStyle]:
    lines = {ZERO: BarStyle.INVISIBLE, end: BarStyle.INVISIBLE}
    changes = pairwise(sorted(meters))
    lines |= {time: BarStyle.INVISIBLE for last, time in changes if meters[last] != meters[time]}
    for event in events:
        match event:
            case BarLine(time, style) if style is not BarStyle.SINGLE:
                lines[time] = style
            case BarLine() | RepeatStart() | RepeatEnd() | Ending():
                if lines.get(event.time, BarStyle.INVISIBLE) is BarStyle.INVISIBLE:
                    lines[event.time] = BarStyle.SINGLE
            case Rest(time, length, bars=count) if count > 1:
                limits.BARS.check(len(lines) + count - 2, report)
                lines |= {time + length * bar / count: BarStyle.SINGLE for bar in range(1, count)}
    return {time: style for time, style in sorted(lines.items()) if time <= end}


def _warn_of_other_lines(
    tracks: Sequence[Track],
    lines: dict[Beats, BarStyle],
    meters: dict[Beats, Meter | None],
    report: Report,
) -> None:
    for track in tracks[1:]:
        end = end_of(track)
        for event in track.events:
            if (isinstance(event, BarLine) and event.time < end and event.time not in lines) or (
                isinstance(event, MeterChange)
                and meters.get(event.time, event.meter) != event.meter
            ):
                message = "the voices' bar lines or meters differ, so all get those of the first"
                report.warn_once("musicxml-bar-lines", message)


def _cut(
    lines: dict[Beats, BarStyle],
    meters: dict[Beats, Meter | None],
    events: list[Event],
    report: Report,
) -> list[Bar]:
    meter_times = sorted(meters)
    breaks = sorted(event.time for event in events if isinstance(event, LineBreak))
    onsets = sorted(
        event.time
        for event in events
        if isinstance(event, Chord | Rest) and not event.layer
        if all(tuplet.first for tuplet in event.tuplets) and event.time.denominator <= 2
    )
    bars: list[Bar] = []
    for start, end in pairwise(lines):
        meter = meters[meter_times[bisect_right(meter_times, start) - 1]]
        usual = meter.bar_length if meter else _FREE_BAR
        too_long = end - start > _MOST_BARS_UNBROKEN * max(usual, WHOLE_NOTE)
        while too_long and end - start > usual:
            stop = start + usual
            if not meter:  # no note need be cut in two
                stop = _first_between(onsets, stop, min(stop + usual, end)) or stop
                stop = _first_between(breaks, start + 1, stop) or stop
            bars.append(Bar(start, stop, meter, BarStyle.INVISIBLE))
            limits.BARS.check(len(bars), report)
            start = stop
        bars.append(Bar(start, end, meter, lines[end]))
    limits.BARS.check(len(bars), report)
    if lines[ZERO] in (BarStyle.OPENING, BarStyle.DOUBLE):
        bars[0].opening_style = lines[ZERO]
    return bars


def _first_between(times: list[Beats], least: Beats, below: Beats) -> Beats | None:
    index = bisect_left(times, least)
    return times[index] if index < len(times) and times[index] < below else None


def _set_signs(bars: list[Bar], events: list[Event]) -> None:
    starting = {bar.start: bar for bar in bars}
    ends = [bar.end for bar in bars]
    for event in events:
        match event:
            case LineBreak(time) if time and time in starting:
                starting[time].new_line = True
            case RepeatStart(time) if time in starting:
                starting[time].starts_repeat = True
            case Ending(time, passes) if time in starting:
                starting[time].ending = passes
            case RepeatEnd(time, times) if time:
                bars[min(bisect_left(ends, time), len(bars) - 1)].repeat_times = times
            case EndingStop(time) if time:
                bars[min(bisect_left(ends, time), len(bars) - 1)].stops_ending = True
    passes = ()
    for bar, following in zip(bars, [*bars[1:], None], strict=True):
        passes = bar.ending or passes
        if passes and bar.repeat_times:
            bar.repeat_times = max(passes) + 1
        bar.stops_ending = bool(passes and (bar.stops_ending or not following or following.ending))
        if bar.stops_ending:
            passes = ()


def _set_long_rests(bars: list[Bar], events: list[Event]) -> None:
    if not any(isinstance(event, Chord) and event.layer for event in events):
        counts = {e.time: e.bars for e in events if isinstance(e, Rest) and e.visible}
        for bar in bars:
            bar.rests_for = counts.get(bar.start, 0)


def _number(bars: list[Bar]) -> None:
    """An upbeat has no number of its own: it is bar 0, or the rest of the bar before it."""
    number = 0
    for before, bar in zip([None, *bars], bars, strict=False):
        if bar.meter and bar.length < bar.meter.bar_length:
            if before is None:
                bar.is_upbeat = len(bars) > 1
            else:
                is_split = before.length + bar.length == bar.meter.bar_length
                begins_part = before.repeat_times or before.style not in _PLAIN or bar.starts_repeat
                begins_part = begins_part and 2 * bar.length <= bar.meter.bar_length
                bar.is_upbeat = bool(is_split or begins_part) and not (
                    before.is_upbeat or bar.ending
                )
        number += not bar.is_upbeat
        bar.number = number
        bar.continues = before.continues + 1 if before and bar.is_upbeat else 0
