import pytest

from notewright.model.key import Key, KeyAccidental, Mode
from notewright.model.pitch import LETTERS, NoteName, Pitch


@pytest.mark.parametrize(
    ("letter", "alter", "octave", "number", "name"),
    [
        ("C", 0, 4, 60, "C4"),
        ("B", 1, 3, 60, "B#3"),
        ("C", -1, 4, 59, "Cb4"),
        ("C", 0, -1, 0, "C-1"),
    ],
)
def test_a_pitch_keeps_its_spelling(letter, alter, octave, number, name):
    pitch = Pitch.spelled(letter, alter, octave)
    assert (pitch.number, str(pitch)) == (number, name)


@pytest.mark.parametrize(
    ("key", "scale"),
    [
        (Key(), "C D E F G A B"),
        (Key(NoteName("E"), Mode.DORIAN), "C# D E F# G A B"),
        (Key(NoteName("E", -1)), "C D Eb F G Ab Bb"),
        (Key(NoteName("G", 1)), "C# D# E# F## G# A# B#"),
        (Key(NoteName("D"), accidentals=(KeyAccidental("C", 0),)), "C D E F# G A B"),
        (
            Key(NoteName("D"), accidentals=(KeyAccidental("B", -1),), explicit=True),
            "C D E F G A Bb",
        ),
    ],
)
def test_signatures(key, scale):
    assert " ".join(str(NoteName(letter, key.alter(letter))) for letter in LETTERS) == scale


@pytest.mark.parametrize(
    ("key", "names"),
    [
        (Key(), "C C# D Eb E F F# G G# A Bb B"),
        (Key.from_fifths(-3), "C Db D Eb E F Gb G Ab A Bb B"),
        (Key.from_fifths(2), "C C# D D# E F F# G G# A A# B"),
    ],
)
def test_spelling_follows_the_key(key, names):
    assert " ".join(str(key.spell(Pitch(n)).name) for n in range(60, 72)) == names
