"""Clefs for a staff whose score gives none."""

from collections.abc import Sequence

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats
from notewright.model.notation import Clef, ClefSign

_MIDDLE_C = 60
_GUITARS = range(24, 32)
_LOWEST_ON_GUITAR = 38  # its lowest string, dropped to D
_BASSES = {*range(32, 40), 43}
_VIOLA = 41

_TREBLE = Clef(ZERO)
_BASS = Clef(ZERO, ClefSign.F, 4)
_ALTO = Clef(ZERO, ClefSign.C, 3)
_MIDDLE_LINE = {ClefSign.G: 71, ClefSign.F: 50, ClefSign.C: 60}
_REACH = 14  # semitones from the middle line that read easily: two ledger lines
_CHANGE = 40  # the strain, in semitones out of reach, that a change of clef must save


_Changes = tuple[Clef, "_Changes | None"]  # the last one first


def one_clef(keys: Sequence[int]) -> Clef:
    """Where a source gives no clef it means treble, unless that would be far harder to read."""
    return _BASS if 2 * _strain(_BASS, keys) < _strain(_TREBLE, keys) - len(keys) else _TREBLE


def fitting_clefs(
    keys_by_bar: dict[Beats, list[int]], program: int | None, hand: int | None
) -> list[Clef]:
    """Clefs that change at a bar line where that pays. `hand` is 0 or 1 on a keyboard's staves."""
    every_key = [key for keys in keys_by_bar.values() for key in keys]
    usual = _usual_clef(program, every_key, hand)
    if program in _GUITARS and all(key >= _LOWEST_ON_GUITAR for key in every_key):
        return [usual]
    # For each clef, the least strain of ending in it, and the changes that lead there.
    best: dict[Clef, tuple[float, _Changes]] = {
        clef: (4 * (clef != usual), (clef, None)) for clef in (usual, _TREBLE, _BASS)
    }
    for start, keys in keys_by_bar.items():
        # A small 8 that came and went would be missed, so an octave clef holds throughout.
        least, before = min((w for c, w in best.items() if not c.octave), key=lambda way: way[0])
        for clef, (strain, changes) in best.items():
            if least + _CHANGE < strain and not clef.octave:
                strain, changes = least + _CHANGE, (replace(clef, time=start), before)
            best[clef] = strain + _strain(clef, keys) + (clef != usual), changes
    chain: _Changes | None = min(best.values(), key=lambda way: way[0])[1]
    clefs = []
    while chain:
        clef, chain = chain
        clefs.append(clef)
    return clefs[::-1]


def _usual_clef(program: int | None, keys: Sequence[int], hand: int | None) -> Clef:
    """The clef that the player expects."""
    if hand is not None:
        return _BASS if hand else _TREBLE
    if program in _GUITARS:
        return replace(_TREBLE, octave=-1)
    if program in _BASSES:
        return replace(_BASS, octave=-1)
    if program == _VIOLA:
        return _ALTO
    return _BASS if sum(key < _MIDDLE_C for key in keys) > len(keys) / 2 else _TREBLE


def _strain(clef: Clef, keys: Sequence[int]) -> float:
    middle = _MIDDLE_LINE[clef.sign] + 12 * clef.octave
    return sum(far for key in keys if (far := abs(key - middle) - _REACH) > 0)
