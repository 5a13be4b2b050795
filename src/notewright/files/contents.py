"""Work out which format a file holds, and where in it the music is."""

from typing import NamedTuple

from notewright.files.decoding import decode, tidy
from notewright.files.inputs import Input
from notewright.formats.choosing import likeliest, readers, readers_of
from notewright.formats.format import Format, Likeness, Source
from notewright.model.diagnostics import Report


class Passage(NamedTuple):
    """A stretch of a file that is all in one format. It is usually the whole file."""

    format: Format
    source: Source
    margin: str = ""


def passages(
    content: str | bytes, input: Input, format: Format | None, encoding: str | None, report: Report
) -> list[Passage]:
    """None only for a doubtful file that turns out not to be music."""
    named = [format] if format else readers_of(input.extension)
    formats = named or readers()
    least = Likeness.LIKELY if input.doubtful else Likeness.NONE if named else Likeness.POSSIBLE
    binary = [format for format in formats if format.binary]
    textual = [format for format in formats if not format.binary]

    if isinstance(content, bytes) and (found := _passage(Source(content), binary, least, report)):
        return [found]
    if textual:
        if isinstance(content, bytes):
            text = decode(content, encoding, textual, report)
        else:
            text = tidy(content)
        if found := _passage(Source(text), textual, least, report):
            return [found]
    if input.doubtful:
        return []
    if named:
        raise report.failure("unknown-format", f"{named[0].name} is read from bytes, not from text")
    names = ", ".join(format.name for format in formats)
    message = f"cannot tell what format this is; name it with --from ({names})"
    raise report.failure("unknown-format", message)


def _passage(
    source: Source, formats: list[Format], least: Likeness, report: Report
) -> Passage | None:
    if len(formats) == 1 and least is Likeness.NONE:
        return Passage(formats[0], source)
    likeness, best = likeliest(source, formats)
    if not best or likeness < least:
        return None
    if len(best) > 1:
        first, *others = (format.name for format in best)
        message = (
            f"this could be {first} or {' or '.join(others)}, and is read as {first}; "
            f"choose with --from {first} or --from {others[0]}"
        )
        report.warn("ambiguous-format", message)
    return Passage(best[0], source)
