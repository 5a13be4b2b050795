"""Give each player a MIDI channel of its own."""

from collections.abc import Iterator
from itertools import count

from msgspec import Struct

from notewright.model.events import Event, is_drum_channel
from notewright.model.harmony import ChordSymbol
from notewright.model.playing import Channel, Feature, Player, Switch


class Channels(Struct, frozen=True):
    """A player that has nothing to play has none."""

    melody: int
    bass: int | None = None
    chord: int | None = None
    drone: int | None = None

    def of(self, player: Player) -> int | None:
        return self.bass if player is Player.BASS else self.chord


def share_out(voices: list[list[Event]], accompanied: bool) -> Iterator[Channels]:
    """In order: each voice, then its bass, its chords and its drone."""
    asked = {event.channel for voice in voices for event in voice if type(event) is Channel}
    free = (channel for channel in count() if not is_drum_channel(channel) and channel not in asked)
    for voice in voices:
        own = [event.channel for event in voice if type(event) is Channel and not event.time]
        melody = own[-1] if own else next(free)
        chords = accompanied and any(type(event) is ChordSymbol for event in voice)
        bass, chord = (next(free), next(free)) if chords else (None, None)
        drone = next(free) if accompanied and switches_on(Feature.DRONE, voice) else None
        yield Channels(melody, bass, chord, drone)


def switches_on(feature: Feature, events: list[Event]) -> bool:
    return any(type(e) is Switch and e.feature is feature and e.on for e in events)
