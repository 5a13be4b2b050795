"""Parse XML with no entity expanded and nothing fetched, and keep text fit to stand in XML."""

import re
import unicodedata
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from msgspec import Struct

from notewright.model import limits
from notewright.model.diagnostics import Place, Report

_ELEMENTS = limits.Limit("elements", 3_000_000, "XML elements")
_PLACED_DEPTH = 4  # the score, a part, a measure and what it holds
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_UNDECODED = re.compile("[\udc80-\udcff]+")


class Document(Struct, frozen=True):
    root: Element
    places: dict[Element, Place]


def parse(content: str | bytes, report: Report) -> Document:
    """Bytes are decoded as the document declares."""
    skipped_lines = 0
    if isinstance(content, str):
        text = content.lstrip()  # XML allows nothing before its declaration, but people paste
        skipped_lines = content.count("\n", 0, len(content) - len(text))
        parser, data = expat.ParserCreate("utf-8"), text.encode(errors="replace")
    else:
        parser, data = expat.ParserCreate(), content
    builder = TreeBuilder()
    places: dict[Element, Place] = {}
    depth = count = 0

    def here() -> Place:
        return Place(parser.CurrentLineNumber + skipped_lines, parser.CurrentColumnNumber + 1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > limits.NESTING.most or count > _ELEMENTS.most:
            limits.NESTING.check(depth, report, here())
            _ELEMENTS.check(count, report, here())
        element = builder.start(tag, attributes)
        if depth <= _PLACED_DEPTH:
            places[element] = here()

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def refuse_entity(name: str, *_: object) -> None:
        message = f"the XML entity '{name}' is not expanded: write its text in its place"
        raise report.failure("musicxml-entity", message, here())

    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {_fault(error, data[parser.ErrorByteIndex :])}"
        raise report.failure("musicxml-syntax", message, here()) from error
    except (LookupError, ValueError) as error:
        message = f"the XML's encoding cannot be read ({error}): save it as UTF-8"
        raise report.failure("musicxml-syntax", message, here()) from error
    return Document(builder.close(), places)


def _fault(error: expat.ExpatError, rest: bytes) -> str:
    """Name the character at fault, which may be one that cannot be seen."""
    reason = expat.ErrorString(error.code)
    if reason != expat.errors.XML_ERROR_INVALID_TOKEN or not rest:
        return reason
    character = rest[:4].decode(errors="replace")[0]
    name = unicodedata.name(character, "a control character").lower()
    return f"U+{ord(character):04X} ({name}) cannot stand here"


def text_of(element: Element, path: str = ".") -> str:
    return (element.findtext(path) or "").strip()


def legal_text(text: str, report: Report) -> str:
    """Bytes that were not UTF-8 are taken as Windows-1252, and control characters left out."""
    if not _NOT_IN_XML.search(text):
        return text
    text = _UNDECODED.sub(
        lambda found: found[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    )
    text, removed = _NOT_IN_XML.subn("", text)
    if removed:
        report.warn_once("musicxml-text", "control characters, which XML cannot hold, are left out")
    return text
