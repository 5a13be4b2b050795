r"""The grammar of a line of ABC music.

line           ::= piece*
piece          ::= divider | item | chord | graces | closing_bar | chord_end | graces_end
chord          ::= chord_start item* chord_end?
graces         ::= graces_start (item | chord | chord_end)* graces_end?
chord_start    ::= "["
chord_end      ::= "]" "0"? length
closing_bar    ::= "]" bar_line
graces_start   ::= "{" "/"?
graces_end     ::= "}"

divider        ::= bar_line | ending | voice_field | overlays_start | overlays_end | overlay
bar_line       ::= ("|" | ":" | "[|" | ".|") ("|" | ":")* ("]" ":"*)? passes? | "[]"
ending         ::= "[" (passes | quoted)
passes         ::= number (("," | "-" | ".") number)* "."?
voice_field    ::= "[V:" text "]"
overlays_start ::= "(&"
overlays_end   ::= "&)"
overlay        ::= "&"+

item           ::= note | space | tuplet | slur_start | slur_end | broken_rhythm | tie | rest
                 | bars_of_rest | spacer | shorthand | quoted | inline_field | decoration
                 | between_pluses | line_break | continuation | back_quote | comment | mistake
note           ::= (accidental microtone?)? letter ("," | "'")* "0"? length
accidental     ::= "^" | "^^" | "_" | "__" | "="
microtone      ::= number? "/" number?
length         ::= number? "/"* number?
tuplet         ::= "(" number (":" number? (":" number?)?)?
slur_start     ::= "."? "(" side?
side           ::= "'" | ","
slur_end       ::= ")"
broken_rhythm  ::= ">"+ | "<"+
tie            ::= "."? "-" side? length
rest           ::= ("z" | "x") length
bars_of_rest   ::= ("Z" | "X") number?
spacer         ::= "y" length
shorthand      ::= "." | "~" | "H".."W" | "Y" | "h".."w"
quoted         ::= '"' text '"'
inline_field   ::= "[" letter ":" text "]"
decoration     ::= "!" name "!"
between_pluses ::= "+" text "+" length
line_break     ::= "!" | "$" | "*"
continuation   ::= "\"
back_quote     ::= "`"+
comment        ::= "%" text

Without their closing bracket, chords and graces end before the first symbol that they cannot hold.

A whole tunebook has few distinct pieces. So a line is cut into pieces with a pattern made from the
rules' own, and pyparsing parses each distinct piece once.
"""

import re
from collections.abc import Callable
from functools import reduce
from operator import iadd

import pyparsing as pp
from msgspec.structs import replace

from notewright.formats.abc.names import ACCIDENTALS, BAR_STYLES, SIDES
from notewright.formats.abc.reader import symbols as s
from notewright.formats.abc.reader.endings import listed_passes
from notewright.formats.abc.reader.symbols import PlainSymbol, Symbol
from notewright.model import limits
from notewright.model.beats import Fraction
from notewright.model.marks import Mark, Marks
from notewright.model.memo import Memo
from notewright.model.notation import BarStyle

_LENGTH = r"(?P<length>[0-9]*+/*+[0-9]*+)"
_PASSES = r"[0-9]{1,3}(?:[,.-][0-9]{1,3})*(?:\.(?!\S))?"
_LINES = r"(?P<lines>\[\|?\]|(?:\.\||:*\[\||[|:])[|:]*(?:\](?::+(?![|:]))?)?)"
_BAR_LINE = rf"{_LINES}(?P<passes>{_PASSES}|(?<=\|) [12](?![0-9/]))?"
_IN_QUOTES = r'"(?P<text>(?:\\.|[^"\\])*)"'
# In ["4"eg] and ["Am" Ace], the quotes are a fingering and a chord symbol within a chord.
_STARTS_A_CHORD = r'"[^"]*"[^\s|\[\]{}]+\]|"[_^<>@]|"[A-G][#b]?(?:m|maj|dim|sus|[0-9])*["/]'
_ACCIDENTAL = r"(?P<accidental>\^\^?|__?|=)(?P<microtone>[0-9]*/[0-9]*)?"
_PLAIN_NOTE = r"(?P<letter>[A-Ga-g])(?P<octave>[,'\u2018\u2019]*+)" + _LENGTH
_FIELD_VALUE = r':(?!\|)(?P<value>(?:"[^"\]]*"|[^\]\[])*+)\]'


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


def _stem_and_units(text: str) -> tuple[bool, Fraction]:
    """A 0 before a length takes the stem away."""
    return text[:1] != "0", _units(text.removeprefix("0"))


def _note(found: pp.ParseResults) -> s.NoteSymbol | s.StemlessNote:
    letter, marks = found.letter, found.octave
    octave = (5 if letter.islower() else 4) + len(marks) - 2 * marks.count(",")
    alter, cents = ACCIDENTALS.get(found.accidental), 0.0
    if alter and found.microtone:
        # The fraction scales the last sign: ^/ is half a sharp, ^^/ a sharp and a half.
        direction = 1 if alter > 0 else -1
        alter, cents = alter - direction, float(100 * direction * _units(found.microtone))
    has_stem, units = _stem_and_units(found.length)
    note = s.NoteSymbol(letter.upper(), octave, alter, cents, units)
    return note if has_stem else s.StemlessNote(note)


def _end_of_chord(found: pp.ParseResults) -> s.ChordEnd:
    has_stem, units = _stem_and_units(found.length)
    return s.ChordEnd(units, stemless=not has_stem)


def _side(found: pp.ParseResults) -> Marks:
    return (SIDES[found.side],) if found.side else ()


def _slur_start(found: pp.ParseResults) -> s.SlurStart:
    return s.SlurStart((Mark.DOTTED_SLUR_START if found.dot else Mark.SLUR_START, *_side(found)))


def _tie(found: pp.ParseResults) -> s.TieSymbol:
    marks = (Mark.DOTTED_TIE, *_side(found)) if found.dot else _side(found)
    return s.TieSymbol(marks, _units(found.length) if found.length else None)


def _passes(text: str) -> tuple[int, ...]:
    passes = listed_passes(text)
    if passes[:1] == (0,):
        raise _NotAbcError("endings are numbered from 1")
    return passes


def _bar(found: pp.ParseResults) -> s.BarSymbol:
    lines, passes = found.lines, _passes(found.passes or "")
    if not lines.strip(":"):
        if len(lines) == 1:
            return s.BarSymbol(BarStyle.DOTTED, passes=passes)
        return s.BarSymbol(BarStyle.SINGLE, len(lines) // 2, len(lines) // 2, passes)
    before = len(lines) - len(lines.lstrip(":"))
    ending_in_colons = lines[before:].rstrip("|]")  # |:| starts a repeat too
    after = len(ending_in_colons) - len(ending_in_colons.rstrip(":"))
    strokes = lines.replace(":", "").replace("[]", "[|]")
    style = BAR_STYLES.get(strokes, BarStyle.FINAL if "]" in strokes else BarStyle.DOUBLE)
    if before and after:
        style = BarStyle.SINGLE
    return s.BarSymbol(style, before, after, passes)


def _closing_bar(found: pp.ParseResults) -> s.BarSymbol:
    bar = _bar(found)
    is_double = bar.style is BarStyle.SINGLE and not bar.colons_before
    return replace(bar, style=BarStyle.DOUBLE if is_double else bar.style, closes_bracket=True)


def _tuplet(found: pp.ParseResults) -> s.TupletStart:
    numbers = [int(found[name]) if found[name] else None for name in ("p", "q", "r")]
    if 0 in numbers or (numbers[0] == 1 and not numbers[1]):
        raise _NotAbcError("a tuplet needs two notes or more, and takes some time")
    return s.TupletStart(int(found.p), *numbers[1:])


def _whole_bars(found: pp.ParseResults) -> s.BarsOfRest:
    return s.BarsOfRest(int(_units(found.bars)), visible=found.letter == "Z")


def _field(found: pp.ParseResults) -> s.InlineField:
    return s.InlineField(found.letter, found.value.strip())


def _rule(name: str, pattern: str, build: Callable[[pp.ParseResults], Symbol] | Symbol) -> pp.Regex:
    """A rule whose result is a symbol, with its width in characters."""

    def action(_text: str, _at: int, found: pp.ParseResults) -> tuple[Symbol, int]:
        try:
            return build(found) if callable(build) else build, len(found[0])
        except _NotAbcError as fault:
            return s.Fault(*fault.args), len(found[0])

    rule = pp.Regex(pattern)
    rule.leave_whitespace().set_parse_action(action).set_name(name)
    return rule


_DIVIDERS = [
    _rule("bar_line", _BAR_LINE, _bar),
    _rule("ending", rf"\[{_PASSES}", lambda found: s.BarSymbol(None, passes=_passes(found[0]))),
    _rule(
        "ending", rf"\[(?!{_STARTS_A_CHORD}){_IN_QUOTES}", lambda found: s.TextEnding(found.text)
    ),
    _rule("voice_field", rf"\[(?P<letter>V){_FIELD_VALUE}", _field),
    _rule("overlays_start", r"\(&", PlainSymbol.OVERLAYS_START),
    _rule("overlays_end", r"&\)", PlainSymbol.OVERLAYS_END),
    _rule("overlay", r"&+", lambda found: s.Overlay(len(found[0]))),
]
_COMMONEST = [
    _rule("note", _PLAIN_NOTE, _note),
    _rule("space", r"[\s\u200b\ufeff]+", PlainSymbol.SPACE),
]
# Most specific first, and otherwise the commonest first.
_OTHER_ITEMS = [
    _rule("note", _ACCIDENTAL + _PLAIN_NOTE, _note),
    _rule("tuplet", r"\((?P<p>[0-9]{1,3})(?::(?P<q>[0-9]{0,3})(?::(?P<r>[0-9]{0,3}))?)?", _tuplet),
    _rule("slur_start", r"(?P<dot>\.(?!\([0-9]))?\((?P<side>[,'])?", _slur_start),
    _rule("slur_end", r"\)", PlainSymbol.SLUR_END),
    _rule("broken_rhythm", r">{1,3}", lambda found: s.Broken(len(found[0]))),
    _rule("broken_rhythm", r"<{1,3}", lambda found: s.Broken(-len(found[0]))),
    _rule("tie", rf"(?P<dot>\.)?[-\u2010\u2011\u2013](?P<side>[,'])?{_LENGTH}", _tie),
    _rule(
        "rest", f"[zx]{_LENGTH}", lambda found: s.RestSymbol(_units(found.length), "z" in found[0])
    ),
    _rule("bars_of_rest", r"(?P<letter>[ZX])(?P<bars>[0-9]*)", _whole_bars),
    _rule("spacer", r"y[0-9]*(?:/+[0-9]*)?", PlainSymbol.SPACER),
    _rule("shorthand", r"[.~H-Wh-wY]", lambda found: s.Shorthand(found[0])),
    _rule("quoted", _IN_QUOTES, lambda found: s.Quoted(found.text)),
    _rule(
        "quoted",
        r'[\u201c\u201d\u201e](?P<text>[^\u201c\u201d\u201e"]*)[\u201c\u201d"]',
        lambda found: s.Quoted(found.text),
    ),
    _rule(
        "mistake",
        r'["\u201c\u201d\u201e][^|]*?(?=:*\||$)',
        s.Fault("this quote is never closed, so the rest of the bar is skipped"),
    ),
    _rule("inline_field", rf"\[(?P<letter>[A-Za-z]){_FIELD_VALUE}", _field),
    _rule(
        "mistake",
        r"\[[A-Za-z]:(?![|:])[^|]*?(?=:*\||$)",
        s.Fault("this field has no closing ], so the rest of the bar is skipped"),
    ),
    _rule(
        "decoration",
        r"!(?P<name>[^!|\[\]\s]+|(?i:D\.?[CS]\.? al|da|dal|to) (?i:capo|coda|fine|segno))!",
        lambda found: s.Decoration(found.name),
    ),
    _rule(
        "between_pluses",
        rf"\+(?P<text>[^+|\[\]\"]+)\+{_LENGTH}",
        lambda found: s.BetweenPluses(found.text, _units(found.length)),
    ),
    _rule("line_break", r"[!$*]", PlainSymbol.LINE_BREAK),
    _rule("continuation", r"\\", PlainSymbol.CONTINUATION),
    _rule("back_quote", r"`+", PlainSymbol.NOTHING),
    _rule("comment", r"%(?P<text>.*)", lambda found: s.CommentSymbol(found.text.strip())),
    _rule(
        "mistake",
        r"[0-9/]+|[^\[\]{}]",
        lambda found: s.Fault(f"{found[0][:20]!r} means nothing here"),
    ),
]
_ITEMS = [*_COMMONEST, *_OTHER_ITEMS]
_chord_start = _rule("chord_start", r"\[", PlainSymbol.CHORD_START)
_chord_end = _rule("chord_end", rf"\]{_LENGTH}", _end_of_chord)
_closing_bar_line = _rule("closing_bar", rf"\](?!\[){_BAR_LINE}", _closing_bar)
_graces_start = _rule("graces_start", r"\{/?", lambda found: s.GracesStart("/" in found[0]))
_graces_end = _rule("graces_end", r"\}", PlainSymbol.GRACES_END)


def _with_chord_end(_text: str, _at: int, found: pp.ParseResults) -> list[tuple[Symbol, int]]:
    is_closed = type(found[-1][0]) is s.ChordEnd  # not if the length after the ] is a fault
    return [*found] if is_closed else [*found, (PlainSymbol.CHORD_UNCLOSED, 0)]


_divider = pp.MatchFirst(_DIVIDERS).set_name("divider")
_item = pp.MatchFirst(_ITEMS).set_name("item")
_chord = (_chord_start + _item[...:_chord_end] + pp.Opt(_chord_end)).set_name("chord")
_chord.set_parse_action(_with_chord_end)
_graces = (
    _graces_start
    + (_item | _chord | _chord_end)[...:_graces_end]
    + pp.Opt(_graces_end, (PlainSymbol.GRACES_UNCLOSED, 0))
).set_name("graces")
_piece = _divider | _item | _chord | _graces | _closing_bar_line | _chord_end | _graces_end
_whole_piece = (_piece.set_name("piece") + pp.StringEnd().leave_whitespace()).parse_with_tabs()


def _any_of(*rules: pp.Regex) -> str:
    return re.sub(r"\(\?P<\w+>", "(?:", "|".join(str(rule.pattern) for rule in rules))


def _enclosed(start: pp.Regex, inside: list[pp.Regex], end: pp.Regex) -> str:
    until_divider = f"(?:(?!{_any_of(*_DIVIDERS)})(?:{_any_of(*inside)}))*+"
    return f"{_any_of(start)}{until_divider}(?:{_any_of(end)})?"


_cut_into_pieces = re.compile(
    _any_of(*_COMMONEST, *_DIVIDERS, *_OTHER_ITEMS, _closing_bar_line, _chord_end, _graces_end)
    + f"|{_enclosed(_chord_start, _ITEMS, _chord_end)}"
    + f"|{_enclosed(_graces_start, [*_ITEMS, _chord_start, _chord_end], _graces_end)}"
).findall

_parsed: Memo[str, tuple[tuple[Symbol, int], ...]] = Memo(
    lambda piece: tuple(_whole_piece.parse_string(piece)), 8192
)


def parse_line(text: str) -> list[tuple[Symbol, int]]:
    """The symbols, each with its width. The end of a chord or of graces is never missing."""
    return reduce(iadd, map(_parsed.__getitem__, _cut_into_pieces(text)), [])


def parse_symbol(text: str) -> Symbol:
    """Raises `pyparsing.ParseException` if the text is more than one piece."""
    return _parsed[text][0][0]
