"""Draw the sheet as SVG, with Verovio."""

from importlib.resources import files
from itertools import filterfalse
from typing import Any
from xml.etree.ElementTree import Element, tostring

from msgspec.structs import replace

from notewright.errors import missing_extra
from notewright.formats.musicxml.document import legal_text
from notewright.formats.svg.writer import picture
from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report, WriteError
from notewright.model.events import Event, KeyChange, by_time
from notewright.model.notation import BarLine
from notewright.model.score import InfoKind, Score
from notewright.options import Options

_NOT_INSTALLED = missing_extra("sheet", "drawing the sheet needs Verovio")
_OPTIONS = {
    "adjustPageHeight": True,
    "pageHeight": 60_000,  # Verovio's most, in tenths of a millimetre: about twenty A4 pages
    "pageMarginTop": 20,
    "pageMarginBottom": 30,
    "scale": 45,
    "unit": 8,
    "defaultBottomMargin": 1.2,  # lifts tempo marks off the staff
    "header": "none",
    "footer": "none",
    "minLastJustification": 0.6,
    "smuflTextFont": "none",
    "svgAdditionalAttribute": ["staff@n"],
    "xmlIdSeed": 1,  # or else the ids are random
}
_MOST_IN_A_LINE = 72  # notes and bars; a line of the source with more is broken to fit


def write(score: Score, options: Options, report: Report) -> str:
    """One picture, as wide as an A4 page and as long as the music."""
    limits.SHEET_VOICES.check(len(score.tracks), report)
    toolkit = _toolkit(report)
    from notewright.formats.musicxml import writer  # music21 is slow to load, so it comes second

    root = writer.document(_with_shared_keys(score), report)
    _show_keys_to_first_part(root)
    for harmony in root.iter("harmony"):  # Verovio prints degrees that are marked as unprinted
        harmony[:] = [each for each in harmony if each.tag != "degree"]
    toolkit.setOptions(_OPTIONS | {"breaks": "line" if _lines_fit(root) else "auto"})
    toolkit.setInputFrom("musicxml")
    musicxml = legal_text(tostring(root, "unicode"), report)
    if not (toolkit.loadData(musicxml) and toolkit.getPageCount()):
        raise report.failure("sheet-failed", "Verovio cannot draw this piece", kind=WriteError)
    pages = [toolkit.renderToSVG(page + 1) for page in range(toolkit.getPageCount())]
    if drums := _drum_staves(root):
        pages = [picture.without_keys(page, drums) for page in pages]
    credits = {
        credit.findtext("credit-type", ""): [words.text or "" for words in credit[1:]]
        for credit in root.iterfind("credit")
    }
    credits["rights"] = score.texts(InfoKind.COPYRIGHT)
    return legal_text(picture.compose(pages, credits), report)


def _toolkit(report: Report) -> Any:
    try:
        import verovio
    except ImportError as error:
        raise report.failure("sheet-missing", _NOT_INSTALLED, kind=WriteError) from error
    verovio.enableLog(verovio.LOG_OFF)  # it would write to the terminal
    toolkit = verovio.toolkit(False)
    toolkit.setResourcePath(str(files("verovio") / "data"))  # its default is set for one thread
    return toolkit


def _with_shared_keys(score: Score) -> Score:
    """Verovio changes key only at a bar line and on all staves, so the accidentals must too."""
    changes: dict[Beats, KeyChange] = {}
    for track in reversed(score.tracks):
        bar = ZERO
        for event in track.events:
            if isinstance(event, BarLine):
                bar = event.time
            elif isinstance(event, KeyChange) and event.time and bar:
                changes[bar] = KeyChange(bar, event.key)
    tracks = []
    for track in score.tracks:
        events = [*changes.values(), *filterfalse(_is_later_key, track.events)]
        tracks.append(replace(track, events=tuple(sorted(events, key=by_time))))
    return replace(score, tracks=tuple(tracks))


def _is_later_key(event: Event) -> bool:
    return isinstance(event, KeyChange) and event.time > 0


def _show_keys_to_first_part(root: Element) -> None:
    """Verovio looks for changes of key there alone, and drums have none."""
    for first, *others in list(zip(*root.iterfind("part"), strict=True))[1:]:
        keys = [key for measure in others for key in measure.iterfind("attributes/key")]
        if keys and first.find("attributes/key") is None:
            first.insert(0, Element("attributes"))
            first[0].append(keys[0])


def _drum_staves(root: Element) -> set[int]:
    """Their numbers, from 1. Verovio gives them the other staves' changes of key."""
    clefs = (
        clef for part in root.iterfind("part") for clef in part[0].iterfind("attributes[1]/clef")
    )
    return {n for n, clef in enumerate(clefs, 1) if clef.findtext("sign") == "percussion"}


def _lines_fit(root: Element) -> bool:
    """Whether each of the source's lines of music fits the page's width."""
    for part in root.iterfind("part"):
        width = 0.0
        for measure in part:
            if measure.find("print") is not None:
                width = 0
            width += 1
            for note in measure.iterfind("note[voice='1']"):
                letters = max((len(text.text or "") for text in note.iter("text")), default=0)
                width += max(note.find("chord") is None, 0.6 * letters)
            if width > _MOST_IN_A_LINE:
                return False
    return True
