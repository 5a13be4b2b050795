"""music21's writer of the things in a bar, with what it leaves out put in."""
# ruff: noqa: N802, N803

from fractions import Fraction
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from music21 import (
    bar,
    base,
    clef,
    duration,
    dynamics,
    expressions,
    harmony,
    key,
    layout,
    note,
    repeat,
    spanner,
    stream,
    tempo,
)
from music21.musicxml import m21ToXml

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer.heading import add_text
from notewright.formats.musicxml.writer.marks import Snap
from notewright.formats.musicxml.writer.notes import ExtendedLyric
from notewright.model.events import Event, TextRun
from notewright.model.notation import OctaveLine
from notewright.model.playing import Accents
from notewright.page import Spanner, SpannerKind, SpannerStart, SpannerStop
from notewright.route.jumps import LANDINGS

_NO_SPANNERS = spanner.SpannerBundle()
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

    def __init__(self, measure: stream.Measure, divisions: int, endings: list[Any]) -> None:
        super().__init__(measure)
        self.currentDivisions = divisions
        self.rbSpanners = endings
        self.objectSpannerBundle = _NO_SPANNERS
        self._position = 0  # in divisions
        self._ahead = 0  # how far the sign being written lies past that
        self.octaves = 0  # of the staff's last octave line
        self.xmlRoot.set("number", measure.measureNumberWithSuffix())
        if measure.showNumber is stream.enums.ShowNumber.NEVER:
            self.xmlRoot.set("implicit", "yes")

    def begin_voice(self, voice: int | str) -> None:
        if self._position:
            add_text(SubElement(self.xmlRoot, "backup"), "duration", self._position)
        self._position, self.currentVoiceId = 0, voice

    def write_note(self, found: Any) -> list[Element]:
        """The result has a <note> for each head."""
        first = len(self.xmlRoot)
        if isinstance(found, note.Note):
            self.noteToXml(found)
        elif isinstance(found, note.Rest):
            self.restToXml(found)
        elif isinstance(found, note.Unpitched):
            self.unpitchedToXml(found)
        else:
            self.chordToXml(found)
        if not found.duration.isGrace:
            self._position += self._count(found.duration)
        return self.xmlRoot[first:]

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

    def direction(self, found: base.Music21Object | Event, offset: float | Fraction) -> None:
        self._ahead = round(offset * self.currentDivisions) - self._position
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
            case OctaveLine(_, octaves):
                self._octave_line(octaves)
            case Accents(_, level):  # one level for all beats: a dynamic that is not printed
                percent = f"{100 * max(level, 0) / signs.FORTE:.2f}"
                self.setOffsetOptional(None, SubElement(self.xmlRoot, "sound", dynamics=percent))

    def _span(self, span: Spanner, *, is_start: bool) -> None:
        tag, start = _LINES[span.kind]
        sign = Element(tag, type=start if is_start else "stop", number=str(span.number))
        if span.kind is SpannerKind.PEDAL:
            sign.attrib |= {"line": "no", "sign": "yes"}
        self._direction(sign, None, "above" if span.above else "below")

    def _octave_line(self, octaves: int) -> None:
        """Its type is the way that the notes are moved on the staff."""
        drawn = self.octaves = octaves or self.octaves
        kind = "stop" if not octaves else "down" if octaves > 0 else "up"
        sign = Element("octave-shift", type=kind, size=str(7 * abs(drawn) + 1))
        self._direction(sign, None, "above" if drawn > 0 else "below")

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

    def _count(self, length: duration.Duration) -> int:
        return max(1, int(round(self.currentDivisions * length.quarterLength, 0)))

    def durationXml(self, dur: duration.Duration) -> Element:
        made = Element("duration")
        made.text = str(self._count(dur))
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

    def lyricToXml(self, ly: note.Lyric) -> Element:
        made = Element("lyric", number=str(ly.number))
        if ly.text:
            add_text(made, "syllabic", ly.syllabic)
            add_text(made, "text", ly.text)
        if isinstance(ly, ExtendedLyric) and ly.extend:
            SubElement(made, "extend", type=ly.extend)
        return made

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
