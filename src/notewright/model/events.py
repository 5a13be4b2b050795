"""Sounding notes, and the changes and words that any score may hold."""

from enum import StrEnum
from operator import attrgetter

from msgspec import Struct

from notewright.model.beats import Beats, Fraction
from notewright.model.key import Key
from notewright.model.meter import Meter
from notewright.model.pitch import Pitch

DEFAULT_BPM = Fraction(120)
DEFAULT_VELOCITY = 80
DRUM_CHANNEL = 9
CHANNELS_PER_PORT = 16
MELODIC_CHANNELS = tuple(each for each in range(CHANNELS_PER_PORT) if each != DRUM_CHANNEL)

by_time = attrgetter("time")  # the key for sorting events


def is_drum_channel(channel: int) -> bool:
    """Channels past 15 are those of further MIDI ports, and each port has its drums."""
    return channel % CHANNELS_PER_PORT == DRUM_CHANNEL


class Event(Struct, frozen=True, gc=False):
    """Something that happens at a point in a track."""

    time: Beats


class Note(Event, frozen=True):
    """One pitch that sounds. A page holds chords instead: see `notation`."""

    length: Beats  # as written
    pitch: Pitch
    velocity: float = DEFAULT_VELOCITY  # on MIDI's scale, 0 to 127; only a writer rounds
    channel: int = 0  # from 0
    sounds_for: Beats | None = None  # where that is not the written length
    release_velocity: float = 0
    hanging: bool = False  # the source never releases it
    # Where its release has a place of its own in the track: how many events of that moment go
    # first (not counting the note itself or any before it). Other releases come before them all.
    released_after: int | None = None
    alias: str = ""  # what the source calls this pitch, or the chord that it is part of

    @property
    def sounding_length(self) -> Beats:
        return self.length if self.sounds_for is None else self.sounds_for


class Ramp(Struct, frozen=True):
    """A glide from the value before, which arrives at its event's time."""

    length: Beats
    curve: float = 0  # above 0 starts gently, below 0 arrives gently
    interval_ms: float = 1  # the least time between two steps


class TextRun(Struct, frozen=True):
    """A piece of a printed text, in one style."""

    text: str
    italic: bool = False
    bold: bool = False


def runs_of(text: str, runs: tuple[TextRun, ...], usual: TextRun) -> tuple[TextRun, ...]:
    """A script may have changed the text, and left its runs as they were."""
    return runs if runs and "".join(run.text for run in runs).strip() == text else (usual,)


class Tempo(Event, frozen=True):
    """A tempo holds for the whole piece, whichever track it is in."""

    bpm: Fraction | None  # quarter notes a minute; None on a page that gives only words
    ramp: Ramp | None = None
    beat: Beats | None = None  # the note of the printed metronome mark, if there is one
    words: str = ""
    figure: str = ""  # what the metronome mark prints, where that is not the number played: "c. 72"
    runs: tuple[TextRun, ...] = ()  # the words again, where the source gives them a style


class MeterChange(Event, frozen=True):
    meter: Meter | None  # None is free time
    # MIDI clocks in a click and 32nd notes in a quarter, where they are not the usual ones.
    metronome: tuple[int, int] | None = None
    # If the source names no meter, and so plays in 4/4: the one that its bars are shaped like.
    shape: Meter | None = None


class KeyChange(Event, frozen=True):
    key: Key


class TextKind(StrEnum):
    TEXT = "text"
    COPYRIGHT = "copyright"
    NAME = "name"
    INSTRUMENT = "instrument"
    MARKER = "marker"
    CUE = "cue"
    PROGRAM = "program"
    DEVICE = "device"


class Text(Event, frozen=True):
    """Bytes that are not UTF-8 are held as the surrogates of Python's `surrogateescape`."""

    text: str
    kind: TextKind = TextKind.TEXT


class Lyric(Event, frozen=True):
    """A sung syllable. As in karaoke files, one that ends a word ends with a space."""

    text: str
    verse: int = 0
    karaoke: str | None = None  # the text event that stands for it in a .kar file
