"""Draw the sheet as SVG, with Verovio."""

import re
from importlib.resources import files
from typing import Any

from notewright.formats.format import Options
from notewright.model.diagnostics import Report, WriteError
from notewright.model.score import Score

_NOT_INSTALLED = (
    "drawing the sheet needs Verovio, which is notewright's extra 'sheet': "
    'run  pip install ".[sheet]"  in your clone of notewright'
)
_OPTIONS = {
    "adjustPageHeight": True,
    "pageHeight": 60_000,  # Verovio's most, in tenths of a millimetre: about twenty A4 pages
    "scale": 45,
    "breaksSmartSb": 0.1,
    "footer": "encoded",
    "xmlIdSeed": 1,  # or else the ids are random
}
_SIZE = re.compile(r'<svg[^>]*? width="(\d+)px" height="(\d+)px"')


def write(score: Score, options: Options, report: Report) -> str:
    """One picture, as wide as an A4 page and as long as the music."""
    toolkit = _toolkit(report)
    from notewright.formats.musicxml import writer  # music21 is slow to load, so it comes second

    musicxml = writer.write(score, options, report)
    toolkit.setOptions(
        _OPTIONS | {"breaks": "smart" if "<print new-system" in musicxml else "auto"}
    )
    toolkit.setInputFrom("musicxml")
    if not (toolkit.loadData(musicxml) and toolkit.getPageCount()):
        raise report.failure("sheet-failed", "Verovio cannot draw this piece", kind=WriteError)
    return _stacked([toolkit.renderToSVG(n + 1) for n in range(toolkit.getPageCount())])


def _toolkit(report: Report) -> Any:
    try:
        import verovio
    except ImportError as error:
        raise report.failure("sheet-missing", _NOT_INSTALLED, kind=WriteError) from error
    verovio.enableLog(verovio.LOG_OFF)  # it would write to the terminal
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files("verovio") / "data"))  # its default is set for one thread
    return toolkit


def _stacked(pages: list[str]) -> str:
    """The pages below one another on white, as a viewer's own background may be dark."""
    width = height = 0
    placed = []
    for page in pages:
        placed.append(f'<g transform="translate(0 {height})">\n{page}</g>\n')
        if size := _SIZE.search(page):
            width, height = max(width, int(size[1])), height + int(size[2])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">\n<rect width="100%" height="100%" fill="white"/>\n'
        f"{''.join(placed)}</svg>\n"
    )
