"""The grammar of a line of music.

A whole tunebook has only a few hundred distinct symbols. So a line is cut into symbols with the
union of the rules' patterns, and pyparsing parses each distinct symbol once.
"""

import re
from collections.abc import Callable
from itertools import chain

import pyparsing as pp

from notewright.formats.abc.names import ACCIDENTALS, BAR_STYLES
from notewright.formats.abc.reader import symbols as s
from notewright.formats.abc.reader.symbols import PlainSymbol, Symbol
from notewright.model import limits
from notewright.model.beats import Fraction
from notewright.model.memo import Memo
from notewright.model.notation import BarStyle

_LENGTH = r"(?P<length>[0-9]*+/*+[0-9]*+)"
_PASSES = r"(?P<passes>[0-9]{1,3}(?:[,-][0-9]{1,3})*)"
_ACCIDENTAL = r"(?P<accidental>\^\^?|__?|=)(?P<microtone>[0-9]*/[0-9]*)?"
_PLAIN_NOTE = r"(?P<letter>[A-Ga-g])(?P<octave>[,'\u2018\u2019]*+)" + _LENGTH


class _NotAbcError(Exception):
    """A symbol of the right shape has a value that makes no sense."""


def _units(text: str) -> Fraction:
    """A length in unit notes: `3`, `3/2`, `/`, `//`."""
    above, slashes, below = text.partition("/")
    digits = below.lstrip("/")
    if max(len(above), len(digits)) > 4 or len(below) > 12:
        is_too_long = len(above.lstrip("0")) > len(str(limits.LENGTH.most)) and not digits
        raise _NotAbcError(f"the length {text[:20]} has too many digits", is_too_long)
    halvings = len(slashes) + len(below) - len(digits)
    divisor = int(digits) << (halvings - 1) if digits else 1 << halvings
    if not divisor or not int(above or 1):
        raise _NotAbcError(f"the length {text} has a zero in it")
    return Fraction(int(above or 1), divisor)


def _note(found: pp.ParseResults) -> s.NoteSymbol:
    letter, marks = found.letter, found.octave
    octave = (5 if letter.islower() else 4) + len(marks) - 2 * marks.count(",")
    alter, cents = ACCIDENTALS.get(found.accidental), 0.0
    if alter and found.microtone:
        # The fraction scales the last sign: ^/ is half a sharp, ^^/ a sharp and a half.
        direction = 1 if alter > 0 else -1
        alter, cents = alter - direction, float(100 * direction * _units(found.microtone))
    return s.NoteSymbol(letter.upper(), octave, alter, cents, _units(found.length))


def _passes(text: str) -> tuple[int, ...]:
    ranges = [[int(number) for number in part.split("-")] for part in text.split(",") if part]
    passes = sorted(set(chain.from_iterable(range(min(r), max(r) + 1) for r in ranges)))
    if passes[:1] == [0]:
        raise _NotAbcError("endings are numbered from 1")
    return tuple(passes)


def _bar(found: pp.ParseResults) -> s.BarSymbol:
    lines, passes = found.lines, _passes(found.passes or "")
    if not lines.strip(":"):
        if len(lines) == 1:
            return s.BarSymbol(BarStyle.DOTTED, passes=passes)
        return s.BarSymbol(BarStyle.SINGLE, len(lines) // 2, len(lines) // 2, passes)
    before = len(lines) - len(lines.lstrip(":"))
    ending_in_colons = lines[before:].rstrip("|]")  # |:| starts a repeat too
    after = len(ending_in_colons) - len(ending_in_colons.rstrip(":"))
    strokes = lines.replace(":", "")
    style = BAR_STYLES.get(strokes, BarStyle.FINAL if "]" in strokes else BarStyle.DOUBLE)
    if before and after:
        style = BarStyle.SINGLE
    return s.BarSymbol(style, before, after, passes)


def _tuplet(found: pp.ParseResults) -> s.TupletStart:
    numbers = [int(found[name]) if found[name] else None for name in ("p", "q", "r")]
    if 0 in numbers or (numbers[0] == 1 and not numbers[1]):
        raise _NotAbcError("a tuplet needs two notes or more, and takes some time")
    return s.TupletStart(int(found.p), *numbers[1:])


def _whole_bars(found: pp.ParseResults) -> s.BarsOfRest:
    return s.BarsOfRest(int(_units(found.bars)), visible=found.letter == "Z")


_Build = Callable[[pp.ParseResults], Symbol]

# Most specific first, and otherwise the commonest first.
_RULES: list[tuple[str, str, _Build | Symbol]] = [
    ("note", _PLAIN_NOTE, _note),
    ("space", r"[\s\u200b\ufeff]+", PlainSymbol.SPACE),
    (
        "bar line",
        rf"(?P<lines>\[\|\]|(?:\.\||:*\[\||[|:])[|:]*(?:\](?::+(?![|:]))?)?){_PASSES}?",
        _bar,
    ),
    ("tuplet", r"\((?P<p>[0-9]{1,3})(?::(?P<q>[0-9]{0,3})(?::(?P<r>[0-9]{0,3}))?)?", _tuplet),
    ("start of overlays", r"\(&", PlainSymbol.OVERLAYS_START),
    ("slur", r"\(", PlainSymbol.SLUR_START),
    ("end of slur", r"\)", PlainSymbol.SLUR_END),
    ("note with an accidental", _ACCIDENTAL + _PLAIN_NOTE, _note),
    ("dotted rhythm", r">{1,3}", lambda found: s.Broken(len(found[0]))),
    ("snapped rhythm", r"<{1,3}", lambda found: s.Broken(-len(found[0]))),
    ("tie", r"[-\u2010\u2011\u2013]", PlainSymbol.TIE),
    ("dotted tie", r"\.-", PlainSymbol.DOTTED_TIE),
    ("dotted slur", r"\.\((?![0-9])", PlainSymbol.DOTTED_SLUR_START),
    (
        "rest",
        rf"(?P<letter>[zx]){_LENGTH}",
        lambda f: s.RestSymbol(_units(f.length), f.letter == "z"),
    ),
    ("bars of rest", r"(?P<letter>[ZX])(?P<bars>[0-9]*)", _whole_bars),
    ("spacer", r"y[0-9]*(?:/+[0-9]*)?", PlainSymbol.SPACER),
    ("shorthand", r"[.~H-Wh-wY]", lambda found: s.Shorthand(found[0])),
    ("quoted text", r'"(?P<text>(?:\\.|[^"\\])*)"', lambda found: s.Quoted(found.text)),
    (
        "text in curly quotes",
        r'[\u201c\u201d\u201e](?P<text>[^\u201c\u201d\u201e"]*)[\u201c\u201d"]',
        lambda found: s.Quoted(found.text),
    ),
    (
        "unclosed quote",
        r'["\u201c\u201d\u201e][^|]*?(?=:*\||$)',
        s.Fault("this quote is never closed, so the rest of the bar is skipped"),
    ),
    (
        "inline field",
        r'\[(?P<letter>[A-Za-z]):(?!\|)(?P<value>(?:"[^"\]]*"|[^\]\[])*+)\]',
        lambda found: s.InlineField(found.letter, found.value.strip()),
    ),
    (
        "unclosed field",
        r"\[[A-Za-z]:(?![|:])[^|]*?(?=:*\||$)",
        s.Fault("this field has no closing ], so the rest of the bar is skipped"),
    ),
    ("ending", rf"\[{_PASSES}", lambda found: s.BarSymbol(None, passes=_passes(found.passes))),
    ("chord", r"\[", PlainSymbol.CHORD_START),
    ("end of chord", rf"\]{_LENGTH}", lambda found: s.ChordEnd(_units(found.length))),
    ("graces", r"\{/?", lambda found: s.GracesStart(slashed="/" in found[0])),
    ("end of graces", r"\}", PlainSymbol.GRACES_END),
    ("decoration", r"!(?P<name>[^!|\[\]\s]+)!", lambda found: s.Decoration(found.name)),
    (
        "old chord or decoration",
        rf"\+(?P<text>[^+|\[\]\"]+)\+{_LENGTH}",
        lambda found: s.BetweenPluses(found.text, _units(found.length)),
    ),
    ("line break", r"[!$*]", PlainSymbol.LINE_BREAK),
    ("end of overlays", r"&\)", PlainSymbol.OVERLAYS_END),
    ("overlay", r"&+", lambda found: s.Overlay(len(found[0]))),
    ("continuation", r"\\", PlainSymbol.CONTINUATION),
    ("back quote", r"`+", PlainSymbol.NOTHING),
    ("comment", r"%(?P<text>.*)", lambda found: s.CommentSymbol(found.text.strip())),
    ("anything else", r"[0-9/]+|.", lambda found: s.Fault(f"{found[0][:20]!r} means nothing here")),
]


def _rule(name: str, pattern: str, build: _Build | Symbol) -> pp.ParserElement:
    def action(found: pp.ParseResults) -> list[Symbol]:
        return [build(found) if callable(build) else build]

    return (pp.Regex(pattern).set_parse_action(action) + pp.StringEnd()).set_name(name)


_SYMBOL = pp.MatchFirst(_rule(*rule) for rule in _RULES).leave_whitespace().parse_with_tabs()

cut_into_symbols = re.compile(
    "|".join(re.sub(r"\(\?P<\w+>", "(?:", pattern) for _, pattern, _ in _RULES)
).findall


def _parse(text: str) -> Symbol:
    try:
        symbol: Symbol = _SYMBOL.parse_string(text)[0]
    except _NotAbcError as fault:
        return s.Fault(*fault.args)
    return symbol


# The meaning of one of the pieces that `cut_into_symbols` gives.
parse_symbol: Callable[[str], Symbol] = Memo(_parse, 8192).__getitem__
