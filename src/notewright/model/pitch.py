"""Pitches and their spelling."""

from msgspec import Struct

LETTERS = "CDEFGAB"
SEMITONES = dict(zip(LETTERS, (0, 2, 4, 5, 7, 9, 11), strict=True))
ORDER_OF_SHARPS = "FCGDAEB"


class NoteName(Struct, frozen=True, gc=False):
    """A letter and its sharps or flats, in no particular octave."""

    letter: str  # upper case
    alter: int = 0  # semitones

    @classmethod
    def from_fifths(cls, fifths: int) -> "NoteName":
        alter, place = divmod(fifths + 1, 7)
        return cls(ORDER_OF_SHARPS[place], alter)

    @property
    def fifths(self) -> int:
        """The place on the line of fifths: F is -1, C is 0, G is 1, F sharp is 6."""
        return ORDER_OF_SHARPS.index(self.letter) - 1 + 7 * self.alter

    @property
    def pitch_class(self) -> int:
        return (SEMITONES[self.letter] + self.alter) % 12

    def __str__(self) -> str:
        return self.letter + "#" * self.alter + "b" * -self.alter


class Pitch(Struct, frozen=True, gc=False):
    """A key of the keyboard, with the letter that the source gave it, if any."""

    number: int  # MIDI's: middle C is 60
    letter: str | None = None
    cents: float = 0

    @classmethod
    def spelled(cls, letter: str, alter: int, octave: int, cents: float = 0) -> "Pitch":
        """Middle C is in octave 4."""
        return cls(12 * (octave + 1) + SEMITONES[letter] + alter, letter, cents)

    @property
    def name(self) -> NoteName:
        """The source's spelling. Without one, the usual: C#, Eb, F#, G#, Bb."""
        letter = self.letter or "CCDEEFFGGABB"[self.number % 12]
        return NoteName(letter, (self.number - SEMITONES[letter] + 6) % 12 - 6)

    @property
    def octave(self) -> int:
        """The octave of the letter, so that B#3 and C4 are one key."""
        return (self.number - self.name.alter) // 12 - 1

    def letter_after(self, steps: int) -> tuple[str, int]:
        """The letter and the octave that are so many steps of the scale higher."""
        octave, place = divmod(7 * self.octave + LETTERS.index(self.name.letter) + steps, 7)
        return LETTERS[place], octave

    def __str__(self) -> str:
        return f"{self.name}{self.octave}" + (f"{self.cents:+g}" if self.cents else "")
