"""From lines of text to each voice's bars, groups and elements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from notewright.formats.mascii.reader.one import grammar
from notewright.formats.mascii.reader.one.grammar import Instruction, Octave
from notewright.formats.mascii.reader.symbols import Bar, Close, Open, Symbol
from notewright.formats.source_text import DASHES, QUOTES, SourceText, shown
from notewright.formats.words import Unreadable
from notewright.model import limits

Line = tuple[int, str]  # its offset, and its text
Item = tuple[int, "Symbol | Instruction | Group"]  # with its offset


@dataclass(slots=True)
class Group:
    """A bar, or what brackets enclose.

    Octave marks and instructions take no time, so they go with the element after them.
    """

    at: int
    bracket: str = ""
    elements: list[list[Item]] = field(default_factory=list)
    tail: list[Item] = field(default_factory=list)  # marks and instructions after the last element


_CLOSERS = {"(": ")", "[": "]", "~[": "]", "{": "}"}
_LINE = re.compile("^.*$", re.MULTILINE)
_QUOTED = f"[{QUOTES}]([^{QUOTES}\n]*)([{QUOTES}]?)"
_WORD = re.compile(rf"{_QUOTED}|[^\s_{QUOTES}]+")
_INSTRUCTION = re.compile(r"[^\s_]+")

_FREE_SLASH = r"(?<![^\s_|()\[\]{}.!*])/"
_BEFORE_NOTE = "[0-9<>oO]*+[a-gA-G]"
_CHORD_KIND = "[mM:]|ug|us|[a-gA-G][-+=]*+[0-9](?![a-gA-GxX])"

_HINTS = {
    "0123456789<>oO": "an octave mark is one digit or a run of < and >, and must touch the front "
    "of a note, or a rest, bracket or bar line",
    "#": "a sharp is +, and a comment has a line to itself; for Mascii 2 use --from mascii2",
    "%@": "it belongs to Mascii 2, which --from mascii2 reads",
    "!": "a hold comes right after a note; for Mascii 2 use --from mascii2",
    "+-=": "an accidental comes right after its letter",
    "~": "it comes right before [",
    DASHES: "a word processor has made a long dash of one or more hyphens",
}


def voices(manuscript: SourceText) -> list[list[Group]]:
    """Each voice's bars. A voice has more than one only if it has a bar line."""
    lines = _lines_by_voice(manuscript)
    slashes = _slashes_that_end_bars(lines, manuscript)
    bars = []
    for voice in lines:
        builder = _Builder(manuscript, voice[0][0])
        for at, word in _words(voice, manuscript):
            if isinstance(word, Instruction):
                builder.add_timeless(word, at)
            else:
                builder.add_word(slashes.sub("|", word) if slashes else word, at)
        bars.append(builder.finish())
    return bars


def _lines_by_voice(manuscript: SourceText) -> list[list[Line]]:
    lines: list[list[Line]] = []
    voice = 0
    for found in _LINE.finditer(manuscript.text):
        text = found[0].lstrip()
        if not text:
            voice = 0
        elif text[0] != "#":
            at = found.end() - len(text)
            if voice == len(lines):
                manuscript.check(limits.TRACKS, voice + 1, at)
                lines.append([])
            lines[voice].append((at, text))
            voice += 1
    return lines


def _words(lines: list[Line], manuscript: SourceText) -> Iterator[tuple[int, str | Instruction]]:
    for start, text in lines:
        for found in _WORD.finditer(text):
            at = start + found.start()
            if found[1] is None:
                yield at, found[0]
            elif not found[2]:
                manuscript.error("mascii-quote", "this quote is not closed on its line", at)
            else:
                for item in _INSTRUCTION.finditer(found[1]):
                    parsed = grammar.parse_instruction(item[0])
                    assert not isinstance(parsed, Unreadable)  # any word is at least a remark
                    yield at + 1 + item.start(), parsed[0]


def _slashes_that_end_bars(
    lines: list[list[Line]], manuscript: SourceText
) -> re.Pattern[str] | None:
    """Which slashes that touch a note are bar lines of 2008, and not those of chord symbols.

    None are, unless some other slash can only be a bar line and nothing can only be a chord.
    """
    if "/" not in manuscript.text:
        return None
    music = [
        (at, re.sub(_QUOTED, lambda found: " " * len(found[0]), text))
        for voice in lines
        for at, text in voice
    ]

    def find(pattern: str) -> int | None:
        search = re.compile(pattern).search
        return next((at + found.start() for at, text in music if (found := search(text))), None)

    if find(_CHORD_KIND) is not None:
        return None
    if find(_FREE_SLASH + _BEFORE_NOTE) is not None:
        return re.compile("/")
    doubtful = find(f"(?<=[a-gA-G+=-])/(?!{_BEFORE_NOTE})")
    if doubtful is None:
        return None
    if find(_FREE_SLASH) is not None:
        message = "this slash is read as a bar line, like the others; for a major chord write c:"
        manuscript.warn("mascii-slash", message, doubtful)
        return re.compile(f"/(?!{_BEFORE_NOTE})")
    if find(r"[|\\]") is None and find(r"(?<!\S)[a-gA-G][-+=]*\s") is not None:
        message = "this slash makes a major chord; for a bar line put a blank before it"
        manuscript.warn("mascii-slash", message, doubtful)
    return None


class _Builder:
    """Nests one voice's symbols."""

    def __init__(self, manuscript: SourceText, at: int) -> None:
        self._manuscript = manuscript
        self._bars = [Group(at)]
        self._open = self._bars[:]  # the bar, then the brackets that are open in it
        self._touching = False
        self._garbled = False  # a word of this bar was unreadable, and may have held brackets

    def add_word(self, word: str, at: int) -> None:
        symbols = grammar.parse_music(word)
        if isinstance(symbols, Unreadable):
            sign = word[symbols.offset]
            hint = next((f": {hint}" for signs, hint in _HINTS.items() if sign in signs), "")
            message = f"unexpected {shown(sign)}{hint}"
            self._manuscript.error("mascii-syntax", message, at + symbols.offset)
            self._garbled = True
            return
        self._touching = False
        for symbol in symbols:
            self._add(symbol, at + symbol.offset)

    def add_timeless(self, item: Octave | Instruction, at: int) -> None:
        self._open[-1].tail.append((at, item))

    def finish(self) -> list[Group]:
        self._end_bar()
        return self._bars

    def _add(self, symbol: Symbol, at: int) -> None:
        match symbol:
            case Octave():
                self.add_timeless(symbol, at)
            case Bar():
                self._end_bar()
                self._bars.append(Group(at))
                self._open = self._bars[-1:]
            case Open():
                self._manuscript.check(limits.NESTING, len(self._open), at)
                group = Group(at, symbol.bracket)
                self._add_timed(group, at)
                self._open.append(group)
                self._touching = False
            case Close():
                self._close(symbol.bracket, at)
            case _:
                self._add_timed(symbol, at)

    def _add_timed(self, item: Symbol | Group, at: int) -> None:
        group = self._open[-1]
        if not self._touching:
            group.elements.append([])
            self._touching = True
        group.elements[-1] += [*group.tail, (at, item)]
        group.tail.clear()

    def _close(self, bracket: str, at: int) -> None:
        if len(self._open) == 1:
            self._misplaced(f"this {bracket} closes nothing", at)
            return
        opening = self._open.pop().bracket
        if _CLOSERS[opening] != bracket:
            self._misplaced(f"{opening} is closed by {_CLOSERS[opening]}, not {bracket}", at)
        self._touching = True

    def _end_bar(self) -> None:
        if len(self._open) > 1:
            group = self._open[-1]
            self._misplaced(f"this {group.bracket} is not closed within its bar", group.at)
        self._touching = self._garbled = False

    def _misplaced(self, message: str, at: int) -> None:
        if not self._garbled:
            self._manuscript.error("mascii-bracket", message, at)
