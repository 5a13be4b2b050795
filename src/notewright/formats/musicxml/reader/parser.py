"""Run music21's bar parser over a part, and collect what it finds.

music21's own importer keeps every slur of a part in one list that it searches at each note, and
copies a whole part for each staff. Taking its findings bar by bar keeps the work linear.
"""
# ruff: noqa: N802, N803, N815

import re
from xml.etree.ElementTree import Element

from msgspec.structs import replace
from music21 import clef, key, note, pitch
from music21.musicxml import xmlObjects, xmlToM21

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.document import Document, text_of
from notewright.formats.musicxml.reader import attributes
from notewright.formats.musicxml.reader.attributes import whole_number
from notewright.formats.musicxml.reader.directions import DirectionReader
from notewright.formats.musicxml.reader.notes import NoteReader, beats, fermata
from notewright.formats.musicxml.reader.parsed_part import EVERY_STAFF, ParsedBar, ParsedPart
from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, MeterChange
from notewright.model.notation import BarStyle, Clef, ClefSign, Transposition

_BAR_STYLES = {name: style for style, name in signs.BAR_STYLES.items()} | {
    "dashed": BarStyle.DOTTED,
    "heavy": BarStyle.FINAL,
    "heavy-heavy": BarStyle.FINAL,
}
_MOST_STAVES = 64
_MOST_PASSES = 999


def read_bars(
    part: ParsedPart, measures: list[Element], document: Document, report: Report
) -> None:
    limits.BARS.check(len(measures), report)
    context = xmlToM21.PartParser()  # carries the divisions and open tuplets from bar to bar
    notes, directions = NoteReader(part), DirectionReader(part)
    for measure in measures:
        part.bars.append(ParsedBar(meter_length=part.bars[-1].meter_length if part.bars else None))
        parser = _BarParser(measure, context, notes, directions)
        try:
            parser.parse()
        except Exception as error:  # music21 meets bad values with exceptions of every kind
            tag = parser.mxMeasureElements[parser.parseIndex]
            reason = "a value is missing or wrong"
            if isinstance(error, ValueError) or type(error).__module__.startswith("music21"):
                reason = str(error)[:200]
            message = f"this <{tag.tag}> in bar {measure.get('number')} cannot be read: {reason}"
            raise report.failure("musicxml-value", message, document.places.get(tag)) from error
        limits.LENGTH.check(part.bars[-1].reach, report, document.places.get(measure))


class _BarParser(xmlToM21.MeasureParser):
    """The names of the overridden methods and their arguments are music21's."""

    def __init__(
        self,
        measure: Element,
        context: xmlToM21.PartParser,
        notes: NoteReader,
        directions: DirectionReader,
    ) -> None:
        super().__init__(measure, context)
        self.mxMeasureElements = list(measure)
        self._notes, self._directions = notes, directions
        self._part, self._bar = notes.part, notes.part.bars[-1]
        # Our times by music21's. They differ where a file has rounded its durations.
        self._exact: dict[Beats, Beats] = {}

    def parse(self) -> None:
        for index, tag in enumerate(self.mxMeasureElements):
            self.parseIndex = index
            if tag.tag == "print":
                self._bar.new_line |= "yes" in (tag.get("new-system"), tag.get("new-page"))
            elif method := self.musicDataMethods.get(tag.tag):
                getattr(self, method)(tag)
            elif tag.tag == "figured-bass":
                self._part.skipped.add("<figured-bass>")
            if tag.tag == "forward":
                self._bar.spaced_to = max(self._bar.spaced_to, self._now())

    def insertInMeasureOrVoice(self, mxElement: Element, el: note.GeneralNote) -> None:
        tags = self.mxNoteList or [mxElement]
        entry = self._notes.entry(el, tags, self._now(), self._staff(tags[0]) or 1)
        if not entry.is_grace:
            end = entry.event.time + entry.event.length
            self._exact[beats(self.offsetMeasureNote + el.quarterLength)] = end
            if not entry.fills_bar:
                self._bar.length = max(self._bar.length, end)
        if entry.event.length or entry.fills_bar:
            self._bar.entries.append(entry)
        elif el.isNote or el.isChord:
            self._part.skipped.add("notes of no length")

    def xmlToPitch(self, mxNote: Element, inputM21: pitch.Pitch | None = None) -> pitch.Pitch:
        """music21 refuses an <alter> that is no multiple of a quarter tone."""
        found = inputM21 or pitch.Pitch()
        if not (text_of(mxNote, "pitch/step") and text_of(mxNote, "pitch/octave")):
            raise ValueError("it needs a <pitch> with a <step> and an <octave>")
        try:
            super().xmlToPitch(mxNote, found)  # type: ignore[no-untyped-call]
        except xmlObjects.MusicXMLImportException:
            found.accidental = pitch.Accidental()
            found.accidental.setAttributeIndependently("alter", float(text_of(mxNote, "*/alter")))
        return found

    def xmlNotations(self, mxNotations: Element, n: note.GeneralNote) -> None:
        """Left to NoteReader, which keeps the names of marks that music21 lacks."""

    def xmlDirection(self, mxDirection: Element) -> None:
        staff = self._staff(mxDirection) or 1
        self._directions.read(mxDirection, self._now(mxDirection), staff, self)

    xmlSound = xmlDirection  # type: ignore[assignment]

    def xmlHarmony(self, mxHarmony: Element) -> None:
        if symbol := attributes.chord_symbol_of(mxHarmony, self._now(mxHarmony)):
            self._bar.events.append((self._staff(mxHarmony) or 1, symbol))
        else:
            self._part.skipped.add("Roman numerals")
        if mxHarmony.find("frame") is not None:
            self._part.skipped.add("chord diagrams")

    def xmlBarline(self, mxBarline: Element) -> None:
        bar, location = self._bar, mxBarline.get("location", "right")
        if location == "middle":
            self._part.skipped.add("bar lines and repeat signs within a bar")
            return
        repeat = mxBarline.find("repeat")
        if repeat is None and (style := _BAR_STYLES.get(text_of(mxBarline, "bar-style"))):
            if location == "left":
                bar.opening_style = None if style is BarStyle.SINGLE else style
            else:
                bar.style = style
        elif repeat is not None and repeat.get("direction") == "forward":
            bar.starts_repeat = True
        elif repeat is not None:
            bar.repeat_times = max(1, whole_number(repeat.get("times", "2"), 0, _MOST_PASSES))
        for ending in mxBarline.iterfind("ending"):
            if ending.get("type") == "start":
                bar.ending = _passes(ending.get("number", "")) or _passes(text_of(ending)) or (1,)
            else:
                bar.stops_ending = True
        bar.closing_marks += map(fermata, mxBarline.findall("fermata")[:1])

    def parseAttributesTag(self, mxAttributes: Element) -> None:
        if divisions := text_of(mxAttributes, "divisions"):
            if not float(divisions) > 0:
                raise ValueError("<divisions> must be above zero")
            self.divisions = self.parent.lastDivisions = float(divisions)  # type: ignore[assignment]
        if staves := text_of(mxAttributes, "staves"):
            self._part.staves = max(self._part.staves, whole_number(staves, 0, _MOST_STAVES))
        lines = {
            self._staff(details): whole_number(text_of(details, "staff-lines") or "5", 0, 99)
            for details in mxAttributes.iterfind("staff-details")
        }
        for sign in mxAttributes.iterfind("measure-style/*[@type='start']"):
            self._part.skipped.add(f"<{sign.tag}>")
        for tag in mxAttributes:
            event = self._attribute(tag)
            if isinstance(event, Clef):
                event = replace(event, staff_lines=lines.get(self._staff(tag), 5))
            if event:
                self._bar.events.append((self._staff(tag), event))

    def _attribute(self, tag: Element) -> Event | None:
        now = self._now()
        match tag.tag:
            case "key":
                whole_number(text_of(tag, "fifths") or "0", -14, 14)
                signature: key.KeySignature = self.xmlToKeySignature(tag)
                return KeyChange(now, attributes.key_of(signature, tag))
            case "time":
                meter = attributes.meter_of(tag)
                self._bar.meter_length = meter.bar_length if meter else None
                return MeterChange(now, meter)
            case "clef":
                return self._clef(self.xmlToClef(tag), self._staff(tag))
            case "transpose":
                octaves = whole_number(text_of(tag, "octave-change") or "0", -9, 9)
                semitones = whole_number(text_of(tag, "chromatic") or "0", -127, 127)
                return Transposition(now, 12 * octaves + semitones)
        return None

    def _clef(self, found: clef.Clef, staff: int) -> Clef | None:
        ours = attributes.clef_of(found, self._now())
        if ours is None:
            self._part.skipped.add("tablature")
        elif ours.sign is ClefSign.PERCUSSION:
            self._part.drum_clefs.add(staff)
        else:
            self._part.drum_clefs.discard(staff)
        return ours

    def _now(self, offset_by: Element | None = None) -> Beats:
        time = beats(self.offsetMeasureNote)
        time = self._exact.get(time, time)
        if offset_by is not None:
            time += beats(self.xmlToOffset(offset_by))
        return max(time, ZERO)

    def _staff(self, tag: Element) -> int:
        staff = whole_number(str(self.getStaffNumber(tag)), EVERY_STAFF, _MOST_STAVES)
        self._part.staves = max(self._part.staves, staff)
        return staff


def _passes(text: str) -> tuple[int, ...]:
    """The passes in "1, 2" or "1-3"."""
    passes: set[int] = set()
    for first, last in re.findall(r"(\d+)(?:\s*-\s*(\d+))?", text[:200]):
        stop = whole_number(last or first, 0, _MOST_PASSES)
        passes.update(range(max(1, int(first)), stop + 1))
    return tuple(sorted(passes))
