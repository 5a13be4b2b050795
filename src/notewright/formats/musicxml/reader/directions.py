"""What a <direction> or a <sound> asks for: words, tempo, dynamics, hairpins and jumps."""

import re
from xml.etree.ElementTree import Element

from msgspec.structs import replace
from music21 import tempo
from music21.musicxml import xmlObjects
from music21.musicxml.xmlToM21 import MeasureParser

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.document import text_of
from notewright.formats.musicxml.reader.attributes import whole_number
from notewright.formats.musicxml.reader.notes import beats, dynamic
from notewright.formats.musicxml.reader.parsed_part import EVERY_STAFF, ParsedPart, ParsedSign
from notewright.model.beats import Beats
from notewright.model.events import Tempo
from notewright.model.marks import Mark
from notewright.model.notation import Annotation, PartLabel, Placement
from notewright.model.playing import Instrument
from notewright.route.jumps import LANDINGS

_JUMP_OF_WORDS = {re.sub(r"\W", "", mark.lower()): mark for mark in signs.JUMPS}
_JUMP_OF_SOUND = {name: mark for mark, (name, _) in reversed(signs.JUMPS.items())}
_HAIRPINS = {
    "crescendo": (Mark.CRESCENDO_START, Mark.CRESCENDO_END),
    "diminuendo": (Mark.DIMINUENDO_START, Mark.DIMINUENDO_END),
}
_PEDALLING = {
    "start": (Mark.PEDAL_DOWN,),
    "stop": (Mark.PEDAL_UP,),
    "change": (Mark.PEDAL_UP, Mark.PEDAL_DOWN),
}
_FASTEST = 1_000_000  # quarter notes a minute


class DirectionReader:
    """Reads one part, whose hairpins run from bar to bar, into that part's last bar."""

    def __init__(self, part: ParsedPart) -> None:
        self.part = part
        self._hairpin_ends: dict[str, Mark] = {}  # by number

    def read(self, tag: Element, time: Beats, staff: int, parser: MeasureParser) -> None:
        bar = self.part.bars[-1]
        sound = tag if tag.tag == "sound" else tag.find("sound")
        asked = {} if sound is None else sound.attrib
        words = "".join(part.text or "" for part in tag.iterfind("direction-type/words")).strip()
        if speed := self._tempo(tag, asked.get("tempo"), time, parser):
            bar.events.append((staff, replace(speed, words=words)))
            words = ""
        if sound is not None and (program := text_of(sound, "midi-instrument/midi-program")):
            change = Instrument(time, whole_number(program, 1, 128) - 1)
            bar.events.append((EVERY_STAFF, change))
        jump = _jump_in(words)
        if words and not jump:
            placement = Placement.BELOW if tag.get("placement") == "below" else Placement.ABOVE
            bar.events.append((staff, Annotation(time, words, placement)))
        for sign in tag.iterfind("direction-type/*"):
            if sign.tag in ("segno", "coda"):
                jump = jump or (Mark.TO_CODA if "tocoda" in asked else Mark(sign.tag))
            elif sign.tag not in ("words", "metronome"):
                self._sign(sign, time, staff)
        sounded = (mark for name, mark in _JUMP_OF_SOUND.items() if asked.get(name, "no") != "no")
        jump = jump or next(sounded, None)
        if jump and jump in LANDINGS:
            bar.signs.append(ParsedSign(time, staff, jump))
        elif jump:
            bar.closing_marks.append(jump)

    def _sign(self, tag: Element, time: Beats, staff: int) -> None:
        bar = self.part.bars[-1]
        kind, number = tag.get("type", ""), tag.get("number", "1")
        match tag.tag:
            case "rehearsal":
                bar.events.append((staff, PartLabel(time, text_of(tag))))
            case "dynamics":
                for name in tag:
                    self._dynamic(name, time, staff)
            case "pedal":
                bar.signs += [ParsedSign(time, staff, mark) for mark in _PEDALLING.get(kind, ())]
            case "wedge" if kind in _HAIRPINS:
                start, self._hairpin_ends[number] = _HAIRPINS[kind]
                bar.signs.append(ParsedSign(time, staff, start))
            case "wedge":
                if kind == "stop" and number in self._hairpin_ends:
                    bar.signs.append(ParsedSign(time, staff, self._hairpin_ends.pop(number)))
            case _:
                self.part.skipped.add(f"<{tag.tag}>")

    def _dynamic(self, tag: Element, time: Beats, staff: int) -> None:
        bar, text = self.part.bars[-1], text_of(tag)
        if tag.tag != "other-dynamics" or text in xmlObjects.DYNAMIC_MARKS:
            bar.signs.append(ParsedSign(time, staff, dynamic(tag)))
        elif not text.isprintable():
            self.part.skipped.add("dynamics in the signs of a music font")
        elif text:
            bar.events.append((staff, Annotation(time, text, Placement.BELOW)))

    def _tempo(
        self, tag: Element, sounding: str | None, time: Beats, parser: MeasureParser
    ) -> Tempo | None:
        bpm = beat = None
        if (metronome := tag.find("direction-type/metronome")) is not None:
            mark = parser.xmlToTempoIndication(metronome)
            if isinstance(mark, tempo.MetronomeMark) and mark.number:
                beat = beats(mark.referent.quarterLength)
                bpm = beat * beats(mark.number)
            else:
                self.part.skipped.add("metronome marks with no plain number")
        if sounding and float(sounding):
            bpm = beats(float(sounding))
        if bpm is None:
            is_heading = tag.get("directive") == "yes" and tag.find("*/words") is not None
            return Tempo(time, None) if is_heading else None
        if not 0 < bpm <= _FASTEST:
            self.part.skipped.add("impossible tempos")
            return None
        return Tempo(time, bpm, beat=beat)


def _jump_in(words: str) -> Mark | None:
    letters = re.sub(r"\W", "", words.lower())
    return _JUMP_OF_WORDS.get(letters.replace("dacapo", "dc").replace("dalsegno", "ds"))
