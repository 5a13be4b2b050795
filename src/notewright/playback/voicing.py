"""The notes of a chord symbol."""

from functools import lru_cache

from notewright.model.harmony import CHORD_TONES
from notewright.model.pitch import NoteName, Pitch

_BASS_OCTAVE, _CHORD_OCTAVE = 2, 3


def nearest_tones(quality: str) -> tuple[int, ...]:
    """The tones of the longest known quality that this one starts with."""
    starts = (quality[:size] for size in range(min(len(quality), 8), -1, -1))
    return next(CHORD_TONES[start] for start in starts if start in CHORD_TONES)


@lru_cache(maxsize=1024)
def voicing(
    root: NoteName | None, tones: tuple[int, ...], bass: NoteName | None
) -> tuple[int | None, tuple[int, ...]]:
    """The keys of the bass and of the chord, which is inverted to stand on a bass that it holds."""
    lowest = bass or root
    bass_key = Pitch.spelled(lowest.letter, lowest.alter, _BASS_OCTAVE).number if lowest else None
    if root is None:
        return bass_key, ()
    keys = [Pitch.spelled(root.letter, root.alter, _CHORD_OCTAVE).number + tone for tone in tones]
    if bass:
        first = next((i for i, key in enumerate(keys) if key % 12 == bass.pitch_class), 0)
        keys = keys[first:] + [key + 12 for key in keys[:first]]
    return bass_key, tuple(keys)
