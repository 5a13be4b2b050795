"""The <words> of a direction, as plain text and in their styles."""

import re
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from notewright.formats.musicxml.reader.parsed_part import ParsedPart
from notewright.formats.musicxml.reader.unread import mark_taken
from notewright.model.events import TextRun

# The signs of music fonts (SMuFL) that stand among words.
_FONT_SIGNS = str.maketrans(
    {
        "\ueca2": "\U0001d15d",
        "\ueca3": "\U0001d15e",
        "\ueca5": "♩",
        "\ueca7": "♪",
        "\ueca9": "\U0001d161",
        "\uecb7": ".",
        "\ue260": "♭",
        "\ue261": "♮",
        "\ue262": "♯",
        "\ue650": "Ped.",
        "\ue655": "*",
    }
    | dict(zip(map(chr, range(0xE520, 0xE527)), "pmfrszn", strict=True))
)
_PRIVATE_SIGNS = re.compile("[\ue000-\uf8ff]")


def take_words(signs: list[Element], part: ParsedPart) -> tuple[str, tuple[TextRun, ...]]:
    """The text, and its runs unless it is one plain piece. A style holds until another is named."""
    runs: list[TextRun] = []
    style = weight = ""
    for tag in (sign for sign in signs if sign.tag == "words"):
        mark_taken(tag)
        style, weight = tag.get("font-style", style), tag.get("font-weight", weight)
        if text := in_unicode(tag.text or "", part):
            runs.append(TextRun(text, style == "italic", weight == "bold"))
    text = "".join(run.text for run in runs).strip()
    if not text or runs == [TextRun(runs[0].text)]:
        return text, ()
    runs[0] = replace(runs[0], text=runs[0].text.lstrip())
    runs[-1] = replace(runs[-1], text=runs[-1].text.rstrip())
    return text, tuple(run for run in runs if run.text)


def in_unicode(text: str, part: ParsedPart) -> str:
    text, unknown = _PRIVATE_SIGNS.subn("", text.translate(_FONT_SIGNS))
    if unknown:
        part.skip("signs of a music font among words")
    return text
