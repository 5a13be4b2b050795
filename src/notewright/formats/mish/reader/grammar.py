"""Mish's tokens. Numerals stay text, so that the reader can refuse a long one by its place."""

import re
from collections.abc import Iterator
from enum import Enum

import pyparsing as pp
from msgspec import Struct

from notewright.formats.source_text import QUOTES
from notewright.formats.words import rule, word_parser


class Articulation(Enum):
    NORMAL = "norm"
    STACCATO = "stac"
    LEGATO = "leg"


class Degree(Struct, frozen=True):
    step: int  # of the major scale, from 0
    alter: int
    octave: int


class Absolute(Struct, frozen=True):
    numeral: str


class Chord(Struct, frozen=True):
    notes: tuple[Degree | Absolute, ...]
    beats: int
    louder: int
    articulation: Articulation | None


class Rest(Struct, frozen=True):
    beats: int


class Words(Struct, frozen=True):
    name: str  # "" for a lyric, "mark" to set a marker, "time" to go to one
    text: str


class Change(Struct, frozen=True):
    """A directive such as `vel*3/4`."""

    name: str
    operator: str
    numeral: str
    divisor: str  # empty if there is none
    controller: str  # for `cc`
    ramp_beats: int


class Lengths(Struct, frozen=True):
    least: str
    gap: str


Token = Chord | Rest | Words | Change | Lengths | Articulation

_UP = "'\u2018\u2019"
_WHOLE = "[0-9]+"
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
_MIDI = "(?:[0-9]+|x[0-9A-Fa-f]+)"
# Between straight quotes a curly one is text.
_INSIDE = rf'(?:"(?:\\[\s\S]|[^\\"])*+|[{QUOTES}](?:\\[\s\S]|[^\\{QUOTES}])*+)'
_TOKEN = re.compile(rf"#.*|((?:{_INSIDE}[{QUOTES}]?|[^\s#{QUOTES}]++)++)")
_MARKS = {"!": Articulation.STACCATO, "~": Articulation.LEGATO}


def _degree(_: int, found: pp.ParseResults) -> Degree:
    alter = found["signs"].count("+") - found["signs"].count("-")
    return Degree(int(found["step"]) - 1, alter, len(found["up"] or "") - len(found["down"] or ""))


def _chord(found: pp.ParseResults) -> Chord:
    *notes, tail = found
    louder = tail.count("<") - tail.count(">")
    return Chord(tuple(notes), 1 + tail.count("-"), louder, _MARKS.get(tail[-1:]))


def _words(_: int, found: pp.ParseResults) -> Words:
    return Words((found["name"] or "")[:4], re.sub(r"\\([\s\S])", r"\1", found["text"][1:]))


def _change(_: int, found: pp.ParseResults) -> Change:
    numeral, _slash, divisor = found["amount"][1:].partition("/")
    operator, ramp = found["amount"][0], len(found["ramp"])
    return Change(found["name"], operator, numeral, divisor, found["controller"][1:-1], ramp)


def _directive(name: str, amount: str, ramp: str = "", controller: str = "") -> pp.ParserElement:
    head = f"(?P<ramp>{ramp})(?P<name>{name})(?P<controller>{controller})"
    return rule(name, f"{head}(?P<amount>{amount})$", _change)


_RAMP = "-*+"
_SCALED = rf"\*{_DECIMAL}(?:/{_DECIMAL})?|/{_DECIMAL}"
_LEVEL = f"[-+=]{_WHOLE}/{_WHOLE}|={_MIDI}|[-+]{_WHOLE}|{_SCALED}"

_note = rule(
    "degree", rf"(?:(?P<up>[{_UP}]+)|(?P<down>,+))?(?P<signs>\++|-*+)(?P<step>[1-7])", _degree
) | rule("note number", rf"\[(?P<numeral>{_MIDI})\]", lambda _, found: Absolute(found["numeral"]))

parse = word_parser(
    (_note[1, ...] + pp.Regex("-*(?:<+|>+)?[!~]?")).set_name("chord").set_parse_action(_chord)
    | rule("rest", "-++$", lambda _, found: Rest(len(found[0])))
    | rule("words", f"(?:(?P<name>marker|mark|time)=)?(?P<text>{_INSIDE})[{QUOTES}]", _words)
    | _directive("time", f"[-+=]{_DECIMAL}")
    | _directive("track", f"={_WHOLE}")
    | _directive("chan|prog", f"={_MIDI}")
    | _directive("note", f"={_MIDI}|[-+]{_WHOLE}")
    | _directive("vel", _LEVEL)
    | _directive("beat", f"={_DECIMAL}|{_SCALED}")
    | _directive("tempo", f"[-+=]{_DECIMAL}|{_SCALED}", _RAMP)
    | _directive("cc", _LEVEL, _RAMP, rf"\({_MIDI}\)")
    | rule(
        "articulation",
        "art=(?:(?P<a>norm)(?:al)?|(?P<b>stac)(?:cato)?|(?P<c>leg)(?:ato)?)$",
        lambda _, found: Articulation(found["a"] or found["b"] or found["c"]),
    )
    | rule(
        "articulation lengths",
        f"artlen=(?P<least>{_DECIMAL}),(?P<gap>{_DECIMAL})",
        lambda _, found: Lengths(found["least"], found["gap"]),
    )
)


def words(text: str) -> Iterator[tuple[int, str]]:
    """Each token's offset and text, without the comments."""
    return ((found.start(), found[1]) for found in _TOKEN.finditer(text) if found[1])
