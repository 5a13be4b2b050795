"""Divide a keyboard's notes between the hands, and a drummer's between hands and feet."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from msgspec.structs import replace

from notewright.model.beats import Beats
from notewright.model.notation import Clef
from notewright.transcription.hand_lines import divided
from notewright.transcription.parts import MarkedNote, TimedPart, in_chords

_MIDDLE_C = 60
_KEYBOARDS = {*range(9), 11, 12, *range(16, 22), 23, 46, *range(88, 96)}  # with harp and pads
_FOOT_DRUMS = {35, 36, 44}  # the bass drums, and the hi-hat's pedal
_TENTH = 16  # semitones


def divide_hands(parts: Sequence[TimedPart]) -> None:
    """Find the pairs of parts that are one keyboard's, and give other wide ones two staves."""
    paired = set()
    for index, (right, left) in enumerate(pairwise(parts)):
        if index not in paired and _are_two_hands(right, left, alone=len(parts) == 2):
            left.is_left_hand = True
            paired |= {index, index + 1}
    for index, part in enumerate(parts):
        has_clefs = any(type(sign) is Clef for sign in part.signs)
        if _is_keyboard(part) and index not in paired and not has_clefs and _is_wide(part.notes):
            part.notes = divided(part.notes)
            part.has_two_staves = True


def divide_hands_and_feet(part: TimedPart) -> None:
    part.notes = [
        replace(note, lower=True) if note.pitch.number in _FOOT_DRUMS else note
        for note in part.notes
    ]


def _is_keyboard(part: TimedPart) -> bool:
    return not part.is_percussion and (part.program is None or part.program in _KEYBOARDS)


def _is_wide(notes: Sequence[MarkedNote]) -> bool:
    """Whether one staff is too narrow for more than a few notes, or one hand too small."""
    keys = sorted(note.pitch.number for note in notes) or [_MIDDLE_C]
    low, high = keys[len(keys) // 25], keys[-1 - len(keys) // 25]
    if low < 53 and high > 67 and high - low > 26:
        return True
    return low < _MIDDLE_C < high and _share_out_of_reach(notes) > 0.1


def _share_out_of_reach(notes: Sequence[MarkedNote]) -> float:
    """How often the keys that are down span more than a tenth."""
    chords = in_chords(notes)
    down: list[tuple[Beats, int]] = []
    count = 0
    for chord in chords:
        down = [(end, key) for end, key in down[-10:] if end > chord[0].time]
        down += [(note.end, note.pitch.number) for note in chord]
        keys = [key for _, key in down]
        count += max(keys) - min(keys) > _TENTH
    return count / len(chords)


def _are_two_hands(right: TimedPart, left: TimedPart, alone: bool) -> bool:
    """Among other parts, two lines with no chords are more likely two singers."""
    if not (_is_keyboard(right) and _is_keyboard(left) and right.notes and left.notes):
        return False
    if (right.program, right.name) != (left.program, left.name):
        return False
    high, low = (median(note.pitch.number for note in part.notes) for part in (right, left))
    has_chords = any(a.time == b.time for p in (right, left) for a, b in pairwise(p.notes))
    if low >= _MIDDLE_C + 4 or high < max(low + 5, 55) or not (alone or has_chords):
        return False
    return all(_share_out_of_reach(part.notes) < 0.2 for part in (right, left))
