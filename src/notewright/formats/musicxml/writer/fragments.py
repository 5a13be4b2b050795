"""The XML of each note, sign and bar line. music21 is asked once for each distinct one.

A tunebook has few distinct notes, so what is asked for here has lost its time.
"""

from collections.abc import Callable, Iterable
from copy import deepcopy
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, SubElement
from xml.sax.saxutils import escape

from msgspec import Struct
from msgspec.structs import replace
from music21 import stream
from music21.musicxml.partStaffExporter import addStaffTags

from notewright.formats.musicxml.writer import bar_lines
from notewright.formats.musicxml.writer.details import add_details
from notewright.formats.musicxml.writer.elements import ElementExporter
from notewright.formats.musicxml.writer.heading import add_text
from notewright.formats.musicxml.writer.lyrics import LyricElement
from notewright.formats.musicxml.writer.notes import Kit, Loss, losses_of, make_note
from notewright.formats.musicxml.writer.staff_signs import make_sign
from notewright.model.beats import ZERO, Beats
from notewright.model.events import Event
from notewright.model.marks import Marks
from notewright.model.notation import BarStyle
from notewright.page import DrawnNote, Spanner

_IN_MEASURE = 3  # levels of indentation
_NOTE_END = "\n      </note>"
_IN_ATTRIBUTES = {'"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#09;"}
_MOST_CHARACTERS = 4_000_000  # remembered: some 12,000 notes


class Fragment(Struct, frozen=True, gc=False):
    text: str
    duration: int = 0  # in divisions
    losses: tuple[Loss, ...] = ()


class NoteContext(Struct, frozen=True, gc=False, cache_hash=True):
    """All that a note's XML depends on, beside the note."""

    divisions: int
    voice: int
    staff: int  # from 1, and 0 in a part that has only one
    is_tablature: bool
    drum_part: str | None  # the part's id, if it is for drums


class EndingEdge(Struct, frozen=True):
    """The bracket that starts or stops in a bar."""

    bracket: bar_lines.EndingBracket
    starts: bool
    stops: bool


class _Fragments(dict[tuple[Any, ...], Fragment]):
    """By a function and its arguments. A `Memo` counts entries, and these may be of any size."""

    _characters = 0

    def __missing__(self, call: tuple[Any, ...]) -> Fragment:
        write: Callable[..., Fragment] = call[0]
        made = write(*call[1:])
        self._characters += len(made.text) + 100  # an empty one takes room too
        if self._characters > _MOST_CHARACTERS:
            self.clear()
            self._characters = 0
        else:
            self[call] = made
        return made


_fragments = _Fragments()


def text_of(elements: Iterable[Element], level: int = _IN_MEASURE) -> str:
    """Indented, each on a new line. ElementTree's `tostring` is slow to start for so little."""
    margin, texts = "\n" + "  " * level, []
    for element in elements:
        start = element.tag
        for name, value in element.items():
            start += f' {name}="{escape(value, _IN_ATTRIBUTES)}"'
        if len(element):
            texts.append(f"{margin}<{start}>{text_of(element, level + 1)}{margin}</{element.tag}>")
        elif element.text:
            texts.append(f"{margin}<{start}>{escape(element.text)}</{element.tag}>")
        else:
            texts.append(f"{margin}<{start} />")
    return "".join(texts)


def note(drawn: DrawnNote, after_graces: int, context: NoteContext) -> Fragment:
    """Without its lyrics. `after_graces` is as `notes.in_order` gives it."""
    alone = replace(
        drawn, time=ZERO, heads=tuple(drawn.heads), lyrics=(), graces=(), after_graces=()
    )
    if drawn.starts or drawn.stops:
        starts, stops = (_timeless(spans, drawn.time) for spans in (drawn.starts, drawn.stops))
        alone = replace(alone, starts=starts, stops=stops)
    return _fragments[_note, alone, after_graces, context]


def _timeless(spans: tuple[Spanner, ...], time: Beats) -> tuple[Spanner, ...]:
    """Each keeps only whether it starts and ends at this time."""
    return tuple(
        replace(span, start=Beats(-(span.start != time)), end=Beats(int(span.end != time)))
        for span in spans
    )


def _note(drawn: DrawnNote, after_graces: int, context: NoteContext) -> Fragment:
    duration = max(1, round(context.divisions * drawn.length)) if drawn.length else 0
    kit = Kit(context.drum_part) if context.drum_part else None
    notes = ElementExporter().write_note(
        make_note(drawn, after_graces, kit), duration, context.voice
    )
    add_details(notes, drawn, context.staff, is_tablature=context.is_tablature)
    return Fragment(text_of(notes), duration, tuple(losses_of(drawn, is_drums=kit is not None)))


def with_lyrics(notes: str, lyrics: list[LyricElement]) -> str:
    """They go last in the first <note>."""
    sung = (
        _fragments[_lyric, each.number, each.text, each.syllabic, each.extend] for each in lyrics
    )
    return notes.replace(_NOTE_END, "".join(each.text for each in sung) + _NOTE_END, 1)


def _lyric(number: int, text: str, syllabic: str, extend: str) -> Fragment:
    made = Element("lyric", number=str(number))
    if text:
        add_text(made, "syllabic", syllabic)
        add_text(made, "text", text)
    if extend:
        SubElement(made, "extend", type=extend)
    return Fragment(text_of([made], _IN_MEASURE + 1))


def backup(duration: int) -> str:
    return _fragments[_backup, duration].text


def _backup(duration: int) -> Fragment:
    made = Element("backup")
    add_text(made, "duration", duration)
    return Fragment(text_of([made]))


def direction(sign: Event, ahead: int, staff: int, octaves: int) -> str:
    """It stands `ahead` divisions after the last note. `octaves` is of the last octave line."""
    return _fragments[_direction, replace(sign, time=ZERO), ahead, staff, octaves].text


def _direction(sign: Event, ahead: int, staff: int, octaves: int) -> Fragment:
    out = ElementExporter()
    made = make_sign(sign)
    out.direction(sign if made is None else made, ahead, octaves)
    if staff:
        addStaffTags(out.xmlRoot, staff, ["direction", "harmony"])
    return Fragment(text_of(out.xmlRoot))


def attribute(sign: Event) -> Element:
    """A key, meter, clef or number of staff lines, which the caller may change."""
    return deepcopy(_attribute(replace(sign, time=ZERO)))


@lru_cache(maxsize=256)
def _attribute(sign: Event) -> Element:
    return ElementExporter().attribute(make_sign(sign))


def opening_line(starts_repeat: bool, style: BarStyle | None, ending: EndingEdge | None) -> str:
    return _fragments[_opening_line, starts_repeat, style, ending].text


def _opening_line(
    starts_repeat: bool, style: BarStyle | None, ending: EndingEdge | None
) -> Fragment:
    measure = stream.Measure()
    measure.leftBarline = bar_lines.opening_line(starts_repeat, style)
    out = _exporter(measure, ending)
    out.setLeftBarline()
    return Fragment(text_of(out.xmlRoot))


def closing_line(
    times: int | None, style: BarStyle, fermatas: Marks, ending: EndingEdge | None
) -> str:
    return _fragments[_closing_line, times, style, fermatas, ending].text


def _closing_line(
    times: int | None, style: BarStyle, fermatas: Marks, ending: EndingEdge | None
) -> Fragment:
    measure = stream.Measure()
    measure.rightBarline = bar_lines.closing_line(times, style, fermatas)
    out = _exporter(measure, ending)
    out.setRightBarline()
    return Fragment(text_of(out.xmlRoot))


def _exporter(measure: stream.Measure, ending: EndingEdge | None) -> ElementExporter:
    """music21 looks whether the measure is the first or the last under its bracket."""
    out = ElementExporter(measure)
    if ending:
        before = [] if ending.starts else [stream.Measure()]
        after = [] if ending.stops else [stream.Measure()]
        out.rbSpanners = [ending.bracket.over([*before, measure, *after])]
    return out
