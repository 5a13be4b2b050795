"""Write a written score as MusicXML, or hand it to music21."""

from music21 import stream

from notewright.formats.format import Options
from notewright.formats.musicxml import container
from notewright.formats.musicxml.document import legal_text
from notewright.formats.musicxml.writing.export import export
from notewright.formats.musicxml.writing.losses import report_losses
from notewright.formats.musicxml.writing.page import Page, assemble, build
from notewright.model.diagnostics import Report
from notewright.model.score import Score


def write(score: Score, options: Options, report: Report) -> str:
    return legal_text(export(_page(score, report)), report)


def write_compressed(score: Score, options: Options, report: Report) -> bytes:
    return container.pack(write(score, options, report))


def to_music21(score: Score, options: Options, report: Report) -> stream.Score:
    return assemble(_page(score, report))


def _page(score: Score, report: Report) -> Page:
    report_losses(score, report)
    return build(score, report)
