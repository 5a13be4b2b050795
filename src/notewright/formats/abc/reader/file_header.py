"""What the lines between tunes pass on to the tunes after them."""

from notewright.formats.abc.reader.lines import FIELD_LINE, NumberedLine
from notewright.model.diagnostics import Place, Report

_TUNE_ONLY = "XTPVWws+"
_PRINTED_ONCE = ("text", "center", "newpage", "sep", "vskip")
_MOST_DEFAULTS = 1000  # lines; every tune reads them all again


class FileHeader:
    """Defaults hold until they are replaced. Comments and headings go with the next tune alone."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._defaults: dict[str, list[NumberedLine]] = {}  # by what they set
        self._once: list[NumberedLine] = []

    def add(self, first: int, lines: list[str]) -> None:
        found: dict[str, list[NumberedLine]] = {}
        name, in_text = "", False
        for number, line in enumerate(lines, first):
            if in_text or line.startswith("%%begin"):
                in_text = not line.startswith("%%end")
                self._once.append((number, line))
            elif line.startswith("+:") and name:
                found[name].append((number, line))
            elif name := _what_it_sets(line):
                found.setdefault(name, []).append((number, line))
            elif line.startswith("%"):
                self._once.append((number, line))
        if in_text:  # an X: field has ended the text
            self._once.append((first + len(lines), "%%end"))
        self._defaults |= found
        if found and sum(map(len, self._defaults.values())) > _MOST_DEFAULTS:
            message = f"more than {_MOST_DEFAULTS} lines outside the tunes set defaults"
            raise self._report.failure("abc-file-header", message, Place(first, 1, lines[0]))

    def for_next_tune(self) -> tuple[NumberedLine, ...]:
        lines, self._once = self._once, []
        for group in self._defaults.values():
            lines += group
        return tuple(sorted(lines))


def _what_it_sets(line: str) -> str:
    if line.startswith("%abc"):
        return "version"
    if line.startswith(("%%", "I:")):
        words = line[2:].split()
        if not words or words[0] in _PRINTED_ONCE:
            return ""
        return " ".join(words[: 3 if "chordname" in words else 2 if words[0] == "MIDI" else 1])
    if not FIELD_LINE.match(line) or line[0] in _TUNE_ONLY:
        return ""
    return line.partition("=")[0] if line[0] in "Um" else line[0]
