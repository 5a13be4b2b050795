"""Cut an input into pieces that can each be read alone, in any process."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from notewright.errors import diagnose
from notewright.files import inputs
from notewright.files.contents import MusicBlock, music_blocks
from notewright.files.inputs import Input
from notewright.files.options import TUNE
from notewright.formats.choosing import reader_named
from notewright.formats.format import Format, Source
from notewright.formats.options import ENCODING
from notewright.model.diagnostics import Diagnostic, Report
from notewright.options import Options


class Piece(Struct, frozen=True):
    """One tune or song. With no source, it stands for input that could not be read."""

    file: str
    stem: str
    source: Source | None = None
    format: str = ""
    number: int | None = None
    in_book: bool = False
    diagnostics: tuple[Diagnostic, ...] = ()  # about its file, since the previous piece
    margin: str = ""  # what was taken from the start of each line, such as an e-mail's "> "

    @property
    def size(self) -> int:
        return len(self.source.content) if self.source else 0


class Selection(Struct, frozen=True, kw_only=True):
    """What the caller says about the inputs."""

    format: Format | None = None
    tune: int | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, format: str | None, options: Options) -> "Selection":
        reader = None if format is None else reader_named(format)
        return cls(format=reader, tune=options[TUNE], encoding=options[ENCODING])


def pieces_of_all(found: list[Input], selection: Selection) -> Iterator[Piece]:
    nothing = True
    for input in found:
        for piece in pieces_of(input, selection):
            nothing = False
            yield piece
    if found and nothing:
        message = "neither this nor any other file found looks like music"
        yield from pieces_of(replace(found[0], may_not_be_music=False, fault=message), selection)


def pieces_of(
    input: Input, selection: Selection, content: str | bytes | None = None
) -> Iterator[Piece]:
    """The pieces of a file, or of `content` if that is given. Faults come as pieces too."""
    if input.may_not_be_music and _is_plainly_not_music(input, selection):
        return
    report = Report(input.name or None)
    given, any_given = 0, False
    try:
        if content is None:
            content = inputs.load(input, report)
        found = music_blocks(content, input, selection.format, selection.encoding, report)
        if not found:
            return
        for piece in _selected(_numbered(input, found, report), selection.tune, report):
            unreported = tuple(report.diagnostics[given:])
            given, any_given = given + len(unreported), True
            yield replace(piece, diagnostics=unreported) if unreported else piece
    except Exception as error:
        diagnostics = diagnose(error, report)[given:]
        yield Piece(input.name, input.stem, in_book=any_given, diagnostics=diagnostics)


def _is_plainly_not_music(input: Input, selection: Selection) -> bool:
    """Judge a large file by its start, so that a film or a log is skipped and not refused."""
    start = inputs.start_if_large(input)
    try:
        return start is not None and not music_blocks(
            start, input, selection.format, selection.encoding, Report()
        )
    except Exception:
        return False  # reading it all will report the fault


def _numbered(input: Input, found: list[MusicBlock], report: Report) -> Iterator[Piece]:
    """Yields each piece one step late, as only a second piece shows that the file is a book."""
    held: Piece | None = None
    count = 0
    try:
        for format, whole, margin, _ in found:
            for source in format.split(whole, report) if format.split else [whole]:
                count += 1
                if held:
                    yield replace(held, in_book=True)
                number = count if source.number is None else int(source.number)
                held = Piece(input.name, input.stem, source, format.name, number, count > 1)
                if margin:
                    held = replace(held, margin=margin)
    except Exception:
        if held:
            yield replace(held, in_book=True)
        raise
    if held is None:
        raise report.failure("no-music", "there is no music in this file")
    yield held


def _selected(pieces: Iterator[Piece], tune: int | None, report: Report) -> Iterator[Piece]:
    if tune is None:
        yield from pieces
    elif chosen := [piece for piece in pieces if piece.number == tune]:
        yield from chosen
    else:
        message = f"there is no tune {tune} in this file; `notewright info` lists its tunes"
        raise report.failure("no-such-tune", message)
