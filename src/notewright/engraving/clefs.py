"""Staves and clefs that suit a part's range."""

from collections.abc import Sequence
from itertools import groupby

from msgspec.structs import replace

from notewright.engraving.bars import Bars
from notewright.engraving.parts import Part
from notewright.model.beats import ZERO
from notewright.model.events import Note
from notewright.model.notation import Clef, ClefSign

_MIDDLE_C = 60
_KEYBOARDS = {*range(9), 11, 12, *range(16, 22), 23, 46, *range(88, 96)}  # with harp and pads
_GUITARS = range(24, 32)
_BASSES = {*range(32, 40), 43}
_VIOLA = 41
_HAND_SPAN = 12  # semitones

_TREBLE = Clef(ZERO)
_BASS = Clef(ZERO, ClefSign.F, 4)
_ALTO = Clef(ZERO, ClefSign.C, 3)
_MIDDLE_LINE = {ClefSign.G: 71, ClefSign.F: 50, ClefSign.C: 60}
_REACH = 14  # semitones from the middle line that read easily: two ledger lines
_CHANGE = 40  # the strain, in semitones out of reach, that a change of clef must save


def staves_of(part: Part) -> list[list[Note]]:
    """The notes of each staff: two for a keyboard part that is too wide for one clef."""
    keyboard = part.program is None or part.program in _KEYBOARDS
    if part.is_percussion or not keyboard or _given_clefs(part):
        return [part.notes]
    low = sum(note.pitch.number < 53 for note in part.notes)
    high = sum(note.pitch.number > 67 for note in part.notes)
    if min(low, high) <= len(part.notes) / 25:
        return [part.notes]
    right: list[Note] = []
    left: list[Note] = []
    for _, struck in groupby(part.notes, key=lambda note: note.time):
        chord = sorted(struck, key=lambda note: note.pitch.number)
        split = _left_hand_count([note.pitch.number for note in chord])
        left += chord[:split]
        right += chord[split:]
    return [right, left]


def _left_hand_count(keys: list[int]) -> int:
    """The hands part near middle C, where there is a gap, and neither stretches too far."""

    def strain(split: int) -> float:
        left, right = keys[:split], keys[split:]
        stretch = sum(max(hand[-1] - hand[0] - _HAND_SPAN, 0) for hand in (left, right) if hand)
        crossing = sum(max(key - _MIDDLE_C + 0.5, 0) for key in left)
        crossing += sum(max(_MIDDLE_C - 0.5 - key, 0) for key in right)
        crowding = max(12 - (right[0] - left[-1]), 0) if left and right else 0
        return 3 * stretch + crossing + crowding

    near = [split for split, key in enumerate(keys) if abs(key - _MIDDLE_C) <= _HAND_SPAN]
    below = sum(key < _MIDDLE_C for key in keys)
    return min({below, *near[:12], *(split + 1 for split in near[-12:])}, key=strain)


def _given_clefs(part: Part) -> list[Clef]:
    return [event for event in part.track.events if isinstance(event, Clef)]


def clefs_for(part: Part, notes: Sequence[Note], bars: Bars, hand: int | None) -> list[Clef]:
    """The staff's clefs, each at the start of a bar. `hand` is 0 or 1 on a keyboard's staves."""
    if part.is_percussion:
        return [Clef(ZERO, ClefSign.PERCUSSION, 3)]
    if given := _given_clefs(part):
        return list(
            {(at := bars.nearest_start(c.time)): replace(c, time=at) for c in given}.values()
        )
    usual, other = _candidates(part.program, notes, hand)
    by_bar = groupby(notes, key=lambda note: bars.index_at(note.time))
    # For each clef, the least strain of ending in it, and the changes (last first) that lead there.
    best: dict[Clef, tuple[float, _Changes]] = {
        usual: (0, (usual, None)),
        other: (4, (other, None)),
    }
    for index, found in by_bar:
        keys = [note.pitch.number for note in found]
        least, before = min(best.values(), key=lambda way: way[0])
        for clef, (strain, changes) in best.items():
            if least + _CHANGE < strain:
                strain, changes = least + _CHANGE, (replace(clef, time=bars.starts[index]), before)
            best[clef] = strain + _strain(clef, keys) + (clef is other), changes
    chain: _Changes | None = min(best.values(), key=lambda way: way[0])[1]
    clefs = []
    while chain:
        clef, chain = chain
        clefs.append(clef)
    return clefs[::-1]


_Changes = tuple[Clef, "_Changes | None"]


def _candidates(program: int | None, notes: Sequence[Note], hand: int | None) -> tuple[Clef, Clef]:
    """The clef that the player expects, and the one for passages out of its reach."""
    if hand is not None:
        return (_BASS, _TREBLE) if hand else (_TREBLE, _BASS)
    if program in _GUITARS:
        return replace(_TREBLE, octave=-1), _BASS
    if program in _BASSES:
        return replace(_BASS, octave=-1), _BASS
    if program == _VIOLA:
        return _ALTO, _TREBLE
    low = sum(note.pitch.number < _MIDDLE_C for note in notes) > len(notes) / 2
    return (_BASS, _TREBLE) if low else (_TREBLE, _BASS)


def _strain(clef: Clef, keys: Sequence[int]) -> float:
    middle = _MIDDLE_LINE[clef.sign] + 12 * clef.octave
    return sum(max(abs(key - middle) - _REACH, 0) for key in keys)
