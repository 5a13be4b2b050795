"""What a gap in a timed score sets, which must be set all the same."""

from collections.abc import Hashable

from msgspec.structs import replace

from notewright.model.beats import Beats
from notewright.model.controls import (
    ChannelReset,
    Control,
    Level,
    Program,
    Reset,
    Tuning,
    what_it_sets,
)
from notewright.model.events import Event, KeyChange, MeterChange, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarLine, Clef
from notewright.model.sequencing import Comment, Meta, MetaType, SystemExclusive
from notewright.transforms.offset import is_of_its_moment

# These choose a bank or a parameter, or act on the one chosen, so each of them counts.
_IN_SEQUENCE = {0, 32, 6, 38, *range(96, 102)}

Placed = tuple[int, Event]  # its track's index, and the event


class CarriedSettings:
    """The events of a gap that still matter after it, in their order."""

    def __init__(self, keys_by_track: bool) -> None:
        self._keys_by_track = keys_by_track
        self._events: dict[Hashable, Placed] = {}

    def add(self, number: int, event: Event) -> None:
        if _resets_all(event) or type(event) is ChannelReset:
            self._events = {k: p for k, p in self._events.items() if not _undoes(event, p[1])}
        if (key := self._what_it_sets(number, event)) is not None:
            self._events.pop(key, None)
            # The tracks of one moment are played in order, and a reset must come first.
            self._events[key] = 0 if _resets_all(event) else number, event

    def take(self, start: Beats, following: list[Placed]) -> list[Placed]:
        """Give them up at this time, but for those that the following events overrule at once."""
        events, self._events = self._events, {}
        for number, event in following:
            if event.time == start:
                events.pop(self._what_it_sets(number, event), None)
        return [(number, _at_once(event, start)) for number, event in events.values()]

    def _what_it_sets(self, number: int, event: Event) -> Hashable | None:
        """Equal for events that overrule each other, and None for one that sets nothing."""
        if type(event) is Control and event.controller in _IN_SEQUENCE:
            return object()
        if isinstance(event, Level):
            return what_it_sets(event)
        match event:
            case Program(channel=channel) | ChannelReset(channel=channel):
                return type(event), channel
            case Tuning():
                return Tuning, event.pitch.number, event.every_octave
            case KeyChange():
                return KeyChange, self._keys_by_track and number
            case Tempo() | MeterChange():
                return type(event)
            case Clef() | ChordSymbol():
                return type(event), number
            case SystemExclusive() | Reset() | Meta(type=MetaType.PORT):
                return object()
        is_heading = not (event.time or is_of_its_moment(event))
        return object() if is_heading and type(event) not in (Comment, BarLine) else None


def _at_once(event: Event, time: Beats) -> Event:
    if isinstance(event, Level | Tempo):
        return replace(event, time=time, ramp=None)
    return replace(event, time=time)


def _resets_all(event: Event) -> bool:
    if type(event) is SystemExclusive:
        return event.is_system_reset
    return type(event) is Reset and not event.tuning_only


def _undoes(reset: Event, earlier: Event) -> bool:
    if type(reset) is ChannelReset:
        return isinstance(earlier, Level) and earlier.channel == reset.channel
    if type(reset) is Reset:
        return isinstance(earlier, Level | Tuning)
    return isinstance(earlier, Level | Program | SystemExclusive)
