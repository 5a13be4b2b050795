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
_LOWEST_ON_GUITAR = 38  # its lowest string, dropped to D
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
    if part.is_one_hand or not _is_keyboard(part) or _given_clefs(part) or not _is_wide(part.notes):
        return [part.notes]
    right: list[Note] = []
    left: list[Note] = []
    for _, struck in groupby(part.notes, key=lambda note: note.time):
        chord = sorted(struck, key=lambda note: note.pitch.number)
        split = _left_hand_count([note.pitch.number for note in chord])
        left += chord[:split]
        right += chord[split:]
    return [right, left]


def _is_keyboard(part: Part) -> bool:
    return not part.is_percussion and (part.program is None or part.program in _KEYBOARDS)


def _is_wide(notes: Sequence[Note]) -> bool:
    """Whether more than a few notes lie well below the treble staff, and well above the bass."""
    keys = sorted(note.pitch.number for note in notes) or [_MIDDLE_C]
    low, high = keys[len(keys) // 25], keys[-1 - len(keys) // 25]
    return low < 53 and high > 67 and high - low > 26


def are_two_hands(parts: Sequence[Part]) -> bool:
    """Whether the piece is one keyboard's, with a part above middle C and a part below it."""
    if len(parts) != 2 or not all(map(_is_keyboard, parts)):
        return False
    right, left = parts
    alike = (right.program, right.name) == (left.program, left.name)
    return alike and _lies_low(left.notes, _MIDDLE_C + 4) and not _lies_low(right.notes, _MIDDLE_C)


def _lies_low(notes: Sequence[Note], below: int) -> bool:
    return sum(note.pitch.number < below for note in notes) > len(notes) / 2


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
    usual = _usual_clef(part.program, notes, hand)
    if part.program in _GUITARS and all(note.pitch.number >= _LOWEST_ON_GUITAR for note in notes):
        return [usual]
    by_bar = groupby(notes, key=lambda note: bars.index_at(note.time))
    # For each clef, the least strain of ending in it, and the changes (last first) that lead there.
    best: dict[Clef, tuple[float, _Changes]] = {
        clef: (4 * (clef != usual), (clef, None)) for clef in (usual, _TREBLE, _BASS)
    }
    for index, found in by_bar:
        keys = [note.pitch.number for note in found]
        # A small 8 that came and went would be missed, so an octave clef holds throughout.
        least, before = min((w for c, w in best.items() if not c.octave), key=lambda way: way[0])
        for clef, (strain, changes) in best.items():
            if least + _CHANGE < strain and not clef.octave:
                strain, changes = least + _CHANGE, (replace(clef, time=bars.starts[index]), before)
            best[clef] = strain + _strain(clef, keys) + (clef != usual), changes
    chain: _Changes | None = min(best.values(), key=lambda way: way[0])[1]
    clefs = []
    while chain:
        clef, chain = chain
        clefs.append(clef)
    return clefs[::-1]


_Changes = tuple[Clef, "_Changes | None"]


def _usual_clef(program: int | None, notes: Sequence[Note], hand: int | None) -> Clef:
    """The clef that the player expects."""
    if hand is not None:
        return _BASS if hand else _TREBLE
    if program in _GUITARS:
        return replace(_TREBLE, octave=-1)
    if program in _BASSES:
        return replace(_BASS, octave=-1)
    if program == _VIOLA:
        return _ALTO
    return _BASS if _lies_low(notes, _MIDDLE_C) else _TREBLE


def _strain(clef: Clef, keys: Sequence[int]) -> float:
    middle = _MIDDLE_LINE[clef.sign] + 12 * clef.octave
    return sum(max(abs(key - middle) - _REACH, 0) for key in keys)
