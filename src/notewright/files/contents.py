"""Work out which format a file holds, and where in it the music is."""

from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from notewright.files import wrappings
from notewright.files.decoding import decode, tidy
from notewright.files.inputs import Input
from notewright.formats.choosing import likeliest, readers, readers_of
from notewright.formats.format import Format, Likeness, Source
from notewright.model.diagnostics import NotewrightError, Place, Report

_DEEPEST = 8  # quotations within quotations


class MusicBlock(NamedTuple):
    """A stretch of a file that is all in one format. It is usually the whole file."""

    format: Format
    source: Source
    margin: str = ""
    rivals: tuple[Format, ...] = ()  # that it looks just as much like


class _Search(Struct, frozen=True):
    formats: list[Format]
    least: Likeness  # that counts as music; NONE where the file's name or the caller has said so

    def whole(self, source: Source) -> list[MusicBlock]:
        is_binary = isinstance(source.content, bytes)
        formats = [format for format in self.formats if format.binary == is_binary]
        if len(formats) == 1 and self.least is Likeness.NONE:
            return [MusicBlock(formats[0], source)]
        likeness, best = likeliest(source, formats)
        if not best or likeness < self.least:
            return []
        return [MusicBlock(best[0], source, "", tuple(best[1:]))]

    def at_least(self, likeness: Likeness) -> "_Search":
        return replace(self, least=max(self.least, likeness))

    def finds(self, source: Source) -> bool:
        return bool(self.at_least(Likeness.POSSIBLE).whole(source))


def music_blocks(
    content: str | bytes, input: Input, format: Format | None, encoding: str | None, report: Report
) -> list[MusicBlock]:
    """There are none only in a doubtful file that turns out not to be music."""
    named = [format] if format else readers_of(input.extension)
    if input.doubtful:
        least = Likeness.POSSIBLE if input.extension == ".txt" else Likeness.LIKELY
    else:
        least = Likeness.NONE if named else Likeness.POSSIBLE
    search = _Search(named or readers(), least)
    if isinstance(content, str):
        found = _in_text(Source(tidy(content)), search)
    else:
        try:
            found = _in_bytes(content, search, encoding, report)
        except NotewrightError:
            if input.extension or not input.doubtful:
                raise
            return []  # nothing said that this was text
    for passage in found:
        if passage.rivals:
            _warn_of_tie(passage, report)
    if found or input.doubtful:
        return found
    if named and named[0].binary:
        raise report.failure("unknown-format", f"{named[0].name} is read from bytes, not from text")
    if not content.strip():
        raise report.failure("no-music", "there is nothing to read")
    names = ", ".join(format.name for format in search.formats)
    message = f"cannot tell what format this is; name it with --from ({names})"
    raise report.failure("unknown-format", message)


def _warn_of_tie(passage: MusicBlock, report: Report) -> None:
    first, others = passage.format.name, [format.name for format in passage.rivals]
    message = (
        f"this could be {first} or {' or '.join(others)}, and is read as {first}; "
        f"choose with --from {first} or --from {others[0]}"
    )
    report.warn_once("ambiguous-format", message, Place(passage.source.first_line))


def _in_bytes(
    data: bytes, search: _Search, encoding: str | None, report: Report
) -> list[MusicBlock]:
    if found := search.whole(Source(data)):
        return found
    if all(format.binary for format in search.formats):
        return []
    for part in wrappings.mail_parts(data) or ():
        found += _in_mail(part, search.at_least(Likeness.POSSIBLE), encoding, report)
    return found or _in_text(Source(decode(data, encoding, search.formats, report)), search)


def _in_mail(
    part: wrappings.MailPart, search: _Search, encoding: str | None, report: Report
) -> list[MusicBlock]:
    named = readers_of(PurePath(part.file_name).suffix)
    search = replace(search, formats=[f for f in search.formats if f in named or not named])
    if found := search.whole(Source(part.data)):
        return found
    said = Report(report.file)  # heard only if the part is music
    with suppress(NotewrightError):
        text = decode(part.data, encoding, search.formats, said, part.charset)
        found = _in_text(Source(text, first_line=part.first_line), search, is_letter=not named)
    if found:
        report.diagnostics += said.diagnostics
    return found


def _in_text(
    source: Source, search: _Search, depth: int = 0, *, is_letter: bool = False
) -> list[MusicBlock]:
    """The music in fences and quotations if there is any, or else the text as it stands."""
    is_xml = source.text[:1000].lstrip().startswith(("<?xml", "<!DOCTYPE", "<score-"))
    if depth < _DEEPEST and not is_xml and (found := _unwrapped(source, search, depth)):
        return found
    if not is_letter and (found := search.whole(source)):
        return found
    return search.whole(wrappings.without_letter(source, search.finds))


def _unwrapped(source: Source, search: _Search, depth: int) -> list[MusicBlock]:
    wrapped = []
    for excerpt in wrappings.excerpts(source):
        inner = _search_in(excerpt, search)
        if found := _in_text(excerpt.source, inner, depth + 1, is_letter=excerpt.label is None):
            wrapped.append((excerpt, [p._replace(margin=excerpt.margin + p.margin) for p in found]))
    if not wrapped:
        return []
    lines = source.text.split("\n")
    starts = [0, *(excerpt.stop for excerpt, _ in wrapped)]
    stops = [*(excerpt.start for excerpt, _ in wrapped), len(lines)]
    around = [
        wrappings.joined(lines[start:stop], source.first_line + start)
        for start, stop in zip(starts, stops, strict=True)
    ]
    if all(_may_be_a_sign(*one) for one in wrapped) and any(map(search.finds, around)):
        return []
    # The text around may hold more, as when a reply gives a tune again.
    certain = search.at_least(Likeness.CERTAIN)
    found = certain.whole(around[0])
    for (_, inside), after in zip(wrapped, around[1:], strict=True):
        found += inside + certain.whole(after)
    return found


def _may_be_a_sign(excerpt: wrappings.Excerpt, inside: list[MusicBlock]) -> bool:
    """A line of some formats can begin with `>`. Amid more music, that is no quotation."""
    likenesses = (likeliest(passage.source, [passage.format])[0] for passage in inside)
    return excerpt.label is None and Likeness.CERTAIN not in likenesses


def _search_in(excerpt: wrappings.Excerpt, search: _Search) -> _Search:
    if excerpt.label is None:  # `>c` is a note in mascii, so a quotation needs a blank or proof
        return search.at_least(Likeness.CERTAIN if excerpt.margin == ">" else Likeness.POSSIBLE)
    if excerpt.label in ("", "text", "txt", "xml"):
        return search.at_least(Likeness.POSSIBLE)
    named = [
        format
        for format in search.formats
        if excerpt.label == format.name or f".{excerpt.label}" in format.extensions
    ]
    return _Search(named, Likeness.NONE) if named else search.at_least(Likeness.CERTAIN)
