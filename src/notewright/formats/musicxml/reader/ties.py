"""Undo the ties that lead nowhere."""

from collections.abc import Iterable

from msgspec.structs import replace

from notewright.model.events import Event
from notewright.model.notation import Chord, Ending, RepeatEnd, Rest


def without_loose_ties(track: Iterable[Event], skipped: set[str]) -> list[Event]:
    """Other formats would join such a note to its neighbour, or take the tie for a fault."""
    events = list(track)
    waiting: dict[int, tuple[int, Chord]] = {}  # each layer's latest chord, if it is tied
    for index, event in enumerate(events):
        if isinstance(event, RepeatEnd | Ending):
            waiting.clear()  # the next note played is not the next one written
        elif isinstance(event, Chord | Rest):
            heads = event.heads if isinstance(event, Chord) else ()
            if event.layer in waiting:
                place, chord = waiting.pop(event.layer)
                keys = {head.pitch.number for head in heads}
                kept = tuple(
                    replace(h, tied=h.tied and h.pitch.number in keys) for h in chord.heads
                )
                if kept != chord.heads:
                    events[place] = replace(chord, heads=kept)
                    skipped.add("ties that reach no note of their pitch")
            if isinstance(event, Chord) and any(head.tied for head in heads):
                waiting[event.layer] = index, event
    return events
