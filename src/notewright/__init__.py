"""Convert between text music notations, MIDI and MusicXML."""

from notewright.api import (
    convert,
    dumps,
    loads,
    play,
    read,
    read_all,
    to_mido,
    to_music21,
    write,
)
from notewright.batch.converting import Result
from notewright.faults import NotewrightWarning, UsageError
from notewright.formats.format import Format, Likeness, Options, Source
from notewright.model.diagnostics import (
    Diagnostic,
    LimitError,
    NotewrightError,
    ReadError,
    Report,
    WriteError,
)
from notewright.model.score import Score

__version__ = "0.1.0"

__all__ = [
    "Diagnostic",
    "Format",
    "Likeness",
    "LimitError",
    "NotewrightError",
    "NotewrightWarning",
    "Options",
    "ReadError",
    "Report",
    "Result",
    "Score",
    "Source",
    "UsageError",
    "WriteError",
    "convert",
    "dumps",
    "loads",
    "play",
    "read",
    "read_all",
    "to_mido",
    "to_music21",
    "write",
]
