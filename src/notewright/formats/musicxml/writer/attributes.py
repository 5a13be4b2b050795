"""Our keys, meters, clefs, tempos, words and chord symbols as music21's."""

from music21 import clef, duration, expressions, harmony, interval, key, layout, meter, pitch, tempo

from notewright.formats.musicxml import chord_kinds
from notewright.formats.musicxml.writer.notes import SHORTEST_VALUE, note_value
from notewright.model.beats import Beats, Fraction, plain_value_within
from notewright.model.diagnostics import Report
from notewright.model.events import Tempo, TextRun, runs_of
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key, Pipes
from notewright.model.meter import Meter
from notewright.model.notation import Annotation, Clef, ClefSign, Placement
from notewright.model.pitch import ORDER_OF_SHARPS, NoteName

_MOST_COUNTS = 128  # music21 builds a tree of every count in the bar
_UNITS = (1, 2, 4, 8, 16, 32, 64, 128)


def key_signature(ours: Key) -> key.KeySignature:
    signs = [ours.accidental(letter) for letter in ORDER_OF_SHARPS]
    alters = [round(2 * sign.alter + sign.cents / 50) / 2 for sign in signs]
    fifths = int(sum(alters))
    made: key.KeySignature
    if abs(fifths) > 7 or alters != [Key.from_fifths(fifths).alter(s.letter) for s in signs]:
        by_letter = list(zip(ORDER_OF_SHARPS, alters, strict=True))
        made = key.KeySignature(None)
        made.alteredPitches = [
            *(_pitch(letter, max(alter, -2)) for letter, alter in by_letter[::-1] if alter < 0),
            *(_pitch(letter, min(alter, 2)) for letter, alter in by_letter if alter > 0),
        ]
    elif ours.tonic and fifths == ours.fifths and not ours.explicit:
        made = key.Key(_pitch(ours.tonic.letter, ours.tonic.alter), ours.mode.value)
    else:
        made = key.KeySignature(fifths)
    if ours.pipes is Pipes.UNMARKED:
        made.style.hideObjectOnPrint = True
    return made


def writable_meter(ours: Meter | None, report: Report) -> Meter | None:
    if ours and (ours.denominator not in _UNITS or not 0 < ours.numerator <= _MOST_COUNTS):
        message = f"the meter {ours} is written as free time, with its bar lines kept"
        report.warn_once("musicxml-meter", message)
        return None
    return ours


def time_signature(ours: Meter | None) -> meter.TimeSignatureBase:
    if ours is None:
        return meter.SenzaMisuraTimeSignature()
    made = meter.TimeSignature(str(ours))
    if ours.sign:
        made.symbol = ours.sign.value
    return made


def clef_sign(ours: Clef) -> clef.Clef:
    if ours.strings:
        return clef.TabClef()
    if ours.sign is ClefSign.PERCUSSION:
        return clef.PercussionClef()
    if ours.sign is ClefSign.NONE:
        return clef.NoClef()
    made = clef.clefFromString(f"{ours.sign}{min(max(ours.line, 1), 5)}")
    made.octaveChange = ours.octave
    return made


def staff_lines(ours: Clef) -> layout.StaffLayout:
    made = layout.StaffLayout(staffLines=len(ours.strings) or ours.staff_lines)
    made.editorial.strings = ours.strings
    return made


def transposition(semitones: int) -> interval.Interval:
    octaves, rest = divmod(abs(semitones), 12)
    steps = 7 * octaves + (0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 6)[rest] + 1
    return interval.intervalFromGenericAndChromatic(steps if semitones >= 0 else -steps, semitones)


def tempo_mark(ours: Tempo) -> tempo.TempoIndication:
    made = tempo.TempoText(ours.words) if ours.bpm is None else _metronome_mark(ours, ours.bpm)
    made.editorial.runs = runs_of(ours.words, ours.runs, TextRun(ours.words, bold=True))
    return made


def _metronome_mark(ours: Tempo, bpm: Fraction) -> tempo.MetronomeMark:
    if ours.beat:
        beat = ours.beat if _is_one_note(ours.beat) else 1
        referent = duration.Duration(durationTuple=note_value(beat)) if beat != 1 else None
        made = tempo.MetronomeMark(number=round(float(bpm / beat), 3), referent=referent)
    else:
        made = tempo.MetronomeMark(numberSounding=round(float(bpm), 3))
    if ours.words:
        made.text = tempo.TempoText(ours.words)
    made.editorial.bpm = round(float(bpm), 4)
    made.editorial.figure = ours.figure if ours.beat and _is_one_note(ours.beat) else ""
    return made


def _is_one_note(beat: Beats) -> bool:
    return SHORTEST_VALUE <= beat < 16 and beat / plain_value_within(beat) in (1, 1.5, 1.75)


def words(ours: Annotation) -> expressions.TextExpression:
    made = expressions.TextExpression(ours.text)
    made.placement = "below" if ours.placement is Placement.BELOW else "above"
    made.editorial.runs = runs_of(ours.text, ours.runs, TextRun(ours.text))
    made.editorial.mark = ours.jump
    return made


def chord_symbol(ours: ChordSymbol) -> harmony.ChordSymbol:
    if ours.root is None:
        return harmony.NoChord()
    kind, changes = chord_kinds.describe(ours.intervals)
    made = harmony.ChordSymbol(
        root=_named(ours.root),
        bass=_named(ours.bass) if ours.bass else None,
        kind=harmony.CHORD_ALIASES.get(kind, kind),
        kindStr=ours.quality,
        updatePitches=False,
    )
    for action, degree, semitones in changes:
        change = harmony.ChordStepModification(action, degree, semitones)
        made.addChordStepModification(change, updatePitches=False)
    return made


def _named(name: NoteName) -> pitch.Pitch:
    if abs(name.alter) > 2:
        name = NoteName.from_fifths((name.fifths + 5) % 12 - 5)
    return _pitch(name.letter, name.alter)


def _pitch(letter: str, alter: float) -> pitch.Pitch:
    return pitch.Pitch(letter, accidental=alter or None)
