"""Write a written score as MusicXML, or hand it to music21."""

from xml.etree.ElementTree import Element, indent, tostring

from music21 import stream

from notewright.formats.format import Options
from notewright.formats.musicxml import container
from notewright.formats.musicxml.document import legal_text
from notewright.formats.musicxml.writer.export import export
from notewright.formats.musicxml.writer.page import assemble, build
from notewright.model.diagnostics import Report
from notewright.model.score import Score

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">\n'
)


def write(score: Score, options: Options, report: Report) -> str:
    root = document(score, report)
    indent(root)
    return f"{_PROLOGUE}{legal_text(tostring(root, 'unicode'), report)}\n"


def write_compressed(score: Score, options: Options, report: Report) -> bytes:
    return container.pack(write(score, options, report))


def document(score: Score, report: Report) -> Element:
    return export(build(score, report))


def to_music21(score: Score, options: Options, report: Report) -> stream.Score:
    return assemble(build(score, report))
