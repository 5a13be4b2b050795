"""The options that change the music."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from notewright.errors import wrong_call
from notewright.model import limits
from notewright.model.beats import Fraction
from notewright.options import Option, declared_in, number_ranges, whole_number


def _channels(channels: Any) -> frozenset[int]:
    if isinstance(channels, str):
        channels = chain.from_iterable(number_ranges(channels, "channels such as 0,2,4-6"))
    if not isinstance(channels, Iterable):
        raise wrong_call(f"channels are given as a list, not as {channels!r}")
    return frozenset(whole_number("a channel", channel, 0, 65535) for channel in channels)


def _channel_list(name: str, help: str) -> Option[frozenset[int] | None]:
    return Option(name, None, help, Iterable[int], check=_channels, metavar="LIST", adds_up=True)


TRANSPOSE = Option(
    "transpose",
    0,
    "Move notes, keys and chord symbols by semitones, but not drums.",
    least=-127,
    most=127,
)
TEMPO_SCALE = Option(
    "tempo_scale",
    Fraction(1),
    "Multiply every tempo: 0.75 is slower, for practice.",
    least=0.01,
    most=100,
    metavar="FACTOR",
)
QUANTIZE: Option[int | None] = Option(
    "quantize",
    None,
    "Snap to a note value: 4 is quarters, 16 sixteenths.",
    kind=int,
    least=1,
    most=1024,
    metavar="GRID",
    flags=("--quantize", "-q"),
)
SWING = Option(
    "swing",
    Fraction(0),
    "Delay every second eighth, or step of the grid. 1 is triplet feel.",
    least=0,
    most=1,
    metavar="0..1",
)
HUMANIZE = Option(
    "humanize",
    Fraction(0),
    "Start each note a little early or late, at random.",
    least=0,
    most=1,
    metavar="0..1",
)
# From Python, a seed is anything that random.Random takes.
SEED = Option("seed", 0, "Choose other random times for humanizing.", check=lambda seed: seed)
OFFSET = Option(
    "offset",
    Fraction(0),
    "Move everything later by so many quarter notes, or earlier if negative.",
    least=-limits.LENGTH.most,
    most=limits.LENGTH.most,
    metavar="BEATS",
)
INCLUDE_CHANNELS = _channel_list("include_channels", "Keep only these channels, from 0: 0,2,4-6.")
EXCLUDE_CHANNELS = _channel_list("exclude_channels", "Leave out these channels. The drums are 9.")

OPTIONS = declared_in(globals())
