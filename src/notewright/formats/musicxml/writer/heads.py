"""Settle the note heads of a staff: their spelling, their ties and their accidentals."""

from bisect import bisect_right
from collections.abc import Iterator

from msgspec.structs import replace

from notewright.formats.musicxml.writer.rhythm import Piece
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.key import Key
from notewright.model.notation import Chord, Head
from notewright.model.pitch import Pitch

Lines = list[dict[int, list[Piece]]]  # each line's pieces, by bar

_LOWEST, _HIGHEST = 12, 131  # MusicXML's octaves are 0 to 9
_QUARTER_TONE = 50  # cents


def tie(lines: Lines) -> None:
    """A tie needs the same note at once: in its own line, or else in another."""
    chords = [
        (index, piece, piece.event)
        for index, line in enumerate(lines)
        for pieces in line.values()
        for piece in pieces
        if isinstance(piece.event, Chord)
    ]
    tied = [entry for entry in chords if any(head.tied for head in entry[2].heads)]
    starting: dict[Beats, list[tuple[int, Piece, Chord]]] = {
        chord.time + chord.length: [] for _, _, chord in tied
    }
    for entry in chords if tied else ():
        starting.get(entry[2].time, []).append(entry)
    for index, piece, chord in tied:
        following = sorted(starting[chord.time + chord.length], key=lambda e: e[0] != index)
        heads = [replace(head, tied=head.tied and _reach(head, following)) for head in chord.heads]
        piece.event = replace(chord, heads=tuple(heads))


def _reach(head: Head, following: list[tuple[int, Piece, Chord]]) -> bool:
    key = head.pitch.number
    for _, piece, chord in following:
        if sum(other.pitch.number == key for other in chord.heads) > piece.tied_back.count(key):
            piece.tied_back += (key,)
            return True
    return False


def set_accidentals(lines: Lines, keys: dict[Beats, Key], report: Report) -> None:
    """A sign holds for its own octave until the bar line, in all lines of the staff."""
    keys = {ZERO: Key()} | keys
    key_times = sorted(keys)
    for bar in lines[0]:
        pieces = [piece for line in lines for piece in _with_graces(line.get(bar, []))]
        key = None
        signs: dict[str, dict[int, float]] = {}
        for piece in sorted(pieces, key=lambda piece: piece.event.time):
            if not isinstance(chord := piece.event, Chord):
                continue
            if (now := keys[key_times[bisect_right(key_times, chord.time) - 1]]) is not key:
                key, signs = now, {}
            heads = tuple(_signed(head, piece, now, signs, report) for head in chord.heads)
            if heads != chord.heads:
                piece.event = replace(chord, heads=heads)


def _with_graces(pieces: list[Piece]) -> Iterator[Piece]:
    for piece in pieces:
        yield from (*piece.graces, piece, *piece.after_graces)


def _signed(
    head: Head, piece: Piece, key: Key, signs: dict[str, dict[int, float]], report: Report
) -> Head:
    """`signs` holds the bar's accidentals so far, in semitones, by letter and octave."""
    pitch = _writable(head.pitch, key, report)
    name, octave = pitch.name, pitch.octave
    alter = name.alter + pitch.cents / 100
    by_octave = signs.setdefault(name.letter, {})
    if octave in by_octave:
        is_needed = by_octave[octave] != alter
    else:
        in_key = key.accidental(name.letter, octave)
        # Some players carry a sign into other octaves, so they are told not to.
        is_needed = any(
            other != alter for other in (in_key.alter + in_key.cents / 100, *by_octave.values())
        )
    is_tied_over = head.pitch.number in piece.tied_back
    shows = head.shows_accidental or (is_needed and not is_tied_over)
    if shows:
        by_octave[octave] = alter
    if pitch.number != head.pitch.number and is_tied_over:
        piece.tied_back += (pitch.number,)
    return replace(head, pitch=pitch, shows_accidental=shows)


def _writable(pitch: Pitch, key: Key, report: Report) -> Pitch:
    if pitch.cents:
        steps = round(pitch.cents / _QUARTER_TONE)
        if steps * _QUARTER_TONE != pitch.cents:
            report.warn_once("musicxml-microtones", "microtones are rounded to quarter tones")
        semitones = int(steps / 2)
        pitch = Pitch(
            pitch.number + semitones, pitch.letter, (steps - 2 * semitones) * _QUARTER_TONE
        )
    if not pitch.letter or abs(pitch.name.alter + pitch.cents / 100) > 2:
        pitch = key.spell(replace(pitch, letter=None))
        if abs(pitch.name.alter + pitch.cents / 100) > 2:
            pitch = Key().spell(replace(pitch, letter=None))
    if not _LOWEST + 2 <= pitch.number <= _HIGHEST - 2 and not 0 <= pitch.octave <= 9:
        if not _LOWEST <= pitch.number <= _HIGHEST:
            message = "notes outside MusicXML's octaves, 0 to 9, are moved into them"
            report.warn_once("musicxml-range", message)
        octave = min(max(pitch.number // 12, 1), 10)
        pitch = Key().spell(Pitch(12 * octave + pitch.number % 12, None, pitch.cents))
    return pitch
