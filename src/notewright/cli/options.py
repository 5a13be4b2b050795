"""The options that several commands share."""

import inspect
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Annotated, Any, TypeVar, cast

from typer import Argument, BadParameter, Exit, Option

import notewright
from notewright.formats.table import all_formats
from notewright.pipeline.options import ACCIDENTAL_REACHES, Choices

Command = TypeVar("Command", bound=Callable[..., None])

_CHANNELS = re.compile(r"\s*(\d{1,5})(?:\s*-\s*(\d{1,5}))?\s*")
_NUMBER = re.compile(r"[-+]?(\d{1,20}(/0*[1-9]\d{0,20}|\.\d{0,20})?|\.\d{1,20})")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"notewright {notewright.__version__}")
        raise Exit


def _channels(text: str) -> frozenset[int]:
    channels: set[int] = set()
    for part in text.split(","):
        found = _CHANNELS.fullmatch(part)
        if not found or not (span := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise BadParameter(f"{text!r} is not a list of channels such as 0,2,4-6")
        channels.update(span)
    return frozenset(channels)


def _number(text: str) -> Fraction:
    if not _NUMBER.fullmatch(text):
        raise BadParameter(f"{text!r} is not a number such as 0.5 or 2/3")
    return Fraction(text)


def _readers(incomplete: str) -> list[str]:
    return [f.name for f in all_formats() if f.read and f.name.startswith(incomplete)]


def _writers(incomplete: str) -> list[str]:
    return [f.name for f in all_formats() if f.write and f.name.startswith(incomplete)]


def _reaches(incomplete: str) -> list[str]:
    return [reach for reach in ACCIDENTAL_REACHES if reach.startswith(incomplete)]


Version = Annotated[
    bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
]
Inputs = Annotated[
    list[str],
    Argument(metavar="INPUT", help="Files, folders to search, or - for standard input."),
]
From = Annotated[
    str | None,
    Option(
        "--from",
        metavar="FORMAT",
        autocompletion=_readers,
        help="The inputs' format. Otherwise the extension tells, or else the content.",
    ),
]
To = Annotated[
    str | None,
    Option(
        "--to",
        metavar="FORMAT",
        autocompletion=_writers,
        help="The format to write. Otherwise the output's extension tells, or else it is MIDI.",
    ),
]
Tune = Annotated[int | None, Option(metavar="X", help="Take only the tune with this number.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The encoding of text inputs, such as cp1251.")
]
Accidentals = Annotated[
    str | None,
    Option(
        metavar="not|octave|pitch",
        autocompletion=_reaches,
        help="Which later notes of the bar an ABC accidental reaches.",
    ),
]
Strict = Annotated[bool, Option("--strict", help="Exit with status 1 on a warning too.")]
Quiet = Annotated[bool, Option("--quiet", help="Show errors only.")]
Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", metavar="N", help="Use at most N processes. The default is all cores."),
]
Json = Annotated[bool, Option("--json", help="Print a JSON array on standard output.")]


def _value(kind: Any, metavar: str, help: str, *flags: str, **more: Any) -> tuple[Any, Any]:
    return Annotated[kind | None, Option(*flags, metavar=metavar, help=help, **more)], None


def _amount(metavar: str, help: str) -> tuple[Any, Any]:
    return _value(Fraction, metavar, help, parser=_number)


def _switch(flag: str, help: str) -> tuple[Any, Any]:
    return Annotated[bool, Option(flag, help=help)], False


# By the keywords of the Python interface, with `no_` before those that a switch turns off.
_MUSIC_OPTIONS = {
    "propagate_accidentals": (Accidentals, None),
    "transpose": _value(int, "SEMITONES", "Move notes, keys and chord symbols, but not drums."),
    "quantize": _value(
        int, "GRID", "Snap to a note value: 4 is quarters, 16 sixteenths.", "--quantize", "-q"
    ),
    "swing": _amount("0..1", "Delay every second eighth, or step of the grid. 1 is triplet feel."),
    "humanize": _amount("0..1", "Start each note a little early or late, at random."),
    "seed": _value(int, "N", "Choose other random times for --humanize."),
    "offset": _amount("BEATS", "Move everything later, or earlier if negative."),
    "tempo_scale": _amount("FACTOR", "Multiply every tempo: 0.75 is slower, for practice."),
    "include_channels": _value(
        frozenset, "LIST", "Keep only these channels, from 0: 0,2,4-6.", parser=_channels
    ),
    "exclude_channels": _value(
        frozenset, "LIST", "Leave out these channels. The drums are 9.", parser=_channels
    ),
    "no_accompaniment": _switch("--no-accompaniment", "Play no chords, bass, drums or drone."),
    "no_ornaments": _switch("--no-ornaments", "Play no graces, rolls, trills, mordents or turns."),
    "no_repeats": _switch("--no-repeats", "Play straight through, with no repeats or jumps."),
    "instrument": _value(str, "NAME", "Play on a General MIDI instrument: a name, or 0 to 127."),
    "times": _value(int, "N", "Play the piece N times."),
    "plain": _switch("--plain", "Play just the written notes, at full length and one velocity."),
    "sort": _switch("--sort", "MTXT: put the events in time order."),
    "apply_directives": _switch("--apply-directives", "MTXT: give each event all its values."),
    "extract_directives": _switch("--extract-directives", "MTXT: draw shared values out."),
    "merge_notes": _switch("--merge-notes", "MTXT: turn on and off pairs into note lines."),
    "group_channels": _switch("--group-channels", "MTXT: write one channel after another."),
    "indent": _switch("--indent", "MTXT: pad the times, so that the commands line up."),
}


def with_music_options(command: Command) -> Command:
    """Show typer the music options in place of the command's `**music`."""
    signature = inspect.signature(command)
    parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    for name, (annotation, default) in _MUSIC_OPTIONS.items():
        kind = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, kind, default=default, annotation=annotation))
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return command


def choices_of(music: dict[str, Any]) -> Choices:
    choices = {
        name.removeprefix("no_"): not value if name.startswith("no_") else value
        for name, value in music.items()
        if value is not None
    }
    return cast(Choices, choices)
