"""Where General MIDI's drums stand on a five-line percussion staff."""

# By key: the step and octave as under a treble clef, and the note head.
_POSITIONS = {
    38: ("C5", "normal"),
    36: ("F4", "normal"),
    35: ("E4", "normal"),
    37: ("C5", "x"),
    39: ("C5", "triangle"),
    40: ("C5", "slashed"),
    41: ("G4", "normal"),
    42: ("G5", "x"),
    43: ("A4", "normal"),
    44: ("D4", "x"),
    45: ("B4", "normal"),
    46: ("G5", "circle-x"),
    47: ("D5", "normal"),
    48: ("E5", "normal"),
    49: ("A5", "x"),
    50: ("F5", "normal"),
    51: ("F5", "x"),
    52: ("B5", "circle-x"),
    53: ("F5", "diamond"),
    54: ("D5", "diamond"),
    55: ("A5", "diamond"),
    56: ("E5", "triangle"),
    57: ("B5", "x"),
    59: ("E5", "x"),
}
# The other drums have no settled place, so they are spread over the staff.
_STEPS = ("E4", "F4", "G4", "A4", "B4", "C5", "D5", "E5", "F5", "G5")
_HEADS = ("inverted triangle", "square", "diamond")
_SNARE = 38


def position(key: int) -> tuple[str, str]:
    row, step = divmod(key, len(_STEPS))
    return _POSITIONS.get(key) or (_STEPS[step], _HEADS[row % len(_HEADS)])


def key_at(step: str, head: str) -> int:
    """The drum that a place on the staff usually means."""
    here = [key for key, place in _POSITIONS.items() if place[0] == step]
    return next((key for key in here if _POSITIONS[key][1] == head), here[0] if here else _SNARE)
