"""Keys for music that names none, and letters for notes that have none."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from statistics import fmean

from msgspec.structs import replace

from notewright.model.events import KeyChange, Note
from notewright.model.key import Key, Mode
from notewright.model.pitch import NoteName, Pitch

# How well each semitone above the tonic fits a key: David Temperley's profiles.
_PROFILES = {
    Mode.MAJOR: (5, 2, 3.5, 2, 4.5, 4, 2, 4.5, 2, 3.5, 1.5, 4),
    Mode.MINOR: (5, 2, 3.5, 4.5, 2, 4, 2, 4.5, 3.5, 2, 1.5, 4),
}


def estimate_key(notes: Sequence[Note]) -> Key:
    """The major or minor key that suits the notes and needs few accidentals."""
    if not notes:
        return Key.from_fifths(0)
    shares = [0.0] * 12
    for note in notes:
        shares[note.pitch.number % 12] += min(float(note.length), 2) + 0.01
    total = sum(shares)
    shares = [share / total for share in shares]
    final = max(notes, key=lambda note: (note.time + note.length, -note.pitch.number))
    spelled = [note.pitch.name.fifths for note in notes if note.pitch.letter]
    centre = fmean(spelled) - 2 if spelled else 0  # the middle of C major's scale is D

    def fit(key: Key) -> float:
        tonic = (key.tonic or NoteName("C")).pitch_class
        profile = sum(shares[(tonic + i) % 12] * w for i, w in enumerate(_PROFILES[key.mode]))
        in_signature = sum(shares[7 * (key.fifths + i) % 12] for i in range(-1, 6))
        ends_on_tonic = final.pitch.number % 12 == tonic
        return profile + 3 * in_signature + 0.3 * ends_on_tonic - 0.02 * abs(key.fifths - centre)

    return max((Key.from_fifths(f, mode) for f in range(-7, 8) for mode in _PROFILES), key=fit)


def without_foreign_spelling(notes: list[Note], key: Key) -> list[Note]:
    """Notes in D flat minor, which has no signature, are spelled anew in C sharp minor."""
    spelled = [note.pitch.name.fifths for note in notes if note.pitch.letter]
    if not spelled or abs(fmean(spelled) - 2 - key.fifths) <= 7:
        return notes
    return [replace(note, pitch=replace(note.pitch, letter=None)) for note in notes]


def spell(layer: Sequence[Note], keys: Sequence[KeyChange]) -> list[Note]:
    """The notes of a layer, each with a letter. `keys` are in time order, from the start."""
    times = [change.time for change in keys]
    spelled = []
    for index, note in enumerate(layer):
        if not note.pitch.letter:
            key = keys[bisect_right(times, note.time) - 1].key
            after = layer[index + 1] if index + 1 < len(layer) else note
            step = after.pitch.number - note.pitch.number if after.time > note.time else 0
            note = replace(note, pitch=_spelled(note.pitch, key, step if abs(step) == 1 else 0))
        spelled.append(note)
    return spelled


@lru_cache(maxsize=4096)
def _spelled(pitch: Pitch, key: Key, step: int) -> Pitch:
    """A foreign note that moves by a semitone into the key is that note's neighbour."""
    usual = key.spell(pitch)
    if not step or _in_key(usual.name, key):
        return usual
    goal = key.spell(Pitch(pitch.number + step)).name
    neighbour = NoteName.from_fifths(goal.fifths + 5 * step)
    # The raised fourth, and a minor key's leading note, keep their names even when they fall.
    keeps_name = step < 0 and usual.name.fifths - key.fifths in (6, 8 if key.is_minor else 6)
    if keeps_name or not _in_key(goal, key) or abs(neighbour.alter) > 1:
        return usual
    return Pitch(pitch.number, neighbour.letter, pitch.cents)


def _in_key(name: NoteName, key: Key) -> bool:
    return key.alter(name.letter) == name.alter
