"""Divide a keyboard's notes between the hands."""

from collections.abc import Sequence
from itertools import groupby

from notewright.model.events import Note
from notewright.model.notation import Clef
from notewright.transcription.parts import TimedPart

_MIDDLE_C = 60
_KEYBOARDS = {*range(9), 11, 12, *range(16, 22), 23, 46, *range(88, 96)}  # with harp and pads
_HAND_SPAN = 12  # semitones


def staves_of(part: TimedPart) -> list[list[Note]]:
    """The notes of each staff: two for a keyboard part that is too wide for one clef."""
    if part.is_one_hand or not _is_keyboard(part) or given_clefs(part) or not _is_wide(part.notes):
        return [part.notes]
    right: list[Note] = []
    left: list[Note] = []
    for _, struck in groupby(part.notes, key=lambda note: note.time):
        chord = sorted(struck, key=lambda note: note.pitch.number)
        split = _left_hand_count([note.pitch.number for note in chord])
        left += chord[:split]
        right += chord[split:]
    return [right, left]


def _is_keyboard(part: TimedPart) -> bool:
    return not part.is_percussion and (part.program is None or part.program in _KEYBOARDS)


def _is_wide(notes: Sequence[Note]) -> bool:
    """Whether more than a few notes lie well below the treble staff, and well above the bass."""
    keys = sorted(note.pitch.number for note in notes) or [_MIDDLE_C]
    low, high = keys[len(keys) // 25], keys[-1 - len(keys) // 25]
    return low < 53 and high > 67 and high - low > 26


def are_two_hands(parts: Sequence[TimedPart]) -> bool:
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


def given_clefs(part: TimedPart) -> list[Clef]:
    return [event for event in part.track.events if isinstance(event, Clef)]
