"""Write a written score as MusicXML, or hand it to music21."""

from music21 import stream

from notewright.formats.musicxml import container
from notewright.formats.musicxml.writer.export import export
from notewright.formats.musicxml.writer.handover import assemble
from notewright.formats.musicxml.writer.losses import report_losses
from notewright.formats.musicxml.writer.parts import MOST_VOICES
from notewright.formats.xml_text import legal_text
from notewright.model.diagnostics import Report
from notewright.model.score import Score
from notewright.options import Options
from notewright.page import Page, PageRules
from notewright.page.engraving import engrave

_RULES = PageRules(
    most_voices=MOST_VOICES,
    most_staves=MOST_VOICES,
    quarter_tones=True,
    instructions=False,
    code_prefix="musicxml",
)
_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" '
    '"http://www.musicxml.org/dtds/partwise.dtd">\n'
)


def write(score: Score, options: Options, report: Report) -> str:
    return f"{_PROLOGUE}{legal_text(export(_page(score, report), report), report)}\n"


def write_compressed(score: Score, options: Options, report: Report) -> bytes:
    return container.pack(write(score, options, report))


def to_music21(score: Score, report: Report) -> stream.Score:
    return assemble(_page(score, report), report)


def _page(score: Score, report: Report) -> Page:
    report_losses(score, report)
    return engrave(score, _RULES, report)
