"""What changes the sound of a channel."""

from notewright.model.events import Event, Ramp
from notewright.model.pitch import Pitch


class Program(Event, frozen=True):
    program: int  # General MIDI's, from 0
    channel: int = 0


class Control(Event, frozen=True):
    controller: int | str  # MIDI's number, or the name of one that MIDI lacks
    value: float  # for a numbered controller on MIDI's scale, 0 to 127
    channel: int = 0
    pitch: Pitch | None = None  # the one note that it acts on
    ramp: Ramp | None = None


class Bend(Event, frozen=True):
    semitones: float
    channel: int = 0
    pitch: Pitch | None = None  # the one note that it acts on
    ramp: Ramp | None = None
