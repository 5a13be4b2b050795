"""Decorations, slurs, chord symbols and annotations."""

import re

from notewright.formats.abc.names import DECORATION_NAMES, PLACEMENTS, SHORTHANDS
from notewright.formats.abc.writer.escaping import in_quotes, one_line
from notewright.model.harmony import ChordSymbol
from notewright.model.marks import Mark, Marks, OtherMark
from notewright.model.notation import Annotation

# Programs disagree on what the other letters stand for.
_SHORTHANDS = {SHORTHANDS[letter]: letter for letter in ".~HTuv"}
_PLACEMENTS = {placement: sign for sign, placement in PLACEMENTS.items()}
_SLUR_STARTS: dict[Mark | OtherMark, str] = {Mark.SLUR_START: "(", Mark.DOTTED_SLUR_START: ".("}
_NOT_DECORATIONS = (*_SLUR_STARTS, Mark.SLUR_END, Mark.DOTTED_TIE)


def decorations(marks: Marks, *, short: bool = True) -> str:
    """Without `short` each has its full name, as a dot before a bar line would change the line."""
    if not marks:
        return ""
    texts = [_decoration(mark, short) for mark in marks if mark not in _NOT_DECORATIONS]
    return "".join(sorted(texts, key=".".__eq__))  # abc2midi wants the dot next to its note


def _decoration(mark: Mark | OtherMark, short: bool) -> str:
    if isinstance(mark, OtherMark):
        name = re.sub(r'[!|\[\]%"\s]+', "-", one_line(mark.name))
    elif short and mark in _SHORTHANDS:
        return _SHORTHANDS[mark]
    else:
        name = (
            DECORATION_NAMES[mark][0] if mark in DECORATION_NAMES else mark.value.replace(" ", "-")
        )
    return f"!{name}!" if name else ""


def marked(text: str, marks: Marks) -> str:
    """A note, chord or rest within its slurs, after its decorations."""
    if not marks:
        return text
    starts = "".join(_SLUR_STARTS.get(mark, "") for mark in marks)
    return starts + decorations(marks) + text + ")" * marks.count(Mark.SLUR_END)


def chord_symbol_text(symbol: ChordSymbol, *, first: bool) -> str:
    """A bass note alone is a small letter. As a voice's `first` symbol, "f" would be forte."""
    if symbol.root is None and symbol.bass and not (first and str(symbol.bass) == "F"):
        name = str(symbol.bass).lower()
        return in_quotes(f"({name})" if symbol.optional else name)
    return in_quotes(str(symbol))


def annotation_text(annotation: Annotation, *, typed: bool) -> str:
    """Other programs take what follows a semicolon for a chord, as a typist may have meant."""
    text = in_quotes(_PLACEMENTS[annotation.placement] + annotation.text)
    return text if typed else text.replace(";", "\\u003b")
