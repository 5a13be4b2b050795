"""The music that every reader builds and every writer takes.

The names here are those that a script or a plug-in may rely on.
"""

from notewright.model.controls import Bend, Control, Program
from notewright.model.diagnostics import Place, Severity
from notewright.model.events import Event, KeyChange, Lyric, MeterChange, Note, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key, Mode
from notewright.model.marks import Mark, OtherMark
from notewright.model.meter import Meter, MeterSign
from notewright.model.notation import (
    Annotation,
    BarLine,
    BarStyle,
    Chord,
    Clef,
    ClefSign,
    Ending,
    EndingStop,
    Graces,
    Head,
    Jump,
    LineBreak,
    PartLabel,
    Placement,
    Remark,
    RepeatEnd,
    RepeatStart,
    Rest,
    Spacer,
    Syllable,
    Transposition,
    Tuplet,
)
from notewright.model.pitch import NoteName, Pitch
from notewright.model.score import Info, InfoKind, Joining, Layout, Score, StaffGroup, Stage, Track

__all__ = [
    "Annotation",
    "BarLine",
    "BarStyle",
    "Bend",
    "Chord",
    "ChordSymbol",
    "Clef",
    "ClefSign",
    "Control",
    "Ending",
    "EndingStop",
    "Event",
    "Graces",
    "Head",
    "Info",
    "InfoKind",
    "Joining",
    "Jump",
    "Key",
    "KeyChange",
    "Layout",
    "LineBreak",
    "Lyric",
    "Mark",
    "Meter",
    "MeterChange",
    "MeterSign",
    "Mode",
    "Note",
    "NoteName",
    "OtherMark",
    "PartLabel",
    "Pitch",
    "Place",
    "Placement",
    "Program",
    "Remark",
    "RepeatEnd",
    "RepeatStart",
    "Rest",
    "Score",
    "Severity",
    "Spacer",
    "StaffGroup",
    "Stage",
    "Syllable",
    "Tempo",
    "Track",
    "Transposition",
    "Tuplet",
]
