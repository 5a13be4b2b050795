"""Ties between unisons, such as a fiddler's open and stopped A: `[AA]2-[AA]2`."""

from collections.abc import Sequence

from msgspec.structs import replace

from notewright.model.beats import ZERO
from notewright.model.events import Event
from notewright.model.notation import Chord, Head, Rest


def with_unisons_held(events: Sequence[Event]) -> list[Event]:
    """A tie is known by its pitch, and so holds one of the two. The other is held by its length."""
    held = list(events)
    struck: dict[tuple[int, int], tuple[int, int]] = {}  # chord and head, by layer and key
    for index, event in enumerate(events):
        if type(event) is not Chord and type(event) is not Rest:
            continue
        before = {key: struck.pop(key) for key in list(struck) if key[0] == event.layer}
        heads = event.heads if type(event) is Chord else ()
        numbers = [head.pitch.number for head in heads]
        for second, number in enumerate(numbers):
            if (first := numbers.index(number)) == second:
                continue
            origin = before.get((event.layer, number))
            if origin:
                longer = (_head(held, *origin).held_for or ZERO) + event.length
                _set_head(held, *origin, replace(_head(held, *origin), held_for=longer))
                _set_head(held, index, second, replace(heads[second], ends_tie=True))
            if heads[first].tied and heads[second].tied:
                struck[event.layer, number] = origin or (index, first)
    return held


def _head(events: list[Event], index: int, place: int) -> Head:
    chord = events[index]
    assert isinstance(chord, Chord)
    return chord.heads[place]


def _set_head(events: list[Event], index: int, place: int, head: Head) -> None:
    chord = events[index]
    assert isinstance(chord, Chord)
    events[index] = replace(chord, heads=(*chord.heads[:place], head, *chord.heads[place + 1 :]))
