"""Write pitches, with the accidentals that make them right for every player."""

from notewright.formats.abc.names import ACCIDENTALS
from notewright.model.beats import Fraction
from notewright.model.key import Key
from notewright.model.notation import Head
from notewright.model.pitch import Pitch

_SIGNS = {alter: sign for sign, alter in ACCIDENTALS.items()}

_Tuning = tuple[int, float]  # semitones and cents


def letter_text(letter: str, octave: int) -> str:
    return letter.lower() + "'" * (octave - 5) if octave > 4 else letter + "," * (4 - octave)


def accidental_text(alter: int, cents: float, *, doubled: bool) -> str:
    """^/ is half a sharp. A sharp and a half is ^3/2 or, `doubled`, ^^/, which fewer can read."""
    share = Fraction(round(cents * 100), 10_000).limit_denominator(1000)
    if not share:
        return _SIGNS[alter]
    if doubled and alter * share > 0 and abs(alter) == 1:
        sign = _SIGNS[2 * alter]
    else:
        share += alter
        sign = "^" if share > 0 else "_"
    fraction = f"{abs(share.numerator)}/{share.denominator}"
    return sign + ("/" if fraction == "1/2" else fraction) if share else "="


def pitch_text(pitch: Pitch) -> str:
    """A pitch outside any key or bar."""
    name = pitch.name
    return (_SIGNS.get(name.alter, "") if name.alter else "") + letter_text(
        name.letter, pitch.octave
    )


class PitchWriter:
    """One voice's key, and the accidentals so far in its bar.

    Some players carry an accidental to every octave, and some only to its own. A note gets a sign
    unless both would play it right without.
    """

    def __init__(self, *, carried: bool, typed: bool) -> None:
        self._typed = typed
        self.key = Key()
        self.octaves = 0  # that the clef adds to what is written
        self._carried = carried  # False if the tune says that accidentals hold for one note only
        # By letter, and by letter and octave. None is a sign that players may or may not carry.
        self._signs: dict[str | tuple[str, int], _Tuning | None] = {}

    def start_bar(self) -> None:
        self._signs.clear()

    def unsettle(self) -> None:
        """Players differ on whether accidentals outlast a change of key, clef or layer."""
        self._signs = dict.fromkeys(self._signs)

    def text(self, head: Head, tied: tuple[Pitch, ...] = (), *, grace: bool = False) -> str:
        """`tied` are the pitches that are tied over from the chord before."""
        pitch = self._spelled(head.pitch)
        letter, octave = pitch.name.letter, pitch.octave - self.octaves
        tuning = (pitch.name.alter, pitch.cents)
        in_key = self.key.accidental(letter, octave)
        usual = (in_key.alter, in_key.cents)
        places = (letter, (letter, octave))
        right = all(self._signs.get(place, usual) == tuning for place in places)
        rivals = [
            p for p in map(self._spelled, tied) if (p.letter, p.octave) == (letter, pitch.octave)
        ]
        if rivals == [pitch] and not head.shows_accidental and (right or letter not in self._signs):
            # The tie brings its own accidental, which some players then carry on.
            if not right:
                self._signs |= dict.fromkeys(places)
            return letter_text(letter, octave)
        if right and not rivals and not head.shows_accidental:
            return letter_text(letter, octave)
        sure = (self._carried and not grace and not pitch.cents) or (right and tuning == usual)
        self._signs |= dict.fromkeys(places, tuning if sure else None)
        return accidental_text(*tuning, doubled=self._typed) + letter_text(letter, octave)

    def _spelled(self, pitch: Pitch) -> Pitch:
        if pitch.letter and pitch.name.alter in _SIGNS:
            return pitch
        spelled = self.key.spell(Pitch(pitch.number, None, pitch.cents))
        if spelled.name.alter in _SIGNS:
            return spelled
        return Key().spell(Pitch(pitch.number, None, pitch.cents))
