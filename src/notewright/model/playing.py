"""Instructions in a written track on how to play it. Each holds until the next of its kind.

A written track may also hold a `Program`, `Control` or `Bend`, for the channel that it names.
"""

from enum import StrEnum

from msgspec import Struct

from notewright.model.beats import Fraction
from notewright.model.events import Event
from notewright.model.pitch import Pitch


class Player(StrEnum):
    """Who plays: the voice itself, or the two halves of its accompaniment."""

    MELODY = "melody"
    BASS = "bass"
    CHORD = "chord"


class Channel(Event, frozen=True):
    """A voice with none gets the next free one."""

    channel: int  # from 0


class Instrument(Event, frozen=True):
    program: int  # General MIDI's, from 0
    player: Player = Player.MELODY
    octave: int | None = None  # moves the bass or the chords


class PlayerControl(Event, frozen=True):
    controller: int
    value: int
    player: Player = Player.MELODY


class PlayerBend(Event, frozen=True):
    semitones: float  # within the usual range of two either way
    player: Player = Player.MELODY


class Feature(StrEnum):
    CHORDS = "chords"  # accompaniment from chord symbols; starts on
    DRUMS = "drums"
    DRONE = "drone"
    ACCENTS = "accents"  # starts on
    FIXED_FERMATAS = "fixed fermatas"  # they add one unit length, and do not double the note
    TEMPO_FERMATAS = "tempo fermatas"  # they slow the tempo, so that no note leaves its beat


class Switch(Event, frozen=True):
    feature: Feature
    on: bool


class Amount(StrEnum):
    UNIT_LENGTH = "unit length"  # beats; what graces, trim and fixed fermatas are measured in
    TRANSPOSE = "transpose"  # semitones
    TRANSPOSE_FURTHER = "transpose further"  # semitones, added to the last
    BASS_VELOCITY = "bass velocity"
    CHORD_VELOCITY = "chord velocity"
    CHORD_BARS = "chord bars"  # how many the chord pattern spans
    DRUM_BARS = "drum bars"
    LOUDER = "louder"  # added to the velocities
    HAIRPIN_STEP = "hairpin step"  # velocity that each end of a crescendo adds
    GRACE_SHARE = "grace share"  # of the main note, for all its graces
    GRACE_DIVIDER = "grace divider"  # a grace sounds this many times faster than it is written
    BROKEN_RATIO = "broken ratio"  # long to short
    TRIM = "trim"  # unit lengths of silence at the end of each note
    CHORD_ATTACK = "chord attack"  # beats from each note of a chord to the next


class Setting(Event, frozen=True):
    amount: Amount
    value: Fraction


class Accents(Event, frozen=True):
    """Velocities by place in the bar."""

    first: int
    strong: int
    weak: int
    every: int  # which of the meter's counts are strong


class Stress(StrEnum):
    FIRST = "first"
    STRONG = "strong"
    WEAK = "weak"


class StressPattern(Event, frozen=True):
    """Which of the velocities in `Accents` each even slice of the bar gets."""

    stresses: tuple[Stress, ...]


class Strum(Struct, frozen=True):
    """A step of a chord pattern. With nothing set it is a rest."""

    length: int = 1  # shares of the pattern
    bass: bool = False
    chord: bool = False
    tone: int | None = None  # one note of the chord, counted from the lowest
    octave: int = 0  # of that note


class ChordPattern(Event, frozen=True):
    steps: tuple[Strum, ...]


class ChordShape(Event, frozen=True):
    """What a chord symbol's quality means in this piece."""

    quality: str
    tones: tuple[int, ...]


class DrumBeat(Struct, frozen=True):
    length: int  # shares of the pattern
    drum: int | None = None  # General MIDI's key; None is a rest
    velocity: int = 80


class DrumPattern(Event, frozen=True):
    steps: tuple[DrumBeat, ...]


class DrumMap(Event, frozen=True):
    """On the drum channel, this written pitch strikes this drum."""

    pitch: Pitch
    drum: int


class Drone(Event, frozen=True):
    program: int = 70
    pitches: tuple[int, int] = (45, 33)
    velocities: tuple[int, int] = (80, 80)


class Unplayed(Event, frozen=True):
    """An instruction that playback does not know, kept for players that do."""

    name: str
    value: str = ""
