"""music21's writer of the things in a bar, with what it leaves out put in."""
# ruff: noqa: N802, N803

from typing import Any
from xml.etree.ElementTree import Element, SubElement

from music21 import (
    bar,
    base,
    chord,
    clef,
    duration,
    dynamics,
    expressions,
    harmony,
    key,
    layout,
    note,
    repeat,
    stream,
    tempo,
)
from music21.musicxml import m21ToXml

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer.heading import add_text
from notewright.formats.musicxml.writer.marks import Snap
from notewright.model.events import Event, TextRun
from notewright.model.notation import OctaveLine
from notewright.model.playing import Accents
from notewright.page import Spanner, SpannerKind, SpannerStart, SpannerStop
from notewright.route.jumps import LANDINGS

_NO_MEASURE = stream.Measure()
# Each line's tag, and the type of its start.
_LINES = {
    SpannerKind.CRESCENDO: ("wedge", "crescendo"),
    SpannerKind.DIMINUENDO: ("wedge", "diminuendo"),
    SpannerKind.PEDAL: ("pedal", "start"),
    SpannerKind.DASHES: ("dashes", "start"),
}


def _words(runs: tuple[TextRun, ...]) -> list[Element]:
    """A style holds until another is named."""
    made, before = [], TextRun("")
    for run in runs:
        made.append(words := Element("words"))
        words.text = run.text
        if run.italic or before.italic:
            words.set("font-style", "italic" if run.italic else "normal")
        if run.bold or before.bold:
            words.set("font-weight", "bold" if run.bold else "normal")
        before = run
    return made


class ElementExporter(m21ToXml.MeasureExporter):
    """The names of the overridden methods and their arguments are music21's."""

    def __init__(self, measure: stream.Measure = _NO_MEASURE) -> None:
        super().__init__(measure)
        self._duration = 0  # of the note being written, in divisions
        self._ahead = 0  # how far the sign being written lies past the last note

    def write_note(self, found: Any, duration: int, voice: int) -> list[Element]:
        """The result has a <note> for each head."""
        self._duration, self.currentVoiceId = duration, voice
        if isinstance(found, note.Rest):
            return [self.restToXml(found)]
        if isinstance(found, chord.ChordBase):  # `chordToXml` would make a copy, and not use it
            return [self._head(head, index, found) for index, head in enumerate(found.notes)]
        return [self._head(found, 0, None)]

    def _head(self, head: Any, index: int, parent: chord.ChordBase | None) -> Element:
        write = self.unpitchedToXml if isinstance(head, note.Unpitched) else self.noteToXml
        made: Element = write(head, index, parent)
        return made

    def attribute(self, found: Any) -> Element:
        made: Element
        if isinstance(found, key.KeySignature):
            made = self._key(found)
        elif isinstance(found, clef.Clef):
            made = self.clefToXml(found)
        elif isinstance(found, layout.StaffLayout):
            made = self.staffLayoutToXmlStaffDetails(found)
            for line, string in enumerate(reversed(found.editorial.strings), 1):
                tuning = SubElement(made, "staff-tuning", line=str(line))
                add_text(tuning, "tuning-step", string.name.letter)
                add_text(tuning, "tuning-alter", string.name.alter)
                add_text(tuning, "tuning-octave", min(max(string.octave, 0), 9))
        else:
            made = self.timeSignatureToXml(found)
        return made

    def direction(self, found: base.Music21Object | Event, ahead: int, octaves: int) -> None:
        """`octaves` is of the last octave line."""
        self._ahead = ahead
        match found:
            case harmony.NoChord():
                self.noChordToXml(found)
            case harmony.ChordSymbol():
                self._chord_symbol(found)
            case dynamics.Dynamic():
                made = self.dynamicToXml(found)
                made[:] = [each for each in made if each.tag != "sound"]  # the reader knows best
            case repeat.RepeatExpression() if not found.style.hideObjectOnPrint:
                self._jump(found)
            case tempo.TempoIndication():
                self._tempo(found)
            case expressions.RehearsalMark():
                self._direction(Element("rehearsal"), str(found.content))
            case expressions.TextExpression():
                made = self._direction(Element("words"), None, found.placement or "above")
                made[0][:] = _words(found.editorial.runs)
                if found.editorial.mark:
                    SubElement(made, "sound", dict([signs.JUMPS[found.editorial.mark]]))
            case SpannerStart(_, span) | SpannerStop(_, span):
                self._span(span, is_start=isinstance(found, SpannerStart))
            case OctaveLine():
                self._octave_line(octaves, is_start=bool(found.octaves))
            case Accents(_, level):  # one level for all beats: a dynamic that is not printed
                percent = f"{100 * max(level, 0) / signs.FORTE:.2f}"
                self.setOffsetOptional(None, SubElement(self.xmlRoot, "sound", dynamics=percent))

    def _span(self, span: Spanner, *, is_start: bool) -> None:
        tag, start = _LINES[span.kind]
        sign = Element(tag, type=start if is_start else "stop", number=str(span.number))
        if span.kind is SpannerKind.PEDAL:
            sign.attrib |= {"line": "no", "sign": "yes"}
        self._direction(sign, None, "above" if span.above else "below")

    def _octave_line(self, octaves: int, *, is_start: bool) -> None:
        """Its type is the way that the notes are moved on the staff."""
        kind = "stop" if not is_start else "down" if octaves > 0 else "up"
        sign = Element("octave-shift", type=kind, size=str(7 * abs(octaves) + 1))
        self._direction(sign, None, "above" if octaves > 0 else "below")

    def _direction(self, sign: Element, text: str | None = None, side: str = "above") -> Element:
        sign.text = text
        made: Element = self.placeInDirection(sign)
        made.set("placement", side)
        self.setOffsetOptional(None, made)
        self.xmlRoot.append(made)
        return made

    def _jump(self, found: repeat.RepeatExpression) -> None:
        mark = found.editorial.mark
        if mark in LANDINGS:
            made = self._direction(Element(mark.value))
        else:
            made = self._direction(Element("words"), mark.value)
        SubElement(made, "sound", dict([signs.JUMPS[mark]]))

    def _tempo(self, found: Any) -> None:
        """Words and metronome mark go in one direction, so that they stand side by side."""
        words = _words(found.editorial.runs)
        if isinstance(found, tempo.TempoText):
            made = self._direction(Element("words"))
            made.set("directive", "yes")
            made[0][:] = words
            return
        made = self.tempoIndicationToXml(found)
        del self.xmlRoot[list(self.xmlRoot).index(made) + 1 :]
        made.set("placement", "above")
        if found.editorial.figure:
            made.findall(".//per-minute")[0].text = found.editorial.figure
        if not found.textImplicit and found.text:
            if made[0][0].tag == "metronome":
                made.insert(0, Element("direction-type"))
            words[-1].text = f"{words[-1].text} "
            made[0][:] = words
        made[:] = [each for each in made if each.tag != "sound"]
        SubElement(made, "sound", tempo=f"{found.editorial.bpm:f}".rstrip("0").rstrip("."))

    def _chord_symbol(self, found: harmony.ChordSymbol) -> None:
        """The kind's text is all that is printed, and the bass says what the inversion is."""
        made = self.chordSymbolToXml(found)
        if isinstance(made, Element):
            made[:] = [each for each in made if each.tag != "inversion"]
            for degree in made.iterfind("degree"):
                degree.set("print-object", "no")

    def _key(self, found: key.KeySignature) -> Element:
        made: Element = self.keySignatureToXml(found)
        self.setPrintObject(made, found)
        if found.isNonTraditional:
            for index, sign in reversed(list(enumerate(found.alteredPitches, 1))):
                made.insert(
                    2 * index, self.accidentalToMx(sign.accidental, elName="key-accidental")
                )
        return made

    def durationXml(self, dur: duration.Duration) -> Element:
        made = Element("duration")
        made.text = str(self._duration)
        return made

    def setOffsetOptional(self, m21Obj: Any, mxObj: Any = None, *, setSound: bool = True) -> None:
        if self._ahead:
            add_text(mxObj, "offset", self._ahead, sound="yes")

    def setNoteInstrument(self, n: note.NotRest, mxNote: Element, chordParent: Any) -> None:
        if isinstance(n, note.Unpitched) and n.storedInstrument is not None:
            SubElement(mxNote, "instrument", id=str(n.storedInstrument.instrumentId))

    def articulationToXmlTechnical(self, articulationMark: Any) -> Element:
        made: Element = super().articulationToXmlTechnical(articulationMark)
        return Element("snap-pizzicato") if isinstance(articulationMark, Snap) else made

    def setBarline(self, barline: Any, position: str) -> Element:
        made: Element = super().setBarline(barline, position)  # type: ignore[no-untyped-call]
        if (start := made.find("ending[@type='start']")) is not None:
            start.text = self.rbSpanners[0].overrideDisplay
        if isinstance(barline, bar.Repeat):
            made.insert(0, Element("bar-style"))
            made[0].text = "heavy-light" if position == "left" else "light-heavy"
        elif (ending := made.find("ending[@type='stop']")) is not None:
            ending.set("type", "discontinue")  # a last ending's bracket stays open
        if barline is None:
            made.insert(0, Element("bar-style"))
            made[0].text = "regular"
        elif barline.pause is not None:
            made.insert(1, Element("fermata", type=barline.pause.type))
        return made
