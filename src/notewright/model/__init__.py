"""The music that every reader builds and every writer takes.

The names here are those that a script or a plug-in may rely on.
"""

from notewright.model.controls import Bend, Control, Program
from notewright.model.diagnostics import Place, Severity
from notewright.model.events import Event, KeyChange, Lyric, MeterChange, Note, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key, Mode
from notewright.model.meter import Meter
from notewright.model.notation import BarLine, Chord, Head, Rest
from notewright.model.pitch import NoteName, Pitch
from notewright.model.score import Info, Score, Stage, Track

__all__ = [
    "BarLine",
    "Bend",
    "Chord",
    "ChordSymbol",
    "Control",
    "Event",
    "Head",
    "Info",
    "Key",
    "KeyChange",
    "Lyric",
    "Meter",
    "MeterChange",
    "Mode",
    "Note",
    "NoteName",
    "Pitch",
    "Place",
    "Program",
    "Rest",
    "Score",
    "Severity",
    "Stage",
    "Tempo",
    "Track",
]
