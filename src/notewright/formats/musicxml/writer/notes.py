"""The pieces of a line as music21's notes, chords and rests."""

import fractions
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from music21 import beam, chord, duration, instrument, note, percussion, pitch, tie

from notewright.engraving.values import odd_part
from notewright.formats.musicxml import drums
from notewright.formats.musicxml.writer import marks
from notewright.formats.musicxml.writer.rhythm import Bracket, Piece
from notewright.model.beats import WHOLE_NOTE, Beats
from notewright.model.instruments import DRUM_NAMES
from notewright.model.marks import Mark, Marks
from notewright.model.notation import Chord, Head, Syllable

SHORTEST_VALUE = Beats(1, 256)  # the 1024th note
_BRACKET_TYPES = {(True, True): "startStop", (True, False): "start", (False, True): "stop"}
_SYLLABICS = {
    (False, False): "single",
    (False, True): "begin",
    (True, True): "middle",
    (True, False): "end",
}


class Lyric(note.Lyric):
    """music21's has no line for a melisma."""

    __slots__ = ("extend",)

    def __init__(self, text: str = "", number: int = 1) -> None:
        super().__init__(text, number, applyRaw=True)
        self.extend = ""  # "start" on the syllable, and "stop" on its last note


def plain(time: Beats) -> fractions.Fraction | float:
    """A time as music21 holds it: a float where that is exact."""
    if time.denominator & (time.denominator - 1):
        return fractions.Fraction(time.numerator, time.denominator)
    return time.numerator / time.denominator


@lru_cache(maxsize=256)
def note_value(value: Beats) -> duration.DurationTuple:
    dots = odd_part(value.numerator).bit_length() - 1
    undotted = max(value / (2 - Beats(1, 2**dots)), SHORTEST_VALUE)
    name = duration.typeFromNumDict[4 / float(undotted)]
    return duration.DurationTuple(name, dots, float(undotted) * (2 - 0.5**dots))


class NoteMaker:
    """Makes one line's notes in order, as words and slurs run from one to the next."""

    def __init__(self, kit: dict[int, instrument.UnpitchedPercussion] | None) -> None:
        self.spanners = marks.Spanners()
        self._kit = kit  # on a percussion staff, the drums that the part has struck so far
        self._sung: dict[int, Lyric] = {}  # each verse's last syllable
        self._melisma_ends: dict[int, tuple[note.GeneralNote, Lyric]] = {}

    def notes(self, piece: Piece, stem: str | None) -> Iterator[tuple[Beats, note.GeneralNote]]:
        time = piece.event.time
        for grace in piece.graces:
            yield time, self._note(grace, _grace_duration(grace), stem)
        yield time, self._note(piece, _duration(piece), stem)
        for grace in piece.after_graces:
            yield time + piece.event.length, self._note(grace, _grace_duration(grace), stem)

    def _note(self, piece: Piece, length: duration.Duration, stem: str | None) -> note.GeneralNote:
        event = piece.event
        made: note.GeneralNote
        its_marks = event.marks
        if isinstance(event, Chord) and event.heads:
            its_marks += tuple(mark for head in event.heads for mark in head.marks)
            made = self._chord(event, piece, length, its_marks)
            if stem:
                made.stemDirection = stem
            for number, kind in enumerate(piece.beams, 1):
                is_hook = kind in ("left", "right")
                drawn = beam.Beam("partial", kind) if is_hook else beam.Beam(kind)
                drawn.number = number
                made.beams.beamsList.append(drawn)
            for syllable in event.lyrics:
                self._sing(made, syllable)
        else:
            made = note.Rest(duration=length, fullMeasure=piece.fills_bar)
            if isinstance(event, Chord) or not event.visible:
                made.style.hideObjectOnPrint = True
        if its_marks:
            marks.decorate(made, its_marks)
        self.spanners.follow(made, its_marks)
        return made

    def _chord(
        self, event: Chord, piece: Piece, length: duration.Duration, its_marks: Marks
    ) -> note.NotRest:
        heads: list[Any] = []
        tied_back = list(piece.tied_back)
        for head in sorted(event.heads, key=lambda head: head.pitch.number):
            heads.append(self._head(head, length))
            starts = head.tied and not length.isGrace
            if stops := head.pitch.number in tied_back:
                tied_back.remove(head.pitch.number)
            if starts or stops:
                heads[-1].tie = arc = tie.Tie(
                    "stop" if not starts else "continue" if stops else "start"
                )
                arc.style = "dotted" if Mark.DOTTED_TIE in its_marks else "normal"
        kind = chord.Chord if self._kit is None else percussion.PercussionChord
        made: note.NotRest = heads[0] if len(heads) == 1 else kind(heads, duration=length)
        return made

    def _head(self, head: Head, length: duration.Duration) -> note.NotRest:
        if self._kit is not None:
            key = min(max(head.pitch.number, 0), 127)
            place, shape = drums.position(key)
            struck = note.Unpitched(place, duration=length)
            struck.notehead = shape
            struck.storedInstrument = self._kit.get(key) or self._kit.setdefault(key, _drum(key))
            return struck
        name = head.pitch.name
        sounds = pitch.Pitch(step=name.letter, octave=head.pitch.octave)  # type: ignore[arg-type]
        if (alter := name.alter + head.pitch.cents / 100) or head.shows_accidental:
            sounds.accidental = sign = pitch.Accidental(alter)
            sign.displayStatus = head.shows_accidental
        return note.Note(sounds, duration=length)

    def _sing(self, made: note.GeneralNote, syllable: Syllable) -> None:
        verse = syllable.verse
        before = self._sung.get(verse)
        in_word = before is not None and before.syllabic in ("begin", "middle")
        lyric = Lyric(syllable.text, verse + 1)
        if syllable.text:
            lyric.syllabic = _SYLLABICS[in_word, syllable.hyphen]  # type: ignore[assignment]
            self._sung[verse] = lyric
            self._melisma_ends.pop(verse, None)
        elif syllable.held and before is not None and not in_word:
            before.extend, lyric.extend = "start", "stop"
            if verse in self._melisma_ends:
                earlier, end = self._melisma_ends[verse]
                earlier.lyrics = [other for other in earlier.lyrics if other is not end]
            self._melisma_ends[verse] = made, lyric
        else:
            return
        made.lyrics.append(lyric)


def _drum(key: int) -> instrument.UnpitchedPercussion:
    drum = instrument.UnpitchedPercussion()
    drum.percMapPitch, drum.instrumentName = key, DRUM_NAMES.get(key, f"Drum {key}")
    return drum


def _duration(piece: Piece) -> duration.Duration:
    made = duration.Duration(
        durationTuple=note_value(WHOLE_NOTE if piece.fills_bar else piece.value)
    )
    for bracket in piece.brackets:
        made.appendTuplet(_tuplet(bracket))
    if made.quarterLength != (length := plain(piece.event.length)):
        made.linked = False
        made.quarterLength = length
    return made


def _grace_duration(piece: Piece) -> duration.Duration:
    made = duration.GraceDuration(durationTuple=note_value(min(piece.value, WHOLE_NOTE)))
    made.slash = piece.slashed
    return made


def _tuplet(bracket: Bracket) -> duration.Tuplet:
    ours = bracket.tuplet
    made = duration.Tuplet(ours.notes, ours.in_time_of, placement=None)  # type: ignore[arg-type]
    if bracket.unit:
        made.durationActual = made.durationNormal = note_value(bracket.unit)
    made.type = _BRACKET_TYPES.get((ours.first, ours.last))  # type: ignore[assignment]
    made.bracket = not bracket.under_beam
    if bracket.unseen:
        made.bracket, made.tupletActualShow = False, None
    return made
