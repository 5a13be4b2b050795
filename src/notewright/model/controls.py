"""What changes the sound of a channel."""

from notewright.model.events import Event, Ramp
from notewright.model.pitch import Pitch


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
