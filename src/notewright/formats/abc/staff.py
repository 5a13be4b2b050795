"""Turn letters into pitches, by the key, the clef and the accidentals earlier in the bar."""

from functools import lru_cache

from msgspec import Struct

from notewright.formats.abc.symbols import Letter
from notewright.model.beats import Beats
from notewright.model.key import Key
from notewright.model.notation import Head
from notewright.model.pitch import Pitch

PROPAGATIONS = ("not", "octave", "pitch")


class Signature(Struct, frozen=True, eq=False):
    """All that gives a plain letter its pitch and length. Equal ones are one object."""

    key: Key
    octaves: int  # added to what is written
    unit: Beats


signature = lru_cache(maxsize=256)(Signature)


@lru_cache(maxsize=16384)
def note_under(note: Letter, signature: Signature) -> tuple[Beats, tuple[Head]]:
    """A note's length and head, where no earlier accidental bears on it."""
    alter, cents = note.alter, note.cents
    if alter is None:
        sign = signature.key.accidental(note.letter, note.octave)
        alter, cents = sign.alter, sign.cents
    pitch = Pitch.spelled(note.letter, alter, note.octave + signature.octaves, cents)
    return note.units * signature.unit, (Head(pitch, shows_accidental=note.alter is not None),)


class Accidentals:
    """The accidentals written so far in a bar."""

    __slots__ = ("propagation", "written")

    def __init__(self, propagation: str) -> None:
        self.propagation = propagation
        self.written: dict[tuple[str, int | None], Letter] = {}

    def applied(self, note: Letter, head: Head) -> Head:
        """Remember the note's accidental or, if it has none, give it one that still holds."""
        if self.propagation == "not":
            return head
        place = (note.letter, note.octave if self.propagation == "octave" else None)
        if note.alter is not None:
            self.written[place] = note
        elif earlier := self.written.get(place):
            octave = head.pitch.octave
            return Head(Pitch.spelled(note.letter, earlier.alter or 0, octave, earlier.cents))
        return head
