"""A voice while it is being engraved, and a way to change one of its notes in place."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.notation import Chord, Graces, Rest

Item = Chord | Rest | Graces
VoiceBars = dict[int, list[Item]]  # by the bar's index, in order


class Slot(Struct, eq=False, gc=False):
    """The place of a chord, a rest or a grace note."""

    bar: int
    items: list[Item]
    index: int
    grace: int | None = None  # its index among its graces

    @property
    def note(self) -> Chord | Rest:
        item = self.items[self.index]
        return item.chords[self.grace or 0] if isinstance(item, Graces) else item

    def change(self, **fields: Any) -> None:
        item, note = self.items[self.index], replace(self.note, **fields)
        if isinstance(item, Graces):
            chords = (note if at == self.grace else old for at, old in enumerate(item.chords))
            self.items[self.index] = replace(item, chords=tuple(chords))
        else:
            self.items[self.index] = note


def slots_of(voice: VoiceBars) -> Iterator[Slot]:
    for bar, items in voice.items():
        for index, item in enumerate(items):
            if type(item) is Graces:
                yield from (Slot(bar, items, index, grace) for grace in range(len(item.chords)))
            else:
                yield Slot(bar, items, index)
