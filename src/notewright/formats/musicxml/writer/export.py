"""Write a page's bars with music21's exporter, one bar of a part at a time.

music21's exporter of whole scores searches every spanner at every note, counts time in a fixed
10,080ths of a beat, and drops a lower staff's keys and clefs when it joins two. So the order of
things is set here, and music21 writes each of them.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from xml.etree.ElementTree import Element, SubElement, tostring

from music21 import base, clef, dynamics, harmony, key, layout, meter, note, spanner, stream
from music21.musicxml.partStaffExporter import addStaffTags

from notewright.formats.musicxml.writer import attributes
from notewright.formats.musicxml.writer.elements import ElementExporter
from notewright.formats.musicxml.writer.heading import add_text, heading
from notewright.formats.musicxml.writer.measures import MOST_VOICES
from notewright.formats.musicxml.writer.parts import BuiltPart
from notewright.page import Bar, Page

Timed = tuple[float | Fraction, base.Music21Object]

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
    needed = [
        _divisions(staff.measures[index] for part in parts for staff in part.staves)
        for index in range(len(page.bars))
    ]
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


def _divisions(measures: Iterable[stream.Measure]) -> int:
    times = set()
    for measure in measures:
        for offset, found in _contents(measure):
            times.add(offset)
            for _, each in _contents(found) if isinstance(found, stream.Voice) else [(0, found)]:
                times.add(each.duration.quarterLength)
    return min(lcm(*(Fraction(time).denominator for time in times)), _MOST_DIVISIONS)


def _contents(container: stream.Stream[base.Music21Object]) -> list[Timed]:
    return [(container.elementOffset(each), each) for each in container.elements]


def _is_note(found: base.Music21Object) -> bool:
    return isinstance(found, note.GeneralNote) and not isinstance(found, harmony.Harmony)


def _kind(each: spanner.Spanner) -> type:
    return dynamics.DynamicWedge if isinstance(each, dynamics.DynamicWedge) else type(each)


class _PartWriter:
    def __init__(self, part: BuiltPart) -> None:
        self._part = part
        self._divisions = 0
        self._transpositions = deque(sorted(part.ours.transpositions))
        self._programs = deque(sorted(change for change in part.ours.programs if change[0]))
        self._spanners: dict[int, list[spanner.Spanner]] = defaultdict(list)  # by element's id
        self._numbers: dict[type, set[int]] = defaultdict(set)  # of open spanners, by kind
        for staff in part.staves:
            for each in staff.spanners:
                for end in {id(each.getFirst()), id(each.getLast())}:
                    self._spanners[end].append(each)

    def measure(self, index: int, bar: Bar, divisions: int) -> Element:
        measures = [staff.measures[index] for staff in self._part.staves]
        contents = [_contents(measure) for measure in measures]
        out = ElementExporter(measures[0], divisions, self._spanners.get(id(measures[0]), []))
        if bar.new_line:
            SubElement(out.xmlRoot, "print", {"new-system": "yes"})
        out.setLeftBarline()
        self._opening_attributes(out, contents, bar, is_first=index == 0)
        self._change_program(out, bar)
        for place, its_contents in enumerate(contents):
            start = len(out.xmlRoot)
            self._staff(out, place, its_contents)
            if len(measures) > 1:
                written = Element("measure")
                written.extend(out.xmlRoot[start:])
                addStaffTags(written, place + 1, ["note", "direction", "harmony"])
        out.setRightBarline()
        return out.xmlRoot

    def _opening_attributes(
        self, out: ElementExporter, contents: list[list[Timed]], bar: Bar, *, is_first: bool
    ) -> None:
        made = Element("attributes")
        if out.currentDivisions != self._divisions:
            self._divisions = out.currentDivisions
            add_text(made, "divisions", self._divisions)
        if is_first and len(contents) > 1:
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
        if len(made):
            made[:] = sorted(made, key=lambda each: _ATTRIBUTE_ORDER.index(each.tag))
            out.xmlRoot.append(made)

    def _attribute(self, out: ElementExporter, found: base.Music21Object, place: int) -> Element:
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
        voices: dict[int | str, list[Timed]] = {}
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
                self._note(out, found)
            while waiting:
                self._sign(out, place, *waiting.popleft())

    def _sign(
        self, out: ElementExporter, place: int, offset: float | Fraction, found: base.Music21Object
    ) -> None:
        if isinstance(found, _ATTRIBUTES):
            SubElement(out.xmlRoot, "attributes").append(self._attribute(out, found, place))
        else:
            out.direction(found, offset)

    def _note(self, out: ElementExporter, found: base.Music21Object) -> None:
        """Each spanner takes the lowest number that no open one of its kind has."""
        its_spanners = self._spanners.get(id(found), [])
        for each in its_spanners:
            if each.isFirst(found):
                taken = self._numbers[_kind(each)]
                each.idLocal = str(next((n for n in range(1, 16) if n not in taken), 16))
                taken.add(int(each.idLocal))
        out.write_note(found, its_spanners)
        for each in its_spanners:
            if each.isLast(found):
                self._numbers[_kind(each)].discard(int(each.idLocal or 0))
