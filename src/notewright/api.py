"""Read, write and convert from Python."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, Unpack, cast

from msgspec.structs import replace

from notewright.batch import converting, steps
from notewright.batch.converting import Destination, Result
from notewright.batch.recipe import (
    Choices,
    PlayChoices,
    ReadChoices,
    Recipe,
    WriteChoices,
    recipe_of,
    whole,
)
from notewright.batch.running import MOST_JOBS, Crew, cores
from notewright.batch.tasks import placed
from notewright.faults import NotewrightWarning, diagnose, wrong_call
from notewright.files import inputs
from notewright.files.inputs import AnyPath, Input
from notewright.files.outputs import Names
from notewright.files.pieces import Piece, Selection, pieces_of, pieces_of_all
from notewright.formats.choosing import writer_named
from notewright.model.diagnostics import (
    Diagnostic,
    LimitError,
    NotewrightError,
    ReadError,
    Report,
    WriteError,
)
from notewright.model.score import Score

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import mido
    import music21

Made = TypeVar("Made")


def convert(
    source: AnyPath | Iterable[AnyPath],
    output: AnyPath = ".",
    *,
    to: str | None = None,
    format: str | None = None,
    tune: int | None = None,
    encoding: str | None = None,
    skip_existing: bool = False,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    **choices: Unpack[Choices],
) -> list[Result]:
    """Convert files and folders as `notewright convert` does, and say what became of each piece.

    A piece that fails has its errors in its result, and does not stop the rest.
    """
    recipe = recipe_of(choices)
    selection = Selection.of(format, tune, encoding)
    where = Destination.of(output, to, skip_existing)
    names = [source] if isinstance(source, str | os.PathLike) else list(source)
    for name in names:
        if name != inputs.STANDARD_STREAM and not os.path.lexists(name):
            raise Report(os.fspath(name)).failure("input", "there is no such file or folder")
    if jobs is None:
        # Where a worker cannot be forked it runs the caller's script again, which must expect it.
        jobs = cores() if executor or sys.platform == "linux" else 1
    crew = Crew(jobs=whole("jobs", jobs, 1, MOST_JOBS), executor=executor)
    found = inputs.find(names, selection.format, where.path)
    pieces = pieces_of_all(found, selection)
    return list(converting.convert(pieces, Names(found), where, recipe, crew))


def read(
    path: AnyPath,
    format: str | None = None,
    *,
    tune: int | None = None,
    encoding: str | None = None,
    **choices: Unpack[ReadChoices],
) -> Score:
    """Read the one piece in a file, or the tune of that number in a book."""
    pieces = pieces_of(inputs.named(path), Selection.of(format, tune, encoding))
    return _read_one(pieces, _reading(choices))


def loads(
    content: str | bytes,
    format: str | None = None,
    *,
    tune: int | None = None,
    encoding: str | None = None,
    **choices: Unpack[ReadChoices],
) -> Score:
    """Read one piece from text or bytes. With no format, the content tells."""
    content = content if isinstance(content, str) else bytes(content)
    pieces = pieces_of(Input(""), Selection.of(format, tune, encoding), content)
    return _read_one(pieces, _reading(choices))


def read_all(
    path: AnyPath,
    format: str | None = None,
    *,
    encoding: str | None = None,
    **choices: Unpack[ReadChoices],
) -> Iterator[Score]:
    """Read the pieces of a file or folder, each when it is asked for.

    One that cannot be read is passed over with a NotewrightWarning, unless it is the only one.
    """
    selection = Selection.of(format, None, encoding)
    return _read_each(inputs.find([path], selection.format, None), selection, _reading(choices))


def _read_each(found: list[Input], selection: Selection, recipe: Recipe) -> Iterator[Score]:
    for piece in pieces_of_all(found, selection):
        try:
            score = _read(piece, recipe)
        except NotewrightError as error:
            if len(found) == 1 and not piece.in_book:
                raise
            warnings.warn(NotewrightWarning(*error.diagnostics), stacklevel=2)
        else:
            yield score


def _reading(choices: ReadChoices) -> Recipe:
    return recipe_of(cast(Choices, choices), ReadChoices.__optional_keys__)


def _read_one(pieces: Iterator[Piece], recipe: Recipe) -> Score:
    first, *others = islice(pieces, 2)
    if others and others[0].source:
        message = "there are several pieces here; pick one with tune=, or use read_all"
        raise Report(first.file or None).failure("several-pieces", message)
    return _read(others[0] if others else first, recipe)


def _read(piece: Piece, recipe: Recipe) -> Score:
    if piece.source is None:
        past_limit = any(said.code.startswith("limit-") for said in piece.diagnostics)
        raise (LimitError if past_limit else ReadError)(*piece.diagnostics)
    report = Report(piece.file or None)
    try:
        score = steps.read(piece, recipe.options, report)
    except Exception as error:
        said = piece.diagnostics + placed(diagnose(error, report), piece)
        if isinstance(error, NotewrightError):
            raise (LimitError if isinstance(error, LimitError) else ReadError)(*said) from None
        raise ReadError(*said) from error
    return replace(score, diagnostics=piece.diagnostics + placed(report.diagnostics, piece))


def write(
    score: Score, path: AnyPath, format: str | None = None, **choices: Unpack[WriteChoices]
) -> tuple[Diagnostic, ...]:
    """Write a file, whole or not at all. What it loses is warned of, and also returned."""
    where = Destination.of(path, format)
    if where.is_folder:
        raise wrong_call(f"{Path(path)} is a folder; give the name of the file to write")
    recipe = writing(choices)
    content, losses = attempt(lambda report: steps.write(score, where.format, recipe, report))
    converting.deliver(content, where)
    return losses


def dumps(score: Score, format: str, **choices: Unpack[WriteChoices]) -> str | bytes:
    """The file that `write` would write: text, or bytes for a binary format."""
    writer, recipe = writer_named(format), writing(choices)
    return attempt(lambda report: steps.write(score, writer, recipe, report))[0]


def play(score: Score, **choices: Unpack[PlayChoices]) -> Score:
    """The notes as they sound, with repeats, ornaments and accompaniment played out."""
    recipe = recipe_of(cast(Choices, choices), PlayChoices.__optional_keys__)
    return attempt(lambda report: steps.for_ear(score, recipe, report))[0]


def to_mido(score: Score, **choices: Unpack[WriteChoices]) -> "mido.MidiFile":
    """The piece, played, as mido's MIDI file."""
    from notewright.formats.midi.writer import to_mido

    return attempt(_handing(score, steps.for_ear, to_mido, writing(choices)))[0]


def to_music21(score: Score, **choices: Unpack[WriteChoices]) -> "music21.stream.Score":
    """The piece, as on the page, as music21's score."""
    from notewright.formats.musicxml.writer import to_music21

    return attempt(_handing(score, steps.for_page, to_music21, writing(choices)))[0]


def _handing(
    score: Score,
    prepare: Callable[[Score, Recipe, Report], Score],
    hand_over: Callable[[Score, Any, Report], Made],
    recipe: Recipe,
) -> Callable[[Report], Made]:
    return lambda report: hand_over(prepare(score, recipe, report), recipe.options, report)


def sheet(score: Score) -> str | None:
    """The SVG that a notebook shows, or None if there can be none."""
    try:
        return str(steps.write(score, writer_named("svg"), recipe_of({}), Report()))
    except NotewrightError:
        return None


def writing(choices: WriteChoices) -> Recipe:
    return recipe_of(cast(Choices, choices), WriteChoices.__optional_keys__)


def attempt(make: Callable[[Report], Made]) -> tuple[Made, tuple[Diagnostic, ...]]:
    """Make something for a public function, and warn that function's caller of each loss."""
    report = Report()
    try:
        made = make(report)
    except NotewrightError:
        raise
    except Exception as error:
        raise WriteError(*diagnose(error, report)) from error
    for diagnostic in report.diagnostics:
        warnings.warn(NotewrightWarning(diagnostic), stacklevel=3)
    return made, tuple(report.diagnostics)
