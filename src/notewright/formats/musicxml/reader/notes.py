"""A <note> as a chord, a rest, or a further head of the chord before it."""

from xml.etree.ElementTree import Element

from msgspec.structs import replace

from notewright.formats.musicxml.reader.clock import Clock
from notewright.formats.musicxml.reader.heads import HeadReader
from notewright.formats.musicxml.reader.lyrics import syllable_of
from notewright.formats.musicxml.reader.notations import Notations, without_stand_ins
from notewright.formats.musicxml.reader.numbers import dotted_value
from notewright.formats.musicxml.reader.parsed_part import ParsedNote, ParsedPart
from notewright.formats.musicxml.reader.tuplets import Ratio, TupletReader, take_ratio
from notewright.formats.musicxml.reader.unread import (
    take,
    take_all,
    take_attribute,
    take_attributes,
    take_texts,
    take_whole,
    text_in,
)
from notewright.model.beats import Beats, Fraction
from notewright.model.notation import Head

_ROUNDING = Fraction(1, 32)  # beats; programs that count in 256ths of a beat round their triplets
_GRACE = Beats(1, 2)  # the value of one that has none
_MOST_HEADS = 256
_SMALL = ("cue", "grace-cue")
_PLAIN = frozenset(("chord", "cue", "duration", "voice", "type", "stem", "staff"))
_WHOLE_BAR_TYPES = ("", "whole", "breve")


class NoteReader:
    """Reads into the part's last bar."""

    def __init__(self, part: ParsedPart, clock: Clock) -> None:
        self._part, self._clock = part, clock
        self._heads = HeadReader(part, clock)
        self._tuplets = TupletReader()

    def read(self, tag: Element) -> None:
        clock, bars = self._clock, self._part.bars
        bar = bars[-1]
        has = take_texts(tag, _PLAIN)
        staff, voice = clock.staves[has.get("staff", "")] or 1, has.get("voice", "")
        duration, type_name = clock.durations[has.get("duration", "")], has.get("type", "")
        dots = len(take_all(tag, "dot")) if "dot" in has else 0
        ratio = take_ratio(tag) if "time-modification" in has else None
        length = duration
        if "grace" in has:
            length = dotted_value(type_name, dots) or _GRACE
        elif ratio or not (duration and clock.divisions):
            length = self._exact_length(duration, dotted_value(type_name, dots), ratio)
        head = None if "rest" in has else self._heads.read(tag, has, staff)
        note = bar.notes[-1] if "chord" in has and bar.notes else None
        if head and note and note.heads and note.is_grace == ("grace" in has):
            head = _as_member(head, note, staff, length)
        else:
            note = ParsedNote(clock.now, length, len(bars) - 1, staff, voice)
            if not head:
                self._rest(tag, note, type_name)
            if "grace" not in has:
                clock.pass_note(duration, length)
                if clock.now > bar.length and not note.fills_bar:
                    bar.length = clock.now
            if length or note.fills_bar:
                bar.notes.append(note)
            elif head:
                self._part.skip("notes of no length")
        self._looks(tag, has, note)
        if ratio or "notations" in has or "tie" in has:
            head = self._notations(tag, note, head, ratio)
        if head:
            note.heads += (head,)
        if "lyric" in has:
            note.syllables += tuple(map(syllable_of, take_all(tag, "lyric")))
        if staff in self._part.slash_styles and not self._part.slash_styles[staff]:
            note.stem, note.is_slashes = "none", not head and note.visible and not note.is_grace

    def _exact_length(self, duration: Beats, value: Beats | None, ratio: Ratio | None) -> Beats:
        """The printed length, where the duration is missing or is that length rounded."""
        if value is None:
            return duration
        shown = value * ratio[1] / ratio[0] if ratio else value
        if shown == duration:
            return duration
        is_rounded = abs(shown - duration) < min(_ROUNDING, shown / 8)
        return shown if is_rounded or not (duration and self._clock.divisions) else duration

    def _rest(self, tag: Element, note: ParsedNote, type_name: str) -> None:
        rest = take(tag, "rest")
        assert rest is not None
        is_whole_bar = take_attribute(rest, "measure") == "yes"
        note.fills_bar = is_whole_bar and type_name in _WHOLE_BAR_TYPES
        note.visible = take_attribute(tag, "print-object") != "no"
        take_attributes(tag, "dynamics")
        take(tag, "instrument")

    def _looks(self, tag: Element, has: dict[str, str], note: ParsedNote) -> None:
        """Stem, beam and size. A chord is small if all its heads are."""
        note.stem = note.stem or has.get("stem", "")
        if "beam" in has:
            beams = take_all(tag, "beam")
            note.beamed |= text_in(beams[0]) in ("continue", "end")
            for beam in beams:
                take_attributes(beam, "number")
        type_tag = tag.find("type")
        size = "" if type_tag is None else type_tag.get("size", "")
        is_small = size != "full" if "cue" in has else size in _SMALL and "grace" not in has
        note.small = is_small and (note.small or not note.heads)
        if (grace := take(tag, "grace") if "grace" in has else None) is not None:
            note.is_grace = True
            note.slashed |= take_attribute(grace, "slash") == "yes"
            note.follows_note |= "steal-time-previous" in grace.attrib
            take_whole(grace)  # how much time it takes is the player's choice

    def _notations(
        self, tag: Element, note: ParsedNote, head: Head | None, ratio: Ratio | None
    ) -> Head | None:
        found = Notations(self._part, note, head)
        for notations in take_all(tag, "notations"):
            found.read(notations)
        if len(note.marks) > 1:
            note.marks = without_stand_ins(note.marks)
        if ratio and found.is_in_tremolo_pair:  # each is printed as long as both together
            ratio = (ratio[0] // 2, ratio[1]) if ratio[0] % 2 == 0 else (ratio[0], 2 * ratio[1])
        if note.heads or note.is_grace:
            for bracket, _ in found.brackets:
                take_whole(bracket)
        elif ratio or found.brackets:
            note.tuplets = self._tuplets.read(note.voice, ratio, found.brackets)
        ties = [take_attribute(tie, "type") for tie in take_all(tag, "tie")]
        # A start and then a stop are how half a tie is drawn, as at a second ending.
        ties += [] if ties and found.ties == ["start", "stop"] else found.ties
        if not (found.head and ties):
            return found.head
        if "stop" in ties:
            note.tied_back += (found.head.pitch.number,)
        return replace(found.head, tied=True) if "start" in ties else found.head


def _as_member(head: Head, chord: ParsedNote, staff: int, length: Beats) -> Head:
    if len(chord.heads) >= _MOST_HEADS:
        raise ValueError(f"its chord has more than {_MOST_HEADS} notes")
    if staff != chord.staff:
        head = replace(head, staff_shift=staff - chord.staff)
    if length is not chord.length and 0 < length != chord.length and not chord.is_grace:
        head = replace(head, length=length)
    return head
