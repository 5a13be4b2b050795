"""Write the sheet as one PNG, as wide as an A4 page and as long as the music."""

from notewright.formats.pdf import typesetter
from notewright.formats.svg.sheet import draw
from notewright.formats.svg.writer import picture_height
from notewright.model import limits
from notewright.model.diagnostics import Report
from notewright.model.score import Score
from notewright.options import Options

_PIXELS_PER_INCH = 150
_LENGTH = limits.Limit("picture length", 10, "metres in a PNG; a PDF holds more")


def write(score: Score, options: Options, report: Report) -> bytes:
    typesetter.check_installed(report)
    sheet = draw(score, report)
    _LENGTH.check(picture_height(sheet) / 100_000, report)
    piece = typesetter.printed(sheet, "", report)
    return typesetter.typeset([piece], report, paper=None, pixels_per_inch=_PIXELS_PER_INCH)
