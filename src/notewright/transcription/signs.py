"""What stands around the notes: keys, tempos, chord symbols and markers."""

from collections.abc import Sequence
from itertools import pairwise

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats, Fraction
from notewright.model.diagnostics import Report
from notewright.model.events import KeyChange, Tempo, Text, TextKind
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key
from notewright.model.notation import Annotation
from notewright.model.playing import Feature, Switch
from notewright.model.score import Info, InfoKind, Score
from notewright.transcription.bars import BarGrid
from notewright.transcription.parts import TimedPart
from notewright.transcription.spelling import estimate_key

_NOTICEABLE = Fraction(1, 20)  # of the tempo


def opening_key(parts: Sequence[TimedPart], changes: Sequence[KeyChange]) -> Key:
    """The first key that is given, or an estimate for the notes that come before it."""
    notes = (note for part in parts if not part.is_percussion for note in part.notes)
    keyless = [note for note in notes if not changes or note.time < changes[0].time]
    if changes and not keyless:
        return changes[0].key
    key = estimate_key(keyless)
    # Music that was typed with no sharp or flat was not meant to have a signature.
    all_natural = all(note.pitch.letter and not note.pitch.name.alter for note in keyless)
    return Key.from_fifths(0, key.mode) if all_natural else key


def keys_for(
    part: TimedPart, changes: Sequence[KeyChange], opening: Key, bars: BarGrid
) -> list[KeyChange]:
    """The part's keys, each at a bar's start. Its own win over the piece's `changes`."""
    if part.is_percussion:
        return [KeyChange(ZERO, Key())]
    own = [event for event in part.track.events if isinstance(event, KeyChange)]
    keys = {ZERO: opening} | {bars.nearest_start(c.time): c.key for c in (*changes, *own)}
    timed = [KeyChange(time, _printable(key)) for time, key in sorted(keys.items())]
    return timed[:1] + [after for before, after in pairwise(timed) if after.key != before.key]


def _printable(key: Key) -> Key:
    """G sharp major, with its double sharp, is printed as A flat major."""
    if abs(key.fifths) <= 7 or key.accidentals:
        return key
    return Key.from_fifths((key.fifths + 5) % 12 - 5, key.mode)


def add_signs(score: Score, parts: Sequence[TimedPart], bars: BarGrid, report: Report) -> None:
    """Tempos and markers go to the first part, and chord symbols to their own track's."""
    parts[0].signs += _tempos(score, bars, report)
    for text in score.events(Text):
        if text.kind in (TextKind.MARKER, TextKind.CUE) and _has_words(text.text):
            parts[0].signs.append(Annotation(bars.nearest_beat(text.time), text.text.strip()))
    first_of_track = {id(part.track): part for part in reversed(parts)}
    for track in score.tracks:
        if symbols := [event for event in track.events if isinstance(event, ChordSymbol)]:
            part = first_of_track.get(id(track), parts[0])
            attacks = {note.time for note in part.notes}
            # Whatever the symbols sound is among the notes already.
            part.signs.append(Switch(ZERO, Feature.CHORDS, on=False))
            part.signs += [
                symbol
                if symbol.time in attacks
                else replace(symbol, time=bars.nearest_beat(symbol.time))
                for symbol in symbols
            ]


def _has_words(text: str) -> bool:
    return any(letter.isprintable() and not letter.isspace() for letter in text)


def _tempos(score: Score, bars: BarGrid, report: Report) -> list[Tempo]:
    """A metronome mark for each tempo that holds for a while, or is clearly new."""
    given = sorted(score.events(Tempo), key=lambda tempo: tempo.time)
    tempos = sorted({bars.nearest_beat(tempo.time): tempo for tempo in given}.items())
    lost = any(tempo.ramp for tempo in given)
    marks: list[Tempo] = []
    for (time, tempo), (until, _) in pairwise([*tempos, (bars.bars[-1].end, None)]):
        bpm = tempo.bpm and (round(tempo.bpm, 2) or tempo.bpm) if tempo else None
        if tempo is None or time >= until or (marks and bpm == marks[-1].bpm and not tempo.words):
            continue
        bar = bars.bars[bars.index_at(time)]
        last = marks[-1].bpm if marks else None
        if (
            bpm
            and last
            and until - time < bar.end - bar.start
            and abs(bpm / last - 1) < _NOTICEABLE
        ):
            lost = True
            continue
        dotted = (
            bar.meter.is_compound and bar.meter.denominator == 8 and bpm and bpm % Beats(3, 2) == 0
        )
        beat = tempo.beat or (Beats(3, 2) if dotted else Beats(1))
        marks.append(Tempo(time, bpm, beat=beat, words=tempo.words))
    if lost or len({(t.time, t.bpm) for t in given if t.time}) > len(tempos):
        message = "gradual changes of tempo are shown as steps, and slight ones are left out"
        report.warn("engraving-tempo", message)
    return marks


def credits(score: Score) -> tuple[Info, ...]:
    """The piece's facts, with the notices and remarks that stand at the head of its tracks."""
    kinds = {TextKind.COPYRIGHT: InfoKind.COPYRIGHT, TextKind.TEXT: InfoKind.NOTES}
    known = {info.text.strip() for info in score.info}
    found = []
    for text in score.events(Text):
        if (
            text.kind in kinds
            and text.time == 0
            and _has_words(text.text)
            and text.text.strip() not in known
        ):
            known.add(text.text.strip())
            found.append(Info(kinds[text.kind], text.text.strip()))
    return (*score.info, *found)
