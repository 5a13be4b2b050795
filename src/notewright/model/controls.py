"""What changes the sound of a channel."""

from enum import IntEnum

from msgspec.structs import replace

from notewright.model.events import Event, Note, Ramp
from notewright.model.pitch import Pitch
from notewright.model.sequencing import NoteOff


class Controller(IntEnum):
    """The numbered controllers that change how other events are heard."""

    BANK = 0
    DATA = 6
    DATA_FINE = 38
    SUSTAIN = 64
    PORTAMENTO = 65
    SOSTENUTO = 66
    LEGATO = 68
    HOLD = 69
    PORTAMENTO_FROM = 84
    UNREGISTERED_FINE = 98
    UNREGISTERED = 99
    REGISTERED_FINE = 100
    REGISTERED = 101
    RESET = 121
    ALL_NOTES_OFF = 123
    MONO = 126
    POLY = 127


PEDALS = {Controller.SUSTAIN, Controller.SOSTENUTO, Controller.HOLD}  # they catch held notes

_DEFAULTS: dict[int | str, float] = {7: 100, 8: 64, 10: 64, 11: 127, 91: 40, 122: 127}
_DEFAULTS |= dict.fromkeys(range(70, 80), 64)


def default_value(controller: int | str) -> float:
    """Where a General MIDI synthesizer has this controller when it is switched on."""
    return _DEFAULTS.get(controller, 0)


class Program(Event, frozen=True):
    program: int  # General MIDI's, from 0
    channel: int = 0
    names: tuple[str, ...] = ()  # the voices that the source asks for, the most wanted last


class Control(Event, frozen=True):
    controller: int | str  # MIDI's number, or the name of one that MIDI lacks
    value: float  # for a numbered controller on MIDI's scale, 0 to 127
    channel: int = 0
    pitch: Pitch | None = None  # the one note that it acts on
    ramp: Ramp | None = None
    name: str = ""  # what the source calls a numbered controller


class Bend(Event, frozen=True):
    semitones: float
    channel: int = 0
    pitch: Pitch | None = None  # the one note that it acts on
    ramp: Ramp | None = None


class Pressure(Event, frozen=True):
    """Aftertouch."""

    value: float  # on MIDI's scale, 0 to 127
    channel: int = 0
    pitch: Pitch | None = None  # the one note that it acts on
    ramp: Ramp | None = None


class Tuning(Event, frozen=True):
    """Moves a key from equal temperament on every channel, for the notes that begin from now on."""

    pitch: Pitch
    cents: float
    every_octave: bool = False  # but for those that are tuned singly


class ChannelReset(Event, frozen=True):
    """Ends the channel's notes and puts its controls back to their defaults."""

    channel: int


class Reset(Event, frozen=True):
    """Clears the tuning, and resets every channel."""

    tuning_only: bool = False


Level = Control | Bend | Pressure  # holds its value until the next of its kind, and can glide
ChannelEvent = Note | NoteOff | Program | Level | ChannelReset


def level_of(event: Level) -> float:
    return event.semitones if isinstance(event, Bend) else event.value


def at_level(event: Level, value: float) -> Level:
    if isinstance(event, Bend):
        return replace(event, semitones=value)
    return replace(event, value=value)


def what_it_sets(event: Level) -> tuple[int, int | None, int | str | type]:
    """The channel, the key and the parameter: equal for events that overrule each other."""
    parameter = event.controller if isinstance(event, Control) else type(event)
    return event.channel, event.pitch.number if event.pitch else None, parameter
