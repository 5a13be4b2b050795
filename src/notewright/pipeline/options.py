"""Every choice about how a piece is read, changed, played and written."""

from collections.abc import Iterable
from numbers import Real
from typing import TypedDict

from msgspec import Struct

from notewright.errors import wrong_call
from notewright.formats.format import Options
from notewright.model import limits
from notewright.model.beats import Fraction
from notewright.model.instruments import PROGRAM_NAMES, program_named
from notewright.playback.options import Playback

ACCIDENTAL_REACHES = ("not", "octave", "pitch")

Number = float | Fraction


class ReadChoices(TypedDict, total=False):
    propagate_accidentals: str | None


class PlayChoices(TypedDict, total=False):
    accompaniment: bool
    ornaments: bool
    repeats: bool
    instrument: int | str | None
    times: int
    plain: bool


class WriteChoices(PlayChoices, total=False):
    transpose: int
    include_channels: Iterable[int] | None
    exclude_channels: Iterable[int] | None
    quantize: int | None
    swing: Number
    humanize: Number
    seed: int
    offset: Number
    tempo_scale: Number
    sort: bool
    apply_directives: bool
    extract_directives: bool
    merge_notes: bool
    group_channels: bool
    indent: bool


class Choices(ReadChoices, WriteChoices, total=False):
    """The keywords of the Python interface, which are also the options of the commands."""


class Changes(Struct, frozen=True, kw_only=True):
    """The transforms to apply."""

    transpose: int = 0
    include_channels: frozenset[int] | None = None
    exclude_channels: frozenset[int] = frozenset()
    quantize: int | None = None
    swing: Fraction = Fraction(0)
    humanize: Fraction = Fraction(0)
    seed: int = 0
    offset: Fraction = Fraction(0)
    tempo_scale: Fraction = Fraction(1)

    @property
    def chooses_channels(self) -> bool:
        return self.include_channels is not None or bool(self.exclude_channels)

    def keeps_channel(self, channel: int) -> bool:
        included = self.include_channels is None or channel in self.include_channels
        return included and channel not in self.exclude_channels


class Recipe(Struct, frozen=True):
    options: Options
    playback: Playback
    changes: Changes


def recipe_of(choices: Choices, allowed: Iterable[str] = Choices.__optional_keys__) -> Recipe:
    """Check the choices, once for a whole run."""
    if unknown := sorted(choices.keys() - set(allowed)):
        raise wrong_call(f"there is no option {unknown[0]} here")
    changes = _changes(choices)
    return Recipe(_options(choices, changes), _playback(choices), changes)


def _options(choices: Choices, changes: Changes) -> Options:
    reach = choices.get("propagate_accidentals")
    if reach is not None and reach not in ACCIDENTAL_REACHES:
        raise wrong_call(f"accidentals propagate by not, octave or pitch; {reach!r} is none")
    if choices.get("apply_directives") and choices.get("extract_directives"):
        raise wrong_call("directives can be applied or extracted, but not both")
    return Options(
        propagate_accidentals=reach,
        grid=None if changes.swing else changes.quantize,  # the grid would undo the swing
        sort=choices.get("sort", False),
        apply_directives=choices.get("apply_directives", False),
        extract_directives=choices.get("extract_directives", False),
        merge_notes=choices.get("merge_notes", False),
        group_channels=choices.get("group_channels", False),
        indent=choices.get("indent", False),
    )


def _playback(choices: Choices) -> Playback:
    instrument = choices.get("instrument")
    return Playback(
        accompaniment=choices.get("accompaniment", True),
        ornaments=choices.get("ornaments", True),
        repeats=choices.get("repeats", True),
        instrument=None if instrument is None else _program(instrument),
        times=whole("times", choices.get("times", 1), 1, 1000),
        plain=choices.get("plain", False),
    )


def _changes(choices: Choices) -> Changes:
    kept, left = choices.get("include_channels"), choices.get("exclude_channels")
    grid = choices.get("quantize")
    longest = limits.LENGTH.most
    return Changes(
        transpose=whole("transpose", choices.get("transpose", 0), -127, 127),
        include_channels=None if kept is None else _channels(kept),
        exclude_channels=_channels(() if left is None else left),
        quantize=None if grid is None else whole("quantize", grid, 1, 1024),
        swing=_exact("swing", choices.get("swing", 0), 0, 1),
        humanize=_exact("humanize", choices.get("humanize", 0), 0, 1),
        seed=choices.get("seed", 0),
        offset=_exact("offset", choices.get("offset", 0), -longest, longest),
        tempo_scale=_exact("tempo scale", choices.get("tempo_scale", 1), 0.01, 100),
    )


def _channels(channels: Iterable[int]) -> frozenset[int]:
    if not isinstance(channels, Iterable):
        raise wrong_call(f"channels are given as a list, not as {channels!r}")
    return frozenset(whole("a channel", channel, 0, 65535) for channel in channels)


def _program(instrument: int | str) -> int:
    if isinstance(instrument, str) and instrument.isdecimal() and len(instrument) < 10:
        instrument = int(instrument)
    if not isinstance(instrument, str):
        return whole("an instrument's number", instrument, 0, 127)
    program = program_named(instrument)
    if program is None:
        from difflib import get_close_matches

        near = get_close_matches(instrument.title(), PROGRAM_NAMES)
        advice = f"did you mean {' or '.join(near)}?" if near else "try a number from 0 to 127"
        raise wrong_call(f"there is no General MIDI instrument {instrument!r}; {advice}")
    return program


def whole(name: str, value: int, least: int, most: int) -> int:
    if not hasattr(value, "__index__") or not least <= value <= most:
        raise wrong_call(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def _exact(name: str, value: Number, least: float, most: float) -> Fraction:
    """0.1 means a tenth and 1/3 a third, though neither is a float's exact value."""
    if not isinstance(value, Real) or not least <= float(value) <= most:
        raise wrong_call(f"{name} must be a number from {least:,} to {most:,}, not {value!s:.40}")
    return Fraction(value).limit_denominator(10**6)
