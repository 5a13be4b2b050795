"""A voice's octave, key, accidentals and transposition: all that turns a name into a pitch."""

from notewright.formats.mascii.reader.one.grammar import OctaveMark
from notewright.model.key import Key, KeyAccidental, Mode
from notewright.model.pitch import LETTERS, SEMITONES, NoteName, Pitch


class Tonality:
    def __init__(self) -> None:
        self._octave = 4
        self._key = Key.from_fifths(0)
        self._signature = dict.fromkeys(LETTERS, 0)
        self._accidentals: dict[str, int] = {}
        self._semitones = 0
        self._fifths = 0  # the transposition, as it moves the spelling

    def move_octave(self, mark: OctaveMark) -> None:
        self._octave = self._octave + mark.shift if mark.number is None else mark.number

    def end_bar(self) -> None:
        self._accidentals.clear()

    def set_key(self, key: Key) -> None:
        self._key = key
        self._signature = {letter: key.alter(letter) for letter in LETTERS}
        self._accidentals.clear()
        self.transpose(self._semitones)

    def edit_key(self, names: tuple[NoteName, ...]) -> None:
        self._signature |= {name.letter: name.alter for name in names}
        fifths = sum(self._signature.values())
        usual = Key.from_fifths(fifths, Mode.MINOR if self._key.is_minor else Mode.MAJOR)
        if all(usual.alter(letter) == alter for letter, alter in self._signature.items()):
            self._key = usual
        self.transpose(self._semitones)

    def transpose(self, semitones: int) -> None:
        """Of the ways to spell the result, take the one whose key has the fewest signs."""
        self._semitones = semitones
        fifths = self._key.fifths
        if semitones % 12 == 0 and abs(fifths) <= 7:
            self._fifths = 0
        else:
            self._fifths = (fifths + 7 * semitones + 5) % 12 - 5 - fifths

    @property
    def sounding_key(self) -> Key:
        key = Key.from_fifths(self._key.fifths + self._fifths, self._key.mode)
        names = (self._moved(letter, alter) for letter, alter in self._signature.items())
        added = tuple(
            KeyAccidental(name.letter, name.alter)
            for name in names
            if name.alter != key.alter(name.letter) and abs(name.alter) <= 2
        )
        return Key(key.tonic, key.mode, added)

    def pitch(self, written: str, accidental: int | None) -> Pitch:
        """The pitch that a letter sounds, which may be outside MIDI's range."""
        letter = written.upper()
        octave = self._octave - 1 if written == letter else self._octave
        if accidental is not None:
            self._accidentals[letter] = accidental
        alter = self._accidentals.get(letter, self._signature[letter])
        number = 12 * (octave + 1) + SEMITONES[letter] + alter + self._semitones
        return Pitch(number, self._moved(letter, alter).letter if self._fifths else letter)

    def _moved(self, letter: str, alter: int) -> NoteName:
        return NoteName.from_fifths(NoteName(letter, alter).fifths + self._fifths)
