"""How an option is declared, and the values that the options of one call have."""

import re
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, Generic, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from notewright.errors import wrong_call
from notewright.model.beats import Fraction, meant_fraction

Value = TypeVar("Value")

_WHOLE_NUMBER = re.compile(r"\s*[-+]?[0-9]{1,40}\s*")
_RANGE = re.compile(r"\s*\+?([0-9]{1,40})(?:\s*-\s*([0-9]{1,40}))?\s*")
_NUMBER = re.compile(r"([-+]?(?=\.?[0-9])[0-9]{0,20})(?:/(0*[1-9][0-9]{0,20})|\.([0-9]{0,20}))?")


class Option(Struct, Generic[Value], frozen=True, eq=False):
    """One option. Its flag, its Python keyword, its checks and its help all follow from this."""

    name: str  # the keyword. The flag has hyphens, and `no-` if it turns something off.
    default: Value
    help: str
    kind: Any = None  # the type that a caller gives, if not the default's
    least: float | None = None
    most: float | None = None
    choices: tuple[str, ...] = ()
    check: Callable[[Any], Value] | None = None  # makes the value, or raises a ValueError
    metavar: str = ""  # what --help calls the value
    flags: tuple[str, ...] = ()  # in place of the one that the name gives
    adds_up: bool = False  # given twice, its two lists are joined
    excludes: str = ""  # the name of an option that cannot go with it
    has_commas: bool = False  # in its values, so those that add up come as a list and not joined

    @property
    def value_type(self) -> Any:
        return self.kind or type(self.default)

    @property
    def flag(self) -> str:
        negation = "no-" if self.default is True else ""
        return self.flags[0] if self.flags else f"--{negation}{self.name.replace('_', '-')}"

    def checked(self, value: Any, *, by_flag: bool = False) -> Any:
        name = self.flag if by_flag else self.name
        if value is None and self.default is None:
            return None
        if self.check:
            try:
                return self.check(value)
            except ValueError as error:
                said = getattr(error, "diagnostics", None)
                raise error if said else wrong_call(f"{name}: {error}") from None
        if self.value_type is bool:
            return bool(value)
        if self.value_type is int:
            return whole_number(name, value, self.least, self.most)
        if self.value_type in (float, Fraction):
            return self.value_type(exact_number(name, value, self.least, self.most))
        if self.choices and value not in self.choices:
            choices = ", ".join(self.choices)
            raise wrong_call(f"{name} must be one of {choices}, not {value!r:.40}")
        return value


class Options(Struct, frozen=True, kw_only=True):
    """The options of one call. `options[OPTION]` is the value that was given, or the default."""

    # Plug-ins may read these as attributes too.
    propagate_accidentals: str | None = None
    grid: int | None = None  # the note value that timed notes are snapped to for a page
    sort: bool = False
    apply_directives: bool = False
    extract_directives: bool = False
    merge_notes: bool = False
    group_channels: bool = False
    indent: bool = False
    plain: bool = False  # just the written notes are to be played
    others: tuple[tuple[str, Any], ...] = ()  # names and values

    def __getitem__(self, option: Option[Value]) -> Value:
        value: Value = option.default
        if option.name in _ATTRIBUTES:
            return getattr(self, option.name) or value
        for name, given in self.others:
            if name == option.name:
                value = given
        return value

    def is_set(self, option: Option[Any]) -> bool:
        return bool(self[option] != option.default)

    def having(self, **values: Any) -> "Options":
        """A copy with these values, which are not checked."""
        own = {name: values.pop(name) for name in _ATTRIBUTES & values.keys()}
        return replace(self, **own, others=tuple((dict(self.others) | values).items()))


_ATTRIBUTES = frozenset(Options.__struct_fields__) - {"others"}


def declared_in(names: Mapping[str, object]) -> tuple[Option[Any], ...]:
    """The options among a module's globals, so that no list of them has to be kept up."""
    return tuple(value for value in names.values() if isinstance(value, Option))


def value_from_text(option: Option[Any], text: str) -> Any:
    """What a Python caller would have given for this word of the command line."""
    if option.value_type is int:
        if not _WHOLE_NUMBER.fullmatch(text):
            raise wrong_call(f"{option.flag} takes a whole number, not {text!r:.40}")
        return int(text.strip())
    if option.value_type not in (float, Fraction):
        return text
    if not (found := _NUMBER.fullmatch(text)):
        raise wrong_call(f"{option.flag} takes a number such as 0.5 or 2/3, not {text!r:.40}")
    whole, below, decimals = found.groups("")
    return Fraction(int(whole + decimals), int(below or 10 ** len(decimals)))


def number_ranges(text: str, wanted: str) -> list[range]:
    """`1,3,5-9`, in its own order. `wanted` names the things listed, with an example."""
    found = [_RANGE.fullmatch(part) for part in text.split(",")]
    ranges = [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]
    if not (all(found) and all(ranges)):
        raise ValueError(f"{text!r:.40} is not a list of {wanted}")
    return ranges


def whole_number(name: str, value: Any, least: float | None, most: float | None) -> int:
    if not (hasattr(value, "__index__") and _is_within(value, least, most)):
        raise wrong_call(f"{name} must be a whole number{_range(least, most)}, not {value!r:.40}")
    return int(value)


def exact_number(name: str, value: Any, least: float | None, most: float | None) -> Fraction:
    if not (_is_number(value) and _is_within(value, least, most)):
        raise wrong_call(f"{name} must be a number{_range(least, most)}, not {value!s:.40}")
    return meant_fraction(float(value))


def _is_number(value: Any) -> bool:
    return bool(abs(value) < 10**100 if issubclass(type(value), Real) else False)


def _is_within(value: Any, least: float | None, most: float | None) -> bool:
    number = value if hasattr(value, "__index__") else float(value)
    return (least is None or least <= number) and (most is None or number <= most)


def _range(least: float | None, most: float | None) -> str:
    return ("" if least is None else f" from {least:,}") + ("" if most is None else f" to {most:,}")
