"""Build one staff as music21's measures, with nothing left for its makeNotation to do."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace
from music21 import bar as barline
from music21 import base, expressions, instrument, layout, spanner, stream

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer import attributes, heads, marks
from notewright.formats.musicxml.writer.bars import Bar
from notewright.formats.musicxml.writer.notes import SHORTEST_VALUE, NoteMaker, plain
from notewright.formats.musicxml.writer.rhythm import Piece, pieces_by_bar
from notewright.formats.musicxml.writer.staves import MOST_LINES, Staff
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key
from notewright.model.notation import (
    Annotation,
    BarLine,
    BarStyle,
    Chord,
    Clef,
    ClefSign,
    PartLabel,
    Remark,
    Rest,
    Spacer,
)
from notewright.model.score import InfoKind
from notewright.route.jumps import LANDINGS, Jump

Value = TypeVar("Value")
Kit = dict[int, instrument.UnpitchedPercussion]


class BuiltStaff(Struct):
    measures: list[stream.Measure]
    spanners: list[spanner.Spanner]


def build_staff(
    staff: Staff, place: int, bars: list[Bar], kit: Kit | None, report: Report
) -> BuiltStaff:
    """`place` counts from the part's top staff."""
    lines = [pieces_by_bar(line, bars, is_main=not n) for n, line in enumerate(staff.lines)]
    keys = (
        {} if kit is not None else {e.time: e.key for e in staff.events if isinstance(e, KeyChange)}
    )
    heads.tie(lines)
    if kit is None:
        heads.set_accidentals(lines, keys, report)
    measures = [_measure(bar) for bar in bars]
    starts, ends = [bar.start for bar in bars], [bar.end for bar in bars]
    for time, closes, made in _signs(staff, keys, bars, report):
        index = bisect_left(ends, time) if closes else bisect_right(starts, time) - 1
        index = min(index, len(bars) - 1)
        measures[index].coreInsert(plain(min(time, ends[index]) - starts[index]), made)
    makers = [NoteMaker(kit) for _ in lines]
    for index, (bar, measure) in enumerate(zip(bars, measures, strict=True)):
        present = {n: line[index] for n, line in enumerate(lines) if index in line}
        sounding = [n for n, pieces in present.items() if any(map(_is_chord, pieces))]
        for n, pieces in present.items():
            voice = stream.Voice(id=MOST_LINES * place + n + 1) if len(present) > 1 else None
            stem = _stem(staff.lines[n].stems_up, n, sounding, is_drums=kit is not None)
            _fill(measure if voice is None else voice, pieces, makers[n], stem, bar, report)
            if voice is not None:
                voice.coreElementsChanged()
                measure.coreInsert(0.0, voice)
        measure.coreElementsChanged()
        _draw_lines(measure, bar)
    _hold_bar_lines(staff, dict(zip(ends, measures, strict=True)))
    spanners = [made for maker in makers for made in maker.spanners.finish()]
    return BuiltStaff(measures, [*spanners, *_endings(bars, measures)])


def _is_chord(piece: Piece) -> bool:
    return isinstance(piece.event, Chord)


def _stem(stems_up: bool | None, line: int, sounding: list[int], *, is_drums: bool) -> str | None:
    if stems_up is None and (is_drums or len(sounding) > 1):
        stems_up = line % 2 == 0
    return None if stems_up is None else "up" if stems_up else "down"


def _fill(
    voice: stream.Stream[base.Music21Object],
    pieces: list[Piece],
    maker: NoteMaker,
    stem: str | None,
    bar: Bar,
    report: Report,
) -> None:
    for piece in pieces:
        if piece.value < SHORTEST_VALUE:
            report.warn_once("musicxml-short", "notes shorter than a 1024th are drawn as 1024ths")
        for time, made in maker.notes(piece, stem):
            voice.coreInsert(plain(time - bar.start), made)


def _measure(bar: Bar) -> stream.Measure:
    measure = stream.Measure(number=bar.number)
    if bar.continues:
        measure.numberSuffix = f"X{bar.continues}"
    if bar.is_upbeat:
        measure.showNumber = stream.enums.ShowNumber.NEVER
    if bar.meter and (missing := bar.meter.bar_length - bar.length) > 0:
        setattr(measure, "paddingLeft" if bar.is_upbeat else "paddingRight", plain(missing))
    if bar.new_line:
        measure.coreInsert(0.0, layout.SystemLayout(isNew=True))
    return measure


def _draw_lines(measure: stream.Measure, bar: Bar) -> None:
    if bar.starts_repeat:
        measure.leftBarline = barline.Repeat("start")
    elif bar.opening_style:
        measure.leftBarline = barline.Barline(signs.BAR_STYLES[bar.opening_style])
    if bar.repeat_times:
        measure.rightBarline = barline.Repeat(
            "end", None if bar.repeat_times == 2 else bar.repeat_times
        )
    elif bar.style is not BarStyle.SINGLE:
        measure.rightBarline = barline.Barline(signs.BAR_STYLES[bar.style])


def _hold_bar_lines(staff: Staff, ending_at: dict[Beats, stream.Measure]) -> None:
    for line in staff.events:
        if isinstance(line, BarLine) and (measure := ending_at.get(line.time)) is not None:
            for mark in (mark for mark in line.marks if mark in signs.FERMATAS):
                measure.rightBarline = measure.rightBarline or barline.Barline()
                measure.rightBarline.pause = marks.fermata(mark)


def _endings(bars: list[Bar], measures: list[stream.Measure]) -> Iterator[spanner.RepeatBracket]:
    first = 0
    for index, bar in enumerate(bars):
        first = index if bar.ending else first
        if bar.stops_ending:
            passes = sorted(set(bars[first].ending))
            yield spanner.RepeatBracket(measures[first : index + 1], number=passes)


def _signs(
    staff: Staff, keys: dict[Beats, Key], bars: list[Bar], report: Report
) -> Iterator[tuple[Beats, bool, base.Music21Object]]:
    """All but the notes, each with its time and whether it belongs to the bar that ends then."""
    end = bars[-1].end
    for time, key in _changes({ZERO: Key()} | keys, end):
        if not staff.sound.is_drums:
            yield time, False, attributes.key_signature(key)
    for time, meter in _changes({bar.start: bar.meter for bar in bars}, end):
        yield time, False, attributes.time_signature(meter, report)
    clefs = {ZERO: Clef(ZERO)} | {
        e.time: replace(e, time=ZERO) for e in staff.events if isinstance(e, Clef)
    }
    if staff.sound.is_drums:
        clefs = {ZERO: replace(clefs[ZERO], sign=ClefSign.PERCUSSION)}
    for time, clef in _changes(clefs, end):
        yield time, False, attributes.clef_sign(clef)
        if clef.staff_lines != 5:
            yield time, False, layout.StaffLayout(staffLines=clef.staff_lines)
    for event in staff.events:
        for made in _directions(event):
            yield event.time, isinstance(event, Jump) and event.mark not in LANDINGS, made
    for line in staff.lines:
        for event in line.events:
            for mark in event.marks if isinstance(event, Chord | Rest) else ():
                if dynamic := marks.dynamic(mark):
                    yield event.time, False, dynamic


def _changes(values: dict[Beats, Value], end: Beats) -> Iterator[tuple[Beats, Value]]:
    timed = sorted(item for item in values.items() if item[0] < end)
    yield timed[0]
    yield from (after for before, after in pairwise(timed) if after[1] != before[1])


def _directions(event: Event) -> Iterator[base.Music21Object]:
    match event:
        case Tempo() if event.bpm or event.words:
            yield attributes.tempo_mark(event)
        case ChordSymbol():
            yield attributes.chord_symbol(event)
        case Annotation(_, text, placement) if text.strip():
            yield attributes.words(text, placement)
        case Remark(_, kind, text) if text.strip() and kind != InfoKind.WORDS:
            yield attributes.words(text)
        case PartLabel(_, label) if label:
            yield expressions.RehearsalMark(label)
        case Jump(_, mark):
            yield marks.jump(mark)
        case BarLine(marks=its_marks) | Spacer(marks=its_marks):
            yield from filter(None, map(marks.dynamic, its_marks))
