"""Build one staff as music21's measures, with nothing left for its makeNotation to do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace
from music21 import bar as barline
from music21 import base, expressions, layout, note, spanner, stream

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer import attributes, marks
from notewright.formats.musicxml.writer.notes import Kit, NoteMaker, plain
from notewright.model.beats import Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, Tempo, TextRun
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import Annotation, BarStyle, Clef, Jump, PartLabel, Remark
from notewright.model.score import InfoKind
from notewright.page import Bar, DrawnNote, Dynamic, Measure, Staff

MOST_VOICES = 4  # on a staff, and so many staves in a part: notation programs drop any more


class BuiltStaff(Struct):
    ours: Staff
    measures: list[stream.Measure]
    spanners: list[spanner.Spanner]
    notes: dict[int, tuple[note.GeneralNote, DrawnNote]]  # by the id of music21's


def build_staff(
    staff: Staff, place: int, bars: Sequence[Bar], kit: Kit | None, report: Report
) -> BuiltStaff:
    """`place` counts from the part's top staff."""
    makers: dict[int, NoteMaker] = defaultdict(lambda: NoteMaker(kit, report))
    measures, notes = [], {}
    clef: Clef | None = None
    for bar, ours in zip(bars, staff.measures, strict=True):
        measures.append(measure := _measure(bar))
        for time, sign in _signs(bar, ours, report):
            measure.coreInsert(plain(time - bar.start), sign)
        for change in (sign for sign in ours.signs if type(sign) is Clef):
            for shown in _clef_and_lines(change, clef):
                measure.coreInsert(plain(change.time - bar.start), shown)
            clef = change
        for voice in ours.voices:
            number = MOST_VOICES * place + voice.number + 1
            holder = stream.Voice(id=number) if len(ours.voices) > 1 else measure
            for made, drawn in makers[voice.number].notes(voice):
                holder.coreInsert(plain(drawn.time - bar.start), made)
                notes[id(made)] = made, drawn
            if holder is not measure:
                holder.coreElementsChanged()
                measure.coreInsert(0.0, holder)
        measure.coreElementsChanged()
        _draw_lines(measure, bar, ours)
    return BuiltStaff(staff, measures, list(_endings(bars, measures)), notes)


def _clef_and_lines(clef: Clef, before: Clef | None) -> Iterator[base.Music21Object]:
    """Only what has changed."""
    if before is None or replace(before, time=clef.time, staff_lines=clef.staff_lines) != clef:
        yield attributes.clef_sign(clef)
    lines = (len(before.strings) or before.staff_lines) if before else 5
    if clef.strings or clef.staff_lines != lines:
        yield attributes.staff_lines(clef)


def _measure(bar: Bar) -> stream.Measure:
    measure = stream.Measure(number=bar.number)
    if bar.is_upbeat:
        measure.showNumber = stream.enums.ShowNumber.NEVER
        measure.numberSuffix = "X1" if bar.start else None
    if bar.meter and (missing := bar.meter.bar_length - bar.length) > 0:
        setattr(measure, "paddingLeft" if bar.is_upbeat else "paddingRight", plain(missing))
    if bar.new_line:
        measure.coreInsert(0.0, layout.SystemLayout(isNew=True))
    return measure


def _draw_lines(measure: stream.Measure, bar: Bar, ours: Measure) -> None:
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
    for mark in ours.line_marks:
        measure.rightBarline = measure.rightBarline or barline.Barline()
        measure.rightBarline.pause = marks.fermata(mark)


def _endings(bars: Sequence[Bar], measures: list[stream.Measure]) -> Iterator[spanner.Spanner]:
    first = 0
    for index, bar in enumerate(bars):
        first = index if bar.ending else first
        if bar.stops_ending:
            passes = sorted(set(bars[first].ending))
            text = bars[first].ending_text or None
            yield spanner.RepeatBracket(
                measures[first : index + 1], number=passes, overrideDisplay=text
            )


def _signs(bar: Bar, ours: Measure, report: Report) -> Iterator[tuple[Beats, base.Music21Object]]:
    """All but the notes, each after its time."""
    if bar.shows_meter:
        yield bar.start, attributes.time_signature(bar.meter, report)
    for sign in ours.signs:
        yield from ((sign.time, made) for made in _objects_for(sign))
    yield from ((d.time, marks.dynamic(d)) for d in ours.directions if type(d) is Dynamic)


def _objects_for(sign: Event) -> Iterator[base.Music21Object]:
    match sign:
        case KeyChange():
            yield attributes.key_signature(sign.key)
        case Tempo() if sign.bpm or sign.words:
            yield attributes.tempo_mark(sign)
        case ChordSymbol():
            yield attributes.chord_symbol(sign)
        case Annotation(_, text) if text.strip():
            yield attributes.words(sign)
        case Remark(time, InfoKind.TITLE, text) if text.strip():
            yield attributes.words(Annotation(time, text, runs=(TextRun(text, bold=True),)))
        case Remark(time, _, text) if text.strip():
            yield attributes.words(Annotation(time, text))
        case PartLabel(_, label) if label:
            yield expressions.RehearsalMark(label)
        case Jump():
            yield marks.jump(sign)
