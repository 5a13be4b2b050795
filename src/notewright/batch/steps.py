"""The way of one piece from its source to its output."""

from msgspec.structs import replace

from notewright.batch.recipe import Recipe
from notewright.files.pieces import Piece
from notewright.formats.choosing import reader_named
from notewright.formats.format import Format, Options
from notewright.model.diagnostics import Report
from notewright.model.score import Score


def read(piece: Piece, options: Options, report: Report) -> Score:
    reader = reader_named(piece.format).read
    assert reader
    assert piece.source
    score = reader(piece.source, options, report)
    report.raise_errors()
    return (
        replace(score, number=piece.number) if piece.in_book and piece.number is not None else score
    )


def write(score: Score, format: Format, recipe: Recipe, report: Report) -> str | bytes:
    assert format.write
    score = for_page(score, recipe, report) if format.notation else for_ear(score, recipe, report)
    return format.write(score, recipe.options, report)


def for_page(score: Score, recipe: Recipe, report: Report) -> Score:
    from notewright.engraving.engrave import engrave

    return engrave(score, recipe.options.grid, report)


def for_ear(score: Score, recipe: Recipe, report: Report) -> Score:
    from notewright.playback.play import play

    return play(score, recipe.playback, report)
