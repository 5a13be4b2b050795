"""A row's bars, groups and elements, and the time that each element gets."""

from dataclasses import dataclass, field
from enum import IntEnum

from notewright.formats.mascii.reader.symbols import Bar, Close, Open, Rest, Symbol
from notewright.formats.mascii.reader.two import grammar
from notewright.formats.mascii.reader.two.grammar import Closer, Dots, Double, Sound
from notewright.formats.source_text import SourceText, shown
from notewright.formats.words import Unreadable
from notewright.model import limits
from notewright.model.beats import Beats


class _Reached(IntEnum):
    """The pieces of an element, in the order that they must be written."""

    START = 0
    CLOSERS = 1
    NOTES = 2
    REST = 3
    DOUBLE = 4
    DOTS = 5


@dataclass(slots=True)
class Element:
    at: int
    items: list[tuple[int, "Sound | Closer | Group"]] = field(default_factory=list)
    weight: int = 1
    leading_dots: int = 0
    trailing_dots: int = 0
    reached: _Reached = _Reached.START


@dataclass(slots=True)
class Group:
    """A bar, or what brackets enclose."""

    at: int
    bracket: str = ""
    elements: list[Element] = field(default_factory=list)


_CLOSERS = {"(": ")", "[": "]"}
_HINTS = {
    "0123456789": "an octave is one digit right before a letter, and there are no chord symbols",
    "!": "it comes right before a letter, and not together with an octave digit",
    "_": "c_ opens a tie, _c closes it and __ doubles; a group cannot be tied",
    "*": "_* closes every tie",
    "#@=": "the accidentals are # ## @ @@ = =# =@, right after the letter",
    "m/:": "Mascii 2 has no chord symbols; for mascii 1.0 use --from mascii",
    "+-<>~\\": "it belongs to mascii 1.0, which --from mascii reads",
    '"': "lyrics have a line of their own; for mascii 1.0 use --from mascii",
    "{": "a header comes at the start of a block",
}
_BLANK_NEEDED = "put a blank before this: an element is dots, closers, notes or a rest, __, dots"


def lengths(group: Group, length: Beats, manuscript: SourceText) -> list[Beats]:
    """Share a length among a group's elements, then let their dots move time between them."""
    even = manuscript.bounded(length / sum(element.weight for element in group.elements), group.at)
    shares = [even if element.weight == 1 else 2 * even for element in group.elements]
    for index, element in enumerate(group.elements):
        if not (element.leading_dots or element.trailing_dots):
            continue
        kept = shares[index] / 2**element.leading_dots
        if index + 1 == len(shares):
            message = "a dot trades time with the next element, but this is the last of its group"
            manuscript.warn("mascii2-last-dot", message, element.at)
            shares[index] = manuscript.bounded(kept, element.at)
        else:
            both = shares[index] + shares[index + 1]
            following = (both - kept) / 2**element.trailing_dots
            shares[index] = manuscript.bounded(both - following, element.at)
            shares[index + 1] = manuscript.bounded(following, element.at)
    return shares


class RowBuilder:
    """Nests one row's symbols."""

    def __init__(self, manuscript: SourceText, at: int) -> None:
        self._manuscript = manuscript
        self._bars = [Group(at)]
        self._open = self._bars[:]  # the bar, then the brackets that are open in it
        self._element: Element | None = None  # what the next symbol would touch
        self._faulty = False  # after a bar's first fault, others are likely to be its echoes

    def add_word(self, word: str, at: int) -> None:
        symbols = grammar.parse_music(word)
        if isinstance(symbols, Unreadable):
            sign = word[symbols.offset]
            hint = next((f": {hint}" for signs, hint in _HINTS.items() if sign in signs), "")
            self._fault("mascii2-syntax", f"unexpected {shown(sign)}{hint}", at + symbols.offset)
            return
        for symbol in symbols:
            self._add(symbol, at + symbol.offset)
        self._end_element()

    def finish(self) -> list[Group]:
        self._end_bar()
        return self._bars

    def _add(self, symbol: Symbol, at: int) -> None:
        match symbol:
            case Sound():
                self._reach(_Reached.NOTES, _Reached.NOTES, at).items.append((at, symbol))
            case Closer():
                self._reach(_Reached.CLOSERS, _Reached.CLOSERS, at).items.append((at, symbol))
            case Rest():
                self._reach(_Reached.REST, _Reached.START, at)
            case Open():
                self._manuscript.check(limits.NESTING, len(self._open), at)
                group = Group(at, symbol.bracket)
                self._reach(_Reached.NOTES, _Reached.NOTES, at).items.append((at, group))
                self._open.append(group)
                self._element = None
            case Close():
                self._close(symbol.bracket, at)
            case Dots() if self._element is None:
                self._reach(_Reached.START, _Reached.START, at).leading_dots = symbol.count
            case Dots():
                self._reach(_Reached.DOTS, _Reached.DOUBLE, at).trailing_dots = symbol.count
            case Double() if self._element is None:
                self._fault("mascii2-syntax", "__ comes right after what it doubles", at)
            case Double():
                self._take_dot_as_rest()
                self._reach(_Reached.DOUBLE, _Reached.REST, at).weight = 2
            case Bar():
                self._end_bar()
                self._bars.append(Group(at))
                self._open = self._bars[-1:]

    def _reach(self, piece: _Reached, latest_before: _Reached, at: int) -> Element:
        if self._element is None:
            self._element = Element(at)
            self._open[-1].elements.append(self._element)
        elif self._element.reached > latest_before:
            self._fault("mascii2-syntax", _BLANK_NEEDED, at)
        self._element.reached = piece
        return self._element

    def _take_dot_as_rest(self) -> None:
        if self._element and self._element.reached is _Reached.START:
            self._element.leading_dots -= 1
            self._element.reached = _Reached.REST

    def _end_element(self) -> None:
        self._take_dot_as_rest()
        self._element = None

    def _close(self, bracket: str, at: int) -> None:
        self._end_element()
        if len(self._open) == 1:
            self._fault("mascii2-bracket", f"this {bracket} closes nothing", at)
            return
        group = self._open.pop()
        if (closer := _CLOSERS[group.bracket]) != bracket:
            message = f"{group.bracket} is closed by {closer}, not {bracket}"
            self._fault("mascii2-bracket", message, at)
        elif not group.elements:
            self._fault("mascii2-bracket", "this group is empty; a rest is %", group.at)
        self._element = self._open[-1].elements[-1]

    def _end_bar(self) -> None:
        self._end_element()
        if len(self._open) > 1:
            group = self._open[-1]
            message = f"this {group.bracket} is not closed within its bar"
            self._fault("mascii2-bracket", message, group.at)
        self._faulty = False

    def _fault(self, code: str, message: str, at: int) -> None:
        if not self._faulty:
            self._manuscript.error(code, message, at)
        self._faulty = True
