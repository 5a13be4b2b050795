"""The symbols of mascii 1.0: those of the music, and the instructions between quotes."""

import re

import pyparsing as pp
from msgspec import Struct

from notewright.formats.mascii.reader.symbols import Bar, Close, Open, Rest, Symbol
from notewright.formats.words import rule, word_parser
from notewright.model.key import Key, Mode
from notewright.model.pitch import NoteName


class Octave(Symbol, frozen=True):
    number: int | None = None
    shift: int = 0


class Name(Struct, frozen=True):
    """A note's letter and signs."""

    letter: str  # upper case
    low: bool  # written as a capital
    alter: int | None  # None without a sign


class Harmony(Struct, frozen=True):
    """What follows the root in a chord symbol."""

    kind: str  # dom, maj, min, dim, hdim or aug
    figures: tuple[tuple[int, int], ...]  # each with the semitones that its signs add
    suspended: bool
    octave: Octave | None
    bass: Name | None
    doubtful: bool  # its last figure could be the octave of the note that follows


class Sound(Symbol, frozen=True):
    """A note, a chord symbol or, with no name, an `x`."""

    name: Name | None
    harmony: Harmony | None
    hold: str  # "!" holds, "*" releases


class Release(Symbol, frozen=True):
    pass


class Instruction(Struct, frozen=True):
    name: str
    value: str | None  # None for a bare word


_KINDS = {"": "dom", ":": "dom", "m": "min", "M": "maj"}
_MODES = {mode[:3]: mode for mode in Mode} | {mode.value: mode for mode in Mode}
_MODES |= {"": Mode.MAJOR, "m": Mode.MINOR}
_KEY_SIGNS = {"": 0, "=": 0, "+": 1, "#": 1, "\u266f": 1, "-": -1, "b": -1, "@": -1, "\u266d": -1}

_NAME = "[a-gA-G][-+=]*+"
_OCTAVE = "(?:[0-9]|[<>oO]++)(?![0-9<>oO])"
_KIND = "(?ai:maj|min|hdim|dim|dom|aug)|[mM:]"
_SUS = "(?ai:sus)"
_FIGURES = "[0-9][-+0-9]*+"
# With no kind before it, a digit that touches the next note is that note's octave.
_BARE_FIGURES = "(?:[0-9](?![a-gA-GxX])[-+]*+)++"
_SOUND = (
    f"(?P<root>{_NAME})"
    f"(?P<harmony>(?:(?P<kind>{_KIND})(?P<figures>{_FIGURES})?|(?P<bare>{_BARE_FIGURES}))?"
    f"(?:(?P<sus>{_SUS})(?P<sus_figures>{_FIGURES})?)?"
    f"(?:/(?P<octave>{_OCTAVE})?(?P<bass>{_NAME})?)?)"
    "(?P<hold>[!*]?)(?=(?P<next>[a-gA-GxX]?))"
)


def _alter(signs: str) -> int:
    return signs.count("+") - signs.count("-")


def _name(text: str) -> Name:
    return Name(text[0].upper(), text[0].isupper(), _alter(text) if text[1:] else None)


def _octave(at: int, text: str) -> Octave:
    if text.isdigit():
        return Octave(at, number=int(text))
    return Octave(at, shift=2 * (text.count(">") + text.count("o")) - len(text))


def _sound(at: int, found: pp.ParseResults) -> Sound:
    harmony = None
    if found["harmony"]:
        kind = found["kind"] or ""
        written = " ".join(found[name] or "" for name in ("figures", "bare", "sus_figures"))
        figures = re.findall("(1[0-9]|[0-9])([-+]*)", written)
        harmony = Harmony(
            _KINDS.get(kind, kind.lower()),
            tuple(dict.fromkeys((int(figure), _alter(signs)) for figure, signs in figures)),
            bool(found["sus"]),
            _octave(at, found["octave"]) if found["octave"] else None,
            _name(found["bass"]) if found["bass"] else None,
            bool(found["next"]) and found[0][-1].isdigit(),
        )
    return Sound(at, _name(found["root"]), harmony, found["hold"])


_symbol = (
    rule("note or chord symbol", _SOUND, _sound)
    | rule("bar line", r"[|/\\]", lambda at, _: Bar(at))
    | rule("opening bracket", r"[(\[{]|~\[", lambda at, found: Open(at, found[0]))
    | rule("closing bracket", r"[)\]}]", lambda at, found: Close(at, found[0]))
    | rule("rest", r"\.", lambda at, _: Rest(at))
    | rule("release", r"\*", lambda at, _: Release(at))
    | rule("repeat", "[xX][!*]?", lambda at, found: Sound(at, None, None, found[0][1:]))
    | rule(
        "octave mark",
        rf"(?<=[.()\[\]{{}}|/\\]){_OCTAVE}|{_OCTAVE}(?!$)",
        lambda at, found: _octave(at, found[0]),
    )
)
parse_music = word_parser(_symbol[...])

parse_instruction = word_parser(
    rule("key of 2008", "(?:[a-g][-+=]++)++$", lambda _, found: Instruction("mankey", found[0]))
    | rule(
        "instruction",
        "(?P<name>[^:=]*)(?:[:=](?P<value>.*))?",
        lambda _, found: Instruction(found["name"], found["value"]),
    )
)


def _key(_: int, found: pp.ParseResults) -> Key:
    tonic = NoteName(found["letter"].upper(), _KEY_SIGNS[found["sign"].lower()])
    return Key(tonic, _MODES[found["mode"].lower()])


_NUMERAL = r"[0-9]+(?:\.[0-9]+)?"
parse_number = word_parser(pp.Regex(f"[-+]?{_NUMERAL}"))
parse_meter = word_parser(pp.Regex("0*[1-9][0-9]*") + pp.Suppress("/") + pp.Regex("[0-9]+"))
parse_ratio = word_parser(pp.DelimitedList(pp.Regex(_NUMERAL), "/"))
parse_signs = word_parser(rule("signed letter", _NAME, lambda _, found: _name(found[0]))[1, ...])
parse_key = word_parser(
    rule(
        "key",
        f"(?ai)(?P<letter>[a-g])(?P<sign>[-+=#b@\u266f\u266d]?)(?P<mode>{'|'.join(_MODES)})$",
        _key,
    )
)
