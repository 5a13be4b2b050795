"""Lay a voice out in lines, with the words under each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec.structs import replace

from notewright.formats.abc.writer.escaping import in_lyrics
from notewright.formats.abc.writer.tokens import (
    BarSign,
    CommentToken,
    Field,
    LineEnd,
    NoteToken,
    OwnLine,
    Token,
)
from notewright.model.notation import Syllable

_BARS_IN_A_LINE = 4
_WIDTH = 100  # characters


def with_breaks(tokens: Sequence[Token]) -> list[Token]:
    """Four bars to a line, or fewer if they are long, and a new line for each section."""
    bars: list[list[Token]] = [[]]
    for token in tokens:
        bars[-1].append(token)
        if isinstance(token, BarSign) and token.line and len(bars[-1]) > 1:
            bars.append([])
    laid: list[Token] = []
    last = bars[-1] or bars[-2:][0]
    count = width = 0
    for bar in filter(None, bars):
        sign, before = bar[-1], laid[-1] if laid else None
        size = sum(
            len(token.text) + (not token.beamed) for token in bar if isinstance(token, NoteToken)
        )
        if isinstance(before, BarSign):
            # A first ending stays with its second, and the last bar is not left alone.
            room = _BARS_IN_A_LINE + (bool(before.ending) or bar is last)
            if count >= room or width + size > _WIDTH or _needs_new_line(before, bar[0], count):
                laid[-1:] = _around_a_break(before)
                count = width = 0
        laid += bar
        count += min(sign.bars, 1) if isinstance(sign, BarSign) else 1
        width += size + 2
    return laid


def _needs_new_line(sign: BarSign, following: Token, bars_so_far: int) -> bool:
    ends_section = sign.line != "|" or sign.colons_before or sign.colons_after
    starts_part = isinstance(following, Field) and following.letter == "P"
    if starts_part or isinstance(following, OwnLine):
        return True
    return bool(ends_section and not sign.ending and bars_so_far > 1)


def _around_a_break(sign: BarSign) -> list[Token]:
    """A repeat's start, and an ending's number, go with the line that they open."""
    if not (sign.colons_after or sign.ending):
        return [sign, LineEnd()]
    opening = BarSign(sign.time, colons_after=sign.colons_after, ending=sign.ending, bars=0)
    return [replace(sign, colons_after=0, ending=""), LineEnd(), opening]


class _TextLine:
    def __init__(self, text: str = "") -> None:
        self.text = text
        self.notes: list[NoteToken] = []
        self.comment = ""
        self.runs_on = False


def lines_of(tokens: Sequence[Token]) -> list[str]:
    """Where a line of the page takes several of text, they end in a backslash."""
    lines: list[_TextLine] = []
    unbroken: _TextLine | None = None  # the last line of music, until the page's line ends
    before: Token = LineEnd()
    for token in tokens:
        is_open = unbroken is not None and unbroken is lines[-1] and not unbroken.comment
        if isinstance(token, LineEnd):
            unbroken = None
        elif isinstance(token, CommentToken) and is_open:
            lines[-1].comment = f" % {token.text}"
        elif isinstance(token, OwnLine | CommentToken) or (
            isinstance(token, Field) and not is_open
        ):
            lines.append(_TextLine(_own_line(token)))
        else:
            too_long = is_open and isinstance(before, BarSign) and len(lines[-1].text) > _WIDTH
            if not is_open or too_long:
                if unbroken:
                    unbroken.runs_on = True
                lines.append(unbroken := _TextLine())
            _append(lines[-1], token, before)
        before = token
    return list(_with_words(lines))


def _own_line(token: OwnLine | CommentToken | Field) -> str:
    if isinstance(token, Field):
        return f"{token.letter}:{token.value}"
    return f"% {token.text}" if isinstance(token, CommentToken) else token.text


def _append(line: _TextLine, token: NoteToken | BarSign | Field, before: Token) -> None:
    if isinstance(token, NoteToken):
        text, touches = token.text, token.beamed and not isinstance(before, BarSign)
        line.notes += [token] * token.is_note
    else:
        text, touches = f"[{_own_line(token)}]" if isinstance(token, Field) else str(token), False
    line.text += text if touches or not line.text else f" {text}"


def _with_words(lines: Sequence[_TextLine]) -> Iterator[str]:
    """Words start at the first note that has none, so an empty w: or s: passes over the rest."""
    sung = [line for line in lines if line.notes]
    following = {id(line): after.notes for line, after in pairwise(sung)}
    for line in lines:
        yield line.text + " \\" * line.runs_on + line.comment
        coming = following.get(id(line), ())
        if any(note.symbol for note in (*line.notes, *coming)):
            yield "s:" + " ".join(note.symbol or "*" for note in line.notes).rstrip("* ")
        verses = {syllable.verse for note in line.notes for syllable in note.lyrics}
        if verses or any(note.lyrics for note in coming):
            for verse in range(max(verses, default=0) + 1):
                yield "w:" + _verse(line.notes, verse)


def _verse(notes: Sequence[NoteToken], verse: int) -> str:
    items = [_syllable(next((s for s in n.lyrics if s.verse == verse), None)) for n in notes]
    while items and items[-1] == "* ":
        items.pop()
    return "".join(items).rstrip()


def _syllable(syllable: Syllable | None) -> str:
    if syllable and syllable.held:
        return "_ "
    if syllable and (text := in_lyrics(syllable.text)):
        return text + ("-" if syllable.hyphen else " ")
    return "* "
