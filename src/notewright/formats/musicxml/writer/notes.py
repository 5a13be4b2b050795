"""A voice's drawn notes as music21's notes, chords and rests."""

import fractions
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from music21 import beam, chord, duration, instrument, note, percussion, pitch, tie

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer import marks
from notewright.formats.musicxml.writer.details import heads_upward
from notewright.model.beats import WHOLE_NOTE, Beats, odd_part
from notewright.model.diagnostics import Report
from notewright.model.instruments import DRUM_NAMES
from notewright.model.marks import Mark, Marks
from notewright.model.notation import Head, HeadShape, Syllable
from notewright.page import Beam, DrawnNote, TupletBracket, Voice

Kit = dict[int, instrument.UnpitchedPercussion]

SHORTEST_VALUE = Beats(1, 256)  # the 1024th note
_AFTER_GRACES_SHARE = 0.25  # of the note before them
_BRACKET_TYPES = {(True, True): "startStop", (True, False): "start", (False, True): "stop"}
_SYLLABICS = {
    (False, False): "single",
    (False, True): "begin",
    (True, True): "middle",
    (True, False): "end",
}


class ExtendedLyric(note.Lyric):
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
    """Makes one voice's notes in order, as words run from one to the next."""

    def __init__(self, kit: Kit | None, report: Report) -> None:
        self._report = report
        self._kit = kit  # on a percussion staff, the drums that the part has struck so far
        self._sung: dict[int, ExtendedLyric] = {}  # each verse's last syllable
        self._melisma_ends: dict[int, tuple[note.GeneralNote, ExtendedLyric]] = {}

    def notes(self, voice: Voice) -> Iterator[tuple[note.GeneralNote, DrawnNote]]:
        for main in voice.notes:
            if main.value < SHORTEST_VALUE:
                message = "notes shorter than a 1024th are drawn as 1024ths"
                self._report.warn_once("musicxml-short", message)
            for drawn in (*main.graces, main):
                yield self._note(drawn), drawn
            for drawn in main.after_graces:
                made = self._note(drawn)
                assert isinstance(made.duration, duration.GraceDuration)
                made.duration.stealTimePrevious = _AFTER_GRACES_SHARE / len(main.after_graces)
                yield made, drawn

    def _note(self, drawn: DrawnNote) -> note.GeneralNote:
        made: note.GeneralNote
        its_marks = drawn.marks + tuple(mark for head in drawn.heads for mark in head.marks)
        if drawn.heads:
            made = self._chord(drawn, its_marks)
            if drawn.stemless:
                made.stemDirection = "noStem"
            elif drawn.stem_up is not None:
                made.stemDirection = "up" if drawn.stem_up else "down"
            for number, kind in enumerate(drawn.beams, 1):
                is_hook = kind in (Beam.HOOK_LEFT, Beam.HOOK_RIGHT)
                line = beam.Beam("partial", kind.value) if is_hook else beam.Beam(kind.value)
                line.number = number
                made.beams.beamsList.append(line)
        else:
            made = note.Rest(duration=_duration(drawn), fullMeasure=drawn.fills_bar)
            _set_style(made, visible=drawn.visible, small=drawn.small)
        for syllable in drawn.lyrics:
            self._sing(made, syllable)
        if its_marks:
            marks.decorate(made, its_marks)
        return made

    def _chord(self, drawn: DrawnNote, its_marks: Marks) -> note.NotRest:
        heads: list[Any] = []
        length = _duration(drawn)
        for head in heads_upward(drawn):
            heads.append(made := self._head(head, length))
            _set_style(made, visible=head.visible, small=drawn.small)
            if head.shape is not HeadShape.NORMAL or head.bracketed or head.filled is not None:
                made.notehead = signs.HEAD_SHAPES[head.shape]
                made.noteheadParenthesis, made.noteheadFill = head.bracketed, head.filled
            starts = head.tied or head.held_for
            if starts or head.ends_tie:
                made.tie = arc = tie.Tie(
                    "stop" if not starts else "continue" if head.ends_tie else "start"
                )
                arc.style = "dotted" if Mark.DOTTED_TIE in its_marks else "normal"
        kind = chord.Chord if self._kit is None else percussion.PercussionChord
        return made if len(heads) == 1 else kind(heads, duration=length)

    def _head(self, head: Head, length: duration.Duration) -> note.NotRest:
        if self._kit is not None and head.place:
            key = min(max(head.pitch.number, 0), 127)
            struck = note.Unpitched(f"{head.place.letter}{head.place.octave}", duration=length)
            struck.storedInstrument = self._kit.get(key) or self._kit.setdefault(key, _drum(key))
            return struck
        name, octave = head.pitch.name, min(max(head.pitch.octave, 0), 9)
        if octave != head.pitch.octave:
            message = "notes outside MusicXML's octaves, 0 to 9, are moved into them"
            self._report.warn_once("musicxml-range", message)
        sounds = pitch.Pitch(step=name.letter, octave=octave)  # type: ignore[arg-type]
        if (alter := name.alter + head.pitch.cents / 100) or head.shows_accidental:
            sounds.accidental = sign = pitch.Accidental(alter)
            sign.displayStatus = head.shows_accidental
            if head.bracketed_accidental:
                sign.displayStyle = "bracket" if head.editorial_accidental else "parentheses"
        return note.Note(sounds, duration=length)

    def _sing(self, made: note.GeneralNote, syllable: Syllable) -> None:
        verse = syllable.verse
        before = self._sung.get(verse)
        in_word = before is not None and before.syllabic in ("begin", "middle")
        lyric = ExtendedLyric(syllable.text, verse + 1)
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


def _set_style(made: note.GeneralNote, *, visible: bool, small: bool) -> None:
    if not visible:
        made.style.hideObjectOnPrint = True
    if small:
        made.style.noteSize = "cue"  # type: ignore[attr-defined]


def _drum(key: int) -> instrument.UnpitchedPercussion:
    drum = instrument.UnpitchedPercussion()
    drum.percMapPitch, drum.instrumentName = key, DRUM_NAMES.get(key, f"Drum {key}")
    return drum


def _duration(drawn: DrawnNote) -> duration.Duration:
    if not drawn.length:
        grace = duration.GraceDuration(durationTuple=note_value(min(drawn.value, WHOLE_NOTE)))
        grace.slash = drawn.slashed
        return grace
    value = WHOLE_NOTE if drawn.fills_bar else drawn.value
    if drawn.tremolo and (drawn.tremolo.starts_pair or drawn.tremolo.ends_pair):
        value *= 2
    made = duration.Duration(durationTuple=note_value(value))
    for bracket in drawn.tuplets:
        made.appendTuplet(_tuplet(bracket))
    if made.quarterLength != (length := plain(drawn.length)):
        made.linked = False
        made.quarterLength = length
    return made


def _tuplet(ours: TupletBracket) -> duration.Tuplet:
    made = duration.Tuplet(ours.notes, ours.in_time_of, placement=None)  # type: ignore[arg-type]
    if ours.unit:
        made.durationActual = made.durationNormal = note_value(ours.unit)
    made.type = _BRACKET_TYPES.get((ours.first, ours.last))  # type: ignore[assignment]
    made.bracket = not ours.under_beam
    if not ours.visible:
        made.bracket, made.tupletActualShow = False, None
    return made
