"""Find the tunes in a file."""

import re
from collections.abc import Iterator

from notewright.formats.format import Likeness, Source
from notewright.model.diagnostics import Place, Report

NumberedLine = tuple[int, str]

# A note's letter before a repeat sign, as in `E:|`, is music.
FIELD_LINE = re.compile(r"(?![A-Ga-gzxZ]:[|:])([A-Za-z+]):")
_BARS = re.compile(r"[A-Ga-gz][^\s|]*\s*:*\|")
_NUMBER = re.compile(r"X:\s*([0-9]{1,18})(?![0-9])")
_TUNE_ONLY = "XTPVWws"
_MOST_INHERITED = 1000  # lines; every tune reads them all again


def recognise(source: Source) -> Likeness:
    letters = set(re.findall(r"^[ \t]*([XKMLT]):(?!\|)", source.text, re.MULTILINE))
    if {"X", "K"} <= letters:
        return Likeness.CERTAIN
    if letters & {"K", "X"} and _BARS.search(source.text):
        return Likeness.CERTAIN
    return Likeness.LIKELY if "K" in letters or {"M", "L"} <= letters else Likeness.NONE


def split(source: Source, report: Report) -> Iterator[Source]:
    """Each tune, with the fields and directives before it that set its defaults."""
    has_numbers = re.search(r"^[^\S\n]*X:", source.text, re.MULTILINE) is not None
    defaults: dict[str, list[NumberedLine]] = {}
    inherited: tuple[NumberedLine, ...] = ()
    count = 0
    for first, lines in _tunes_and_text(source):
        if _is_tune(lines, has_numbers):
            count += 1
            number = _NUMBER.match(lines[0].lstrip())
            yield Source("\n".join(lines), int(number[1]) if number else count, first, inherited)
        else:
            defaults |= _defaults(first, lines, report)
            inherited = tuple(sorted(line for group in defaults.values() for line in group))
            if len(inherited) > _MOST_INHERITED:
                message = f"more than {_MOST_INHERITED} lines outside the tunes set defaults"
                raise report.failure("abc-file-header", message, Place(first, 1, lines[0]))
    if not count:
        yield source


def _blocks(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Runs of lines, with the first one's number. A blank line or an X: field ends a run."""
    first, block, in_text = 0, list[str](), False
    for number, line in enumerate(_lines(source.text), source.first_line):
        bare = line.strip()
        if bare.startswith(("%%begin", "%%end", "X:")):
            in_text = bare.startswith("%%begin")
        if block and not in_text and (not bare or bare.startswith("X:")):
            yield first, block
            block = []
        if bare or in_text:
            if not block:
                first = number
            block.append(line)
    if block:
        yield first, block


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, as a list of all the lines is several times the size of the book."""
    start = 0
    while (end := text.find("\n", start + 2**16)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def _tunes_and_text(source: Source) -> Iterator[tuple[int, list[str]]]:
    """The blocks, but with a header joined to the music that a stray blank line cut it off from."""
    start, header = 0, list[str]()
    for first, lines in _blocks(source):
        numbered = _is_numbered(lines)
        if header and not numbered and (FIELD_LINE.match(lines[0]) or _has_bars(lines)):
            header += [""] * (first - start - len(header)) + lines
        else:
            if header:
                yield start, header
            start, header = first, lines
        if not _is_numbered(header) or any(map(_is_music, lines)):
            yield start, header
            header = []
    if header:
        yield start, header


def _is_numbered(lines: list[str]) -> bool:
    return lines[0].lstrip().startswith("X:")


def _is_music(line: str) -> bool:
    line = line.lstrip()
    return not (FIELD_LINE.match(line) or line.startswith("%"))


def _has_bars(lines: list[str]) -> bool:
    return any(_is_music(line) and _BARS.search(line) for line in lines)


def _is_tune(lines: list[str], has_numbers: bool) -> bool:
    if _is_numbered(lines):
        return True
    if any(line.lstrip().startswith("K:") for line in lines):
        return any(map(_is_music, lines))
    return not has_numbers and _has_bars(lines) and any(map(FIELD_LINE.match, lines))


def _defaults(first: int, lines: list[str], report: Report) -> dict[str, list[NumberedLine]]:
    """The lines of a block that apply to later tunes, grouped by what a later block replaces."""
    found: dict[str, list[NumberedLine]] = {}
    name, in_text = "", False
    for number, line in enumerate(lines, first):
        if in_text or line.startswith("%%begin"):
            in_text = not line.startswith("%%end")
        elif line.startswith("+:") and name:
            found[name].append((number, line))
        elif name := _default_name(line):
            found.setdefault(name, []).append((number, line))
        elif _is_music(line) and len(_BARS.findall(line[:1000])) > 1:
            message = "this looks like music, but is in no tune: a blank line ends a tune"
            report.warn("abc-outside-tune", message, Place(number, 1, line))
            break
    return found


def _default_name(line: str) -> str:
    if line.startswith("%abc"):
        return "version"
    if line.startswith(("%%", "I:")):
        words = line[2:].split()
        if not words or words[0] in ("text", "center", "newpage", "sep", "vskip"):
            return ""  # these print something where they stand, and set nothing
        return " ".join(words[: 3 if "chordname" in words else 2 if words[0] == "MIDI" else 1])
    if not FIELD_LINE.match(line) or line[0] in _TUNE_ONLY + "+":
        return ""
    return line.partition("=")[0] if line[0] in "Um" else line[0]
