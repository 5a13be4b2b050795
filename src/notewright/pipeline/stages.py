"""The way of one piece from its source to its output.

Each step is imported when it is first needed, to keep a short run short.
"""

from msgspec.structs import replace

from notewright.files.pieces import Piece
from notewright.formats.choosing import reader_named
from notewright.formats.format import Format, Options
from notewright.model.diagnostics import Report, WriteError
from notewright.model.score import Score
from notewright.pipeline.options import Changes, Recipe
from notewright.playback.options import Playback

_NO_CHANGES = Changes()
_AS_IT_STANDS = Playback()


def read(piece: Piece, options: Options, report: Report) -> Score:
    reader = reader_named(piece.format).read
    assert reader
    assert piece.source
    score = reader(piece.source, options, report)
    report.raise_errors()
    if piece.in_book and piece.number is not None and piece.number != score.number:
        return replace(score, number=piece.number)
    return score


def write(score: Score, format: Format, recipe: Recipe, report: Report) -> str | bytes:
    assert format.write
    score = (
        as_written(score, recipe, report) if format.notation else as_played(score, recipe, report)
    )
    content = format.write(score, recipe.options, report)
    report.raise_errors(WriteError)
    if not isinstance(content, str | bytes):
        raise TypeError(f"the {format.name} writer gave neither text nor bytes")
    return content


def as_written(score: Score, recipe: Recipe, report: Report) -> Score:
    from notewright.engraving.engrave import engrave

    if recipe.changes != _NO_CHANGES or recipe.playback != _AS_IT_STANDS:
        from notewright.pipeline.transforming import changed_for_page

        score = changed_for_page(score, recipe, report)
    return engrave(score, recipe.options.grid, report)


def as_played(score: Score, recipe: Recipe, report: Report) -> Score:
    from notewright.playback.play import play

    if recipe.changes == _NO_CHANGES:
        return play(score, recipe.playback, report)
    from notewright.pipeline.transforming import changed_and_played

    return changed_and_played(score, recipe, report)
