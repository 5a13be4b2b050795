"""Write a page's bars with music21's exporter, one bar of a part at a time.

music21's exporter of whole scores searches every spanner at every note, counts time in a fixed
10,080ths of a beat, and drops a lower staff's keys and clefs when it joins two. So the order of
things is set here, and music21 writes each of them.
"""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from operator import itemgetter
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from music21 import base, clef, harmony, key, layout, meter, note, stream
from music21.musicxml.partStaffExporter import addStaffTags

from notewright.formats.musicxml.writer import attributes
from notewright.formats.musicxml.writer.details import add_details
from notewright.formats.musicxml.writer.elements import ElementExporter
from notewright.formats.musicxml.writer.heading import add_text, heading
from notewright.formats.musicxml.writer.measures import MOST_VOICES, BuiltStaff
from notewright.formats.musicxml.writer.notes import plain
from notewright.formats.musicxml.writer.parts import BuiltPart
from notewright.model.events import Event
from notewright.model.notation import Clef, OctaveLine
from notewright.model.playing import Accents
from notewright.page import Bar, Dynamic, Page, SpannerStop

Sign = base.Music21Object | Event
Timed = tuple[float | Fraction, Sign]

_MOST_DIVISIONS = 1_000_000  # of a beat; other programs count them in 32 bits
_USUAL_DIVISIONS = 16_383  # the most that MusicXML advises, for MIDI's sake
_ATTRIBUTES = (key.KeySignature, meter.TimeSignatureBase, clef.Clef, layout.StaffLayout)
_ATTRIBUTE_ORDER = (
    "divisions",
    "key",
    "time",
    "staves",
    "clef",
    "staff-details",
    "transpose",
    "measure-style",
)


def export(page: Page, parts: list[BuiltPart]) -> Element:
    root = Element("score-partwise", version="4.0")
    root.extend(heading(page, parts))
    staves = [staff for part in parts for staff in part.staves]
    needed = [_divisions(staves, index, bar) for index, bar in enumerate(page.bars)]
    common = 1
    for each in needed:
        common = min(lcm(common, each), _MOST_DIVISIONS)
    divisions = [common] * len(needed) if common <= _USUAL_DIVISIONS else needed
    for part in parts:
        writer = _PartWriter(part)
        made = SubElement(root, "part", id=part.id)
        # Given an iterator, ElementTree would turn a Ctrl-C into a TypeError.
        made.extend(list(map(writer.measure, range(len(page.bars)), page.bars, divisions)))
    return root


def _divisions(staves: list[BuiltStaff], index: int, bar: Bar) -> int:
    times = set()
    for staff in staves:
        for offset, found in _bar_contents(staff, index, bar):
            times.add(offset)
            for _, each in _contents(found) if isinstance(found, stream.Voice) else [(0, found)]:
                if isinstance(each, note.GeneralNote):
                    times.add(each.duration.quarterLength)
    return min(lcm(*(Fraction(time).denominator for time in times)), _MOST_DIVISIONS)


def _contents(container: stream.Stream[base.Music21Object]) -> list[Timed]:
    return [(container.elementOffset(each), each) for each in container.elements]


def _bar_contents(staff: BuiltStaff, index: int, bar: Bar) -> list[Timed]:
    """The ends of lines come from the page, as music21 could set them only by notes."""
    ours, contents = staff.ours.measures[index], _contents(staff.measures[index])
    ends = [*(sign for sign in ours.signs if type(sign) is OctaveLine), *ours.directions]
    stops = [e for e in ends if type(e) is SpannerStop or (type(e) is OctaveLine and not e.octaves)]
    starts: list[Event] = [e for e in ends if e not in stops and type(e) is not Dynamic]
    starts += [sign for sign in ours.signs if type(sign) is Accents and sign.first == sign.weak]
    if not (stops or starts):
        return contents
    timed = [[(plain(end.time - bar.start), end) for end in each] for each in (stops, starts)]
    return sorted([*timed[0], *contents, *timed[1]], key=itemgetter(0))


def _is_note(found: object) -> bool:
    return isinstance(found, note.GeneralNote) and not isinstance(found, harmony.Harmony)


class _PartWriter:
    def __init__(self, part: BuiltPart) -> None:
        self._part = part
        self._divisions = 0
        self._transpositions = deque(sorted(part.ours.transpositions))
        self._programs = deque(sorted(change for change in part.ours.programs if change[0]))
        self._endings = {
            id(measure): [bracket]
            for bracket in part.staves[0].spanners
            for measure in (bracket.getFirst(), bracket.getLast())
        }
        self._tablatures = [
            any(type(sign) is Clef and sign.strings for m in s.ours.measures for sign in m.signs)
            for s in part.staves
        ]
        self._octaves = [0] * len(part.staves)  # of each staff's last octave line

    def measure(self, index: int, bar: Bar, divisions: int) -> Element:
        top = self._part.staves[0].measures[index]
        contents = [_bar_contents(staff, index, bar) for staff in self._part.staves]
        out = ElementExporter(top, divisions, self._endings.get(id(top), []))
        if bar.new_line:
            SubElement(out.xmlRoot, "print", {"new-system": "yes"})
        out.setLeftBarline()
        self._opening_attributes(out, contents, bar, index)
        self._change_program(out, bar)
        for place, its_contents in enumerate(contents):
            start = len(out.xmlRoot)
            out.octaves = self._octaves[place]
            self._staff(out, place, its_contents)
            self._octaves[place] = out.octaves
            if len(contents) > 1:
                written = Element("measure")
                written.extend(out.xmlRoot[start:])
                addStaffTags(written, place + 1, ["direction", "harmony"])
        out.setRightBarline()
        return out.xmlRoot

    def _opening_attributes(
        self, out: ElementExporter, contents: list[list[Timed]], bar: Bar, index: int
    ) -> None:
        made = Element("attributes")
        if out.currentDivisions != self._divisions:
            self._divisions = out.currentDivisions
            add_text(made, "divisions", self._divisions)
        if not index and len(contents) > 1:
            add_text(made, "staves", len(contents))
        keys = []
        for place, its_contents in enumerate(contents):
            for offset, found in its_contents:
                if offset or not isinstance(found, _ATTRIBUTES):
                    continue
                if not (place and isinstance(found, meter.TimeSignatureBase)):
                    made.append(self._attribute(out, found, place))
                if isinstance(found, key.KeySignature):
                    keys.append(made[-1])
        if len(keys) == len(contents) > 1 and len({b"".join(map(tostring, k)) for k in keys}) == 1:
            del keys[0].attrib["number"]
            made[:] = [each for each in made if each not in keys[1:]]
        semitones = None
        while self._transpositions and self._transpositions[0][0] < bar.end:
            semitones = self._transpositions.popleft()[1]
        if semitones is not None:
            made.append(out.intervalToXmlTranspose(attributes.transposition(semitones)))
        if bar.rests_for > 1:
            add_text(SubElement(made, "measure-style"), "multiple-rest", bar.rests_for)
        made.extend(list(self._bar_repeats(index)))
        if len(made):
            made[:] = sorted(made, key=lambda each: _ATTRIBUTE_ORDER.index(each.tag))
            out.xmlRoot.append(made)

    def _bar_repeats(self, index: int) -> Iterator[Element]:
        for number, staff in enumerate(self._part.staves, 1):
            bars = staff.ours.measures[index].repeats_bars
            if bars != (staff.ours.measures[index - 1].repeats_bars if index else 0):
                style = Element("measure-style", number=str(number))
                add_text(style, "measure-repeat", bars or "", type="start" if bars else "stop")
                yield style

    def _attribute(self, out: ElementExporter, found: object, place: int) -> Element:
        made = out.attribute(found)
        if len(self._part.staves) > 1 and made.tag != "time":
            made.set("number", str(place + 1))
        return made

    def _change_program(self, out: ElementExporter, bar: Bar) -> None:
        while self._programs and self._programs[0][0] < bar.end:
            time, program = self._programs.popleft()
            if not self._part.kit:
                sound = SubElement(out.xmlRoot, "sound")
                midi = SubElement(sound, "midi-instrument", id=f"{self._part.id}-I1")
                add_text(midi, "midi-program", program + 1)
                if offset := round((time - bar.start) * self._divisions):
                    add_text(sound, "offset", offset)

    def _staff(self, out: ElementExporter, place: int, contents: list[Timed]) -> None:
        """The first voice takes the staff's other signs along with it."""
        voices: dict[int | str, list[tuple[float | Fraction, Any]]] = {}
        waiting: deque[Timed] = deque()
        for offset, found in contents:
            if isinstance(found, stream.Voice):
                voices[found.id] = _contents(found)
            elif _is_note(found):
                voices.setdefault(MOST_VOICES * place + 1, []).append((offset, found))
            elif offset or not isinstance(found, _ATTRIBUTES):
                waiting.append((offset, found))
        for voice, notes in voices.items():
            out.begin_voice(voice)
            for offset, found in notes:
                while waiting and waiting[0][0] <= offset:
                    self._sign(out, place, *waiting.popleft())
                end = offset + found.duration.quarterLength
                while (
                    waiting
                    and waiting[0][0] < end - 1e-9
                    and not isinstance(waiting[0][1], _ATTRIBUTES)
                ):
                    self._sign(out, place, *waiting.popleft())
                self._note(out, place, found)
            while waiting:
                self._sign(out, place, *waiting.popleft())

    def _sign(
        self, out: ElementExporter, place: int, offset: float | Fraction, found: Sign
    ) -> None:
        if isinstance(found, _ATTRIBUTES):
            SubElement(out.xmlRoot, "attributes").append(self._attribute(out, found, place))
        else:
            out.direction(found, offset)

    def _note(self, out: ElementExporter, place: int, found: base.Music21Object) -> None:
        staves = self._part.staves
        number = place + 1 if len(staves) > 1 else 0
        drawn = staves[place].notes[id(found)][1]
        add_details(out.write_note(found), drawn, number, is_tablature=self._tablatures[place])
