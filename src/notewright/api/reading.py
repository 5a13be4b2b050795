"""Read scores from files and strings."""

import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Unpack, cast

from msgspec.structs import replace

from notewright.batch.tasks import placed
from notewright.errors import NotewrightWarning, diagnose
from notewright.files import inputs
from notewright.files.inputs import AnyPath, Input
from notewright.files.pieces import Piece, Selection, pieces_of, pieces_of_all
from notewright.model.diagnostics import LimitError, NotewrightError, ReadError, Report
from notewright.model.score import Score
from notewright.pipeline import stages
from notewright.pipeline.options import Choices, ReadChoices, Recipe, recipe_of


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
        score = stages.read(piece, recipe.options, report)
    except Exception as error:
        said = piece.diagnostics + placed(diagnose(error, report), piece)
        if isinstance(error, NotewrightError):
            raise (LimitError if isinstance(error, LimitError) else ReadError)(*said) from None
        raise ReadError(*said) from error
    return replace(score, diagnostics=piece.diagnostics + placed(report.diagnostics, piece))
