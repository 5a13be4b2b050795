"""Lay what was found on one staff out as a written track."""

from bisect import bisect_left
from collections.abc import Iterator
from heapq import merge
from operator import attrgetter

from msgspec.structs import replace

from notewright.formats.musicxml.reader.frames import Frame
from notewright.formats.musicxml.reader.layers import Layering
from notewright.formats.musicxml.reader.parsed_part import (
    EVERY_STAFF,
    ParsedBar,
    ParsedNote,
    ParsedPart,
)
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.marks import Mark
from notewright.model.notation import (
    BarLine,
    Chord,
    Ending,
    EndingStop,
    Graces,
    LineBreak,
    RepeatEnd,
    Rest,
    Spacer,
)

_HAIRPIN_ENDS = (Mark.CRESCENDO_END, Mark.DIMINUENDO_END)
_time = attrgetter("time")


def staff_events(
    part: ParsedPart, staff: int, frames: list[Frame], report: Report
) -> Iterator[Event]:
    bars = part.bars + [ParsedBar() for _ in frames[len(part.bars) :]]
    layered = list(map(Layering(part, staff, report).of_bar, bars, frames))
    spacers = _set_signs(bars, layered, staff)
    for index, (bar, frame) in enumerate(zip(bars, frames, strict=True)):
        end = frame.start + frame.length
        if frame.new_line and index:
            yield LineBreak(frame.start)
        if frame.repeat_start:
            yield frame.repeat_start
        if frame.ending:
            yield Ending(frame.start, frame.ending)
        others = [event for on, event in bar.events if on in (staff, EVERY_STAFF)] + spacers[index]
        others = [replace(event, time=min(frame.start + event.time, end)) for event in others]
        first, *further = layered[index].items()
        yield from merge(sorted(others, key=_time), _layer_events(*first, frame), key=_time)
        for layer, entries in further:
            yield from _layer_events(layer, entries, frame)
        if frame.stops_ending:
            yield EndingStop(end)
        if frame.repeat_times:
            yield RepeatEnd(end, frame.repeat_times)
        opening = bars[index + 1].opening_style if index + 1 < len(bars) else None
        marks = tuple(dict.fromkeys(bar.closing_marks)) if staff == 1 else ()
        yield BarLine(end, opening or bar.style, marks)


def _set_signs(
    bars: list[ParsedBar], layered: list[dict[int, list[ParsedNote]]], staff: int
) -> list[list[Event]]:
    """Set each sign by the next note in its bar, or else on a spacer. Returns each bar's spacers.

    A hairpin's end belongs to the last note under it.
    """
    spacers: list[list[Event]] = []
    before: list[ParsedNote] = []
    for bar, layers in zip(bars, layered, strict=True):
        notes = next(
            filter(None, ([e for e in line if not e.is_grace] for line in layers.values())), []
        )
        times = [entry.event.time for entry in notes]
        spacers.append([])
        for sign in sorted((sign for sign in bar.signs if sign.staff == staff), key=_time):
            index = bisect_left(times, sign.time)
            if sign.mark in _HAIRPIN_ENDS and (index or before):
                (notes[index - 1] if index else before[-1]).marks.append(sign.mark)
            elif index < len(notes):
                notes[index].marks.append(sign.mark)
            else:
                spacers[-1].append(Spacer(sign.time, (sign.mark,)))
        before = notes
    return spacers


def _layer_events(layer: int, entries: list[ParsedNote], frame: Frame) -> Iterator[Event]:
    time = frame.start
    graces: list[Chord] = []
    for index, entry in enumerate(entries):
        start = frame.start + entry.event.time
        if start > time:
            yield Rest(time, start - time, visible=False, layer=layer)
        event = replace(entry.event, time=start, layer=layer, marks=tuple(entry.marks))
        if isinstance(event, Chord):
            event = replace(event, lyrics=tuple(entry.lyrics))
        time = start if entry.is_grace else start + event.length
        if not entry.is_grace:
            yield event
        elif isinstance(event, Chord):
            graces.append(event)
            if not any(later.is_grace for later in entries[index + 1 : index + 2]):
                yield Graces(start, tuple(graces), entry.slashed, layer)
                graces = []
    if time < (end := frame.start + frame.length):
        yield Rest(time, end - time, visible=False, layer=layer)
