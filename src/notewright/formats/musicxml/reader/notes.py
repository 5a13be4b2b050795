"""music21's notes and rests as ours."""

from collections.abc import Iterator
from itertools import compress
from xml.etree.ElementTree import Element

from music21 import chord, duration, note, pitch

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.document import text_of
from notewright.formats.musicxml.reader.parsed_part import ParsedNote, ParsedPart
from notewright.model import drums
from notewright.model.beats import Beats, Fraction
from notewright.model.events import DRUM_CHANNEL
from notewright.model.marks import Mark, OtherMark
from notewright.model.notation import Chord, Head, Rest, Syllable, Tuplet
from notewright.model.pitch import Pitch
from notewright.model.playing import Channel

_MARK_OF_TAG = {tag: mark for mark, tag in signs.TAGS.items()}
_MARK_OF_NAME = {mark.value: mark for mark in signs.STAND_INS}
_READ_ELSEWHERE = {"slur", "tied", "tuplet"}
_MOST_VERSES = 99
_ROUNDING = Fraction(1, 32)  # beats; programs that count in 256ths of a beat round their triplets


def beats(amount: float | Fraction) -> Beats:
    """music21 holds some exact times as floats."""
    return Beats(amount).limit_denominator(65535)


class NoteReader:
    """Reads one part, whose slurs and melismas run from bar to bar."""

    def __init__(self, part: ParsedPart) -> None:
        self.part = part
        self._slurs: dict[str, tuple[ParsedNote, Mark]] = {}  # open ones, by number
        self._held: dict[str, set[int]] = {}  # by voice, the verses that are in a melisma
        self._is_drumming: dict[int, bool] = {}  # by staff

    def entry(
        self, found: note.GeneralNote, tags: list[Element], time: Beats, staff: int
    ) -> ParsedNote:
        """`tags` are the <note> elements that music21 has made one note, chord or rest of."""
        length, tuplets = _length(found.duration), _tuplets(found.duration)
        is_cue = tags[0].find("cue") is not None
        event: Chord | Rest
        if isinstance(found, note.NotRest) and not is_cue:
            beamed = bool(found.beams) and found.beams.beamsList[0].type in ("continue", "stop")
            heads = tuple(self._heads(found, tags, staff, length))
            event = Chord(time, length, heads, beamed, tuplets=tuplets)
            is_drum = staff in self.part.drum_clefs or tags[0].find("unpitched") is not None
            self._follow_drums(time, staff, is_drum=is_drum)
        else:
            visible = not is_cue and tags[0].get("print-object") != "no"
            event = Rest(time, length, visible, tuplets=tuplets)
        if is_cue:
            self.part.skipped.add("cue notes")
        if tags[0].get("dynamics"):
            self.part.skipped.add("the velocities of single notes")
        entry = ParsedNote(event, staff, text_of(tags[0], "voice"), self._marks(tags))
        if isinstance(event, Chord):
            ties = (tag.find("tie[@type='stop']") is not None for tag in tags)
            entry.tied_back = [head.pitch.number for head in compress(event.heads, ties)]
        if (grace := tags[0].find("grace")) is not None:
            entry.is_grace, entry.slashed = True, grace.get("slash") == "yes"
        entry.fills_bar = isinstance(found, note.Rest) and found.fullMeasure is True
        self._slur(entry, [slur for tag in tags for slur in tag.iterfind("notations/slur")])
        self._sing(entry, found.lyrics, [lyric for tag in tags for lyric in tag.iterfind("lyric")])
        return entry

    def _follow_drums(self, time: Beats, staff: int, *, is_drum: bool) -> None:
        """A percussionist may change between drums and a pitched instrument."""
        if staff not in self._is_drumming:
            self.part.drum_staves |= {staff} if is_drum else set()
        elif is_drum != self._is_drumming[staff]:
            own = 0 if self.part.channel in (None, DRUM_CHANNEL) else self.part.channel or 0
            self.part.bars[-1].events.append(
                (staff, Channel(time, DRUM_CHANNEL if is_drum else own))
            )
        self._is_drumming[staff] = is_drum

    def _heads(
        self, found: note.NotRest, tags: list[Element], staff: int, length: Beats
    ) -> Iterator[Head]:
        members = found.notes if isinstance(found, chord.ChordBase) else (found,)
        for member, tag in zip(members, tags, strict=True):
            tied = member.tie is not None and member.tie.type in ("start", "continue")
            own_length = _length(member.duration)
            if isinstance(member, note.Note) and staff not in self.part.drum_clefs:
                sounds, shown = _pitch(member.pitch), tag.find("accidental") is not None
            else:
                sounds, shown = Pitch(self._drum(member, tag)), False
            yield Head(sounds, tied, shown, own_length if 0 < own_length != length else None)

    def _drum(self, member: note.NotRest, tag: Element) -> int:
        known = self.part.drums
        named = tag.find("instrument")
        if named is not None and (name := named.get("id", "")) in known:
            return known[name]
        if len(known) == 1:
            return next(iter(known.values()))
        at = member.displayPitch() if isinstance(member, note.Unpitched) else member.pitches[0]
        return drums.key_at(f"{at.step}{at.octave}", member.notehead)

    def _marks(self, tags: list[Element]) -> list[Mark | OtherMark]:
        marks: list[Mark | OtherMark] = []
        for group in (group for tag in tags for group in tag.iterfind("notations/*")):
            if group.tag in ("articulations", "technical", "ornaments"):
                marks += [mark for tag in group if (mark := self._mark(tag))]
            elif group.tag == "dynamics":
                marks += map(dynamic, group)
            elif group.tag == "tied" and group.get("line-type") in ("dotted", "dashed"):
                marks.append(Mark.DOTTED_TIE)
            elif group.tag not in _READ_ELSEWHERE and (mark := self._mark(group)):
                marks.append(mark)
        standing_in = {signs.STAND_INS.get(mark) for mark in marks if isinstance(mark, Mark)}
        if Mark.TRILL_START in marks:
            standing_in.add(Mark.TRILL)
        return [mark for mark in dict.fromkeys(marks) if mark not in standing_in]

    def _mark(self, tag: Element) -> Mark | OtherMark | None:
        text = text_of(tag)
        match tag.tag:
            case name if name in _MARK_OF_TAG:
                return _MARK_OF_TAG[name]
            case "fermata":
                return fermata(tag)
            case "wavy-line":
                return {"start": Mark.TRILL_START, "stop": Mark.TRILL_END}.get(tag.get("type", ""))
            case "fingering" if text in signs.FINGERS:
                return signs.FINGERS[text]
            case name if name.startswith("other-") and text:
                return _MARK_OF_NAME.get(text) or OtherMark(text)
            case name if not (text or tag.get("type") or name.startswith("other-")):
                return OtherMark(name)
        self.part.skipped.add(f"<{tag.tag}>")
        return None

    def _slur(self, entry: ParsedNote, slurs: list[Element]) -> None:
        for slur in sorted(slurs, key=lambda slur: slur.get("type") != "stop"):
            number = slur.get("number", "1")
            if slur.get("type") == "start":
                dotted = slur.get("line-type") in ("dotted", "dashed")
                self._slurs[number] = entry, Mark.DOTTED_SLUR_START if dotted else Mark.SLUR_START
            elif slur.get("type") == "stop" and number in self._slurs:
                first, mark = self._slurs.pop(number)
                if (first.staff, first.voice) == (entry.staff, entry.voice):
                    first.marks.append(mark)
                    entry.marks.append(Mark.SLUR_END)
                else:
                    self.part.skipped.add("slurs from one voice or staff to another")

    def _sing(self, entry: ParsedNote, lyrics: list[note.Lyric], tags: list[Element]) -> None:
        if entry.is_grace and not lyrics:
            return
        held = self._held.setdefault(entry.voice, set())
        if isinstance(entry.event, Rest):
            held.clear()
            if lyrics:
                self.part.skipped.add("lyrics under rests")
            return
        sung = {verse: Syllable("", verse, held=True) for verse in held}
        for lyric, tag in zip(lyrics, tags, strict=True):
            verse = min(max(lyric.number, 1), _MOST_VERSES) - 1
            extend = tag.find("extend")
            if extend is not None and extend.get("type") != "stop":
                held.add(verse)
            else:
                held.discard(verse)
            if lyric.text:
                last = lyric.components[-1] if lyric.components else lyric
                sung[verse] = Syllable(lyric.text, verse, last.syllabic in ("begin", "middle"))
        entry.lyrics = [sung[verse] for verse in sorted(sung)]


def dynamic(tag: Element) -> Mark | OtherMark:
    name = text_of(tag) or tag.tag
    return signs.DYNAMICS.get(name) or OtherMark(name)


def fermata(tag: Element) -> Mark:
    return Mark.INVERTED_FERMATA if tag.get("type") == "inverted" else Mark.FERMATA


def _pitch(found: pitch.Pitch) -> Pitch:
    if not (0 <= found.implicitOctave <= 9 and abs(found.alter) <= 4):
        raise ValueError("its pitch is out of range")
    whole = int(found.alter)
    cents = round(100 * (found.alter - whole), 3)
    return Pitch.spelled(found.step, whole, found.implicitOctave, cents)


def _length(found: duration.Duration) -> Beats:
    if found.isGrace:
        value = duration.typeToDuration.get(found.type) or 0.5
        return beats(value) * (2 - Fraction(1, 2**found.dots))
    length = beats(found.quarterLength)
    if length < 0:
        raise ValueError("its duration is below zero")
    if not found.linked and found.components:
        shown = beats(found.components[0].quarterLength) * beats(found.aggregateTupletMultiplier())
        if abs(shown - length) < min(_ROUNDING, shown / 8):
            return shown
    return length


def _tuplets(found: duration.Duration) -> tuple[Tuplet, ...]:
    if found.isGrace:
        return ()
    return tuple(
        Tuplet(
            tuplet.numberNotesActual,
            tuplet.numberNotesNormal,
            tuplet.type in ("start", "startStop"),
            tuplet.type in ("stop", "startStop"),
        )
        for tuplet in found.tuplets
        if tuplet.numberNotesActual > 0 < tuplet.numberNotesNormal != tuplet.numberNotesActual
    )
