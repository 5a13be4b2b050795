"""How a format, built in or plugged in, declares itself."""

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.diagnostics import Report
from notewright.model.score import Score
from notewright.options import Option, Options


class Source(Struct, frozen=True):
    """A file's content, or one piece of it.

    Text is already decoded, with no byte-order mark, and its lines end in a bare line feed.
    """

    content: str | bytes
    number: int | None = None  # of a piece in a book
    first_line: int = 1
    inherited: tuple[tuple[int, str], ...] = ()  # numbered lines from elsewhere that apply to it

    @property
    def text(self) -> str:
        return self.content if isinstance(self.content, str) else self.content.decode()

    @property
    def data(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else self.content.encode()


class Likeness(IntEnum):
    """How much a file's content looks like a format. A tie gets a warning."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    CERTAIN = 3


Reader = Callable[[Source, Options, Report], Score]
Writer = Callable[[Score, Options, Report], str | bytes]


class Format(Struct, frozen=True, kw_only=True):
    """A format's name, and the functions that it has. All but the name are optional."""

    name: str
    description: str = ""
    extensions: tuple[str, ...] = ()  # lower case, with the dot; the first is the one written
    binary: bool = False  # read from bytes and written as bytes
    read: Reader | None = None  # one piece
    write: Writer | None = None
    notation: bool = False  # the writer takes a written score; otherwise, never one
    split: Callable[[Source, Report], Iterable[Source]] | None = None  # a book into its pieces
    join: Callable[[Sequence[Any]], str | bytes] | None = None  # what `write` gave, into one book
    recognise: Callable[[Source], Likeness] | None = None
    declared_encoding: Callable[[bytes], str | None] | None = None  # the one that a file names
    read_options: tuple[Option[Any], ...] = ()
    write_options: tuple[Option[Any], ...] = ()
    prepare: Callable[[Options, Report], None] | None = None  # fails if nothing could be written
    # Beside `write`, for an output too large to hold in memory: writes it to a temporary path.
    write_file: Callable[[Score, Options, Report, Path], None] | None = None
    skim: Reader | None = None  # quicker than `read`, as only info, key and meter need be right
    exact: bool = False  # the writer takes an exact score, whatever was read
    write_part: Writer | None = None  # a piece as `join` takes it, if not as `write` gives it


def for_joining(format: Format) -> Format:
    """The format as it writes the pieces of a book."""
    return replace(format, write=format.write_part) if format.write_part else format
