"""The symbols of Mascii 2: those of the music, and the items of a header."""

import pyparsing as pp
from msgspec import Struct

from notewright.formats.mascii.reader.symbols import Bar, Close, Open, Rest, Symbol
from notewright.formats.source_text import DASHES, QUOTES
from notewright.formats.words import rule, word_parser
from notewright.model.key import Key, Mode
from notewright.model.pitch import NoteName

COMMENT = f"(?:--|[{DASHES}]).*"  # a word processor makes one long dash of the two hyphens
# Between straight quotes a curly one is text.
QUOTED = f'"[^"\n]*"|[{QUOTES}][^{QUOTES}\n]*[{QUOTES}]'


class Name(Struct, frozen=True):
    letter: str  # upper case; X repeats the latest harmony
    falling: bool  # written as a capital
    alter: int | None  # None without a sign
    octave: int | None
    leaps: int  # further octaves, one for each !


class Sound(Symbol, frozen=True):
    name: Name
    tied: bool


class Closer(Symbol, frozen=True):
    name: Name | None  # None closes every open note


class Dots(Symbol, frozen=True):
    count: int


class Double(Symbol, frozen=True):
    pass


class Value(Symbol, frozen=True):
    text: str


class Item(Symbol, frozen=True):
    name: str  # lower case
    values: tuple[Value, ...]


_NAME = "(?:(?P<octave>[0-9])|(?P<leaps>!++))?(?P<letter>[a-gxA-GX])(?P<signs>##?|@@?|=[#@]?)?"


def _alter(signs: str) -> int:
    return signs.count("#") - signs.count("@")


def _name(found: pp.ParseResults) -> Name:
    return Name(
        found["letter"].upper(),
        found["letter"].isupper(),
        _alter(found["signs"]) if found["signs"] else None,
        int(found["octave"]) if found["octave"] else None,
        len(found["leaps"] or ""),
    )


_symbol = (
    # Two underscores double a note; one or three tie it.
    rule(
        "note",
        f"{_NAME}(?P<tie>_(?!_)|_(?=__))?",
        lambda at, found: Sound(at, _name(found), bool(found["tie"])),
    )
    | rule("opening bracket", r"[(\[]", lambda at, found: Open(at, found[0]))
    | rule("closing bracket", r"[)\]]", lambda at, found: Close(at, found[0]))
    | rule("bar line", r"\|", lambda at, _: Bar(at))
    | rule("rest", "%", lambda at, _: Rest(at))
    | rule("dots", r"\.+", lambda at, found: Dots(at, len(found[0])))
    | rule("doubling", "___?", lambda at, _: Double(at))
    | rule("closer", f"_{_NAME}", lambda at, found: Closer(at, _name(found)))
    | rule("closer of all", r"_\*", lambda at, _: Closer(at, None))
)
parse_music = word_parser(_symbol[...])


def _item(found: pp.ParseResults) -> Item:
    name, *values = found
    return Item(name.offset, name.text.lower(), tuple(values))


_BLANKS = r"[^\S\n]*+"
_value = rule("quoted value", QUOTED, lambda at, found: Value(at, found[0][1:-1])) | rule(
    "value",
    rf"(?!{COMMENT})(?:(?!--)[^,;:{{}}\n{QUOTES}])++",
    lambda at, found: Value(at, found[0].strip()),
)
_header_item = (
    rule("name", r"[\w-]++", lambda at, found: Value(at, found[0]))
    + pp.Regex(f"{_BLANKS}:{_BLANKS}").suppress()
    + pp.DelimitedList(_value, pp.Regex(rf"{_BLANKS},\s*+"))
    + pp.Regex(rf"{_BLANKS}(?=[;\n]|{COMMENT}|\Z)").suppress()
).set_parse_action(_item)
_between_items = pp.Regex(rf"(?:[\s;]|{COMMENT})++").suppress()
parse_header = word_parser((_between_items | _header_item.set_name("header item"))[...])


def _key(_: int, found: pp.ParseResults) -> Key:
    tonic = NoteName(found["letter"].upper(), _alter(found["sign"]))
    return Key(tonic, Mode.MINOR if found["minor"] else Mode.MAJOR)


parse_number = word_parser(pp.Regex(r"[0-9]+(?:\.[0-9]+)?"))
parse_meter = word_parser(
    pp.Regex("0*[1-9][0-9]*") + pp.Opt(pp.Suppress("/") + pp.one_of("1 2 4 8 16 32 64"), "4")
)
parse_key = word_parser(
    rule("key", "(?P<letter>[a-gA-G])(?P<sign>[#@]?)(?P<minor>[mM]?)", _key)
    | rule("sharps or flats", "[-+]?[0-7]", lambda _, found: Key.from_fifths(int(found[0])))
)
