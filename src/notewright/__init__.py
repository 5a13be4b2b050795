"""Convert between text music notations, MIDI and MusicXML."""

from notewright.api import writing as _writing
from notewright.api.converting import convert
from notewright.api.reading import loads, read, read_all
from notewright.api.transforming import (
    exclude_channels,
    humanize,
    include_channels,
    offset,
    quantize,
    scale_tempo,
    swing,
    transpose,
)
from notewright.api.writing import dumps, play, to_mido, to_music21, write
from notewright.batch.converting import Result
from notewright.errors import NotewrightWarning, UsageError
from notewright.formats.format import Format, Likeness, Options, Source
from notewright.model import score as _score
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
    "exclude_channels",
    "humanize",
    "include_channels",
    "loads",
    "offset",
    "play",
    "quantize",
    "read",
    "read_all",
    "scale_tempo",
    "swing",
    "to_mido",
    "to_music21",
    "transpose",
    "write",
]

_score.sheet_renderer = _writing.sheet
