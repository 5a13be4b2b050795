"""What stands before the music: titles, credits, and the list of parts."""

from contextlib import suppress
from xml.etree.ElementTree import Element

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.document import text_of
from notewright.formats.musicxml.reader.attributes import whole_number
from notewright.formats.musicxml.reader.parsed_part import ParsedPart
from notewright.model import limits
from notewright.model.score import Info, InfoKind, Joining, StaffGroup

_KINDS: dict[str, str] = {
    "subtitle": InfoKind.TITLE,
    "poet": InfoKind.LYRICIST,
    "rights": InfoKind.COPYRIGHT,
    "transcriber": InfoKind.TRANSCRIPTION,
}
_JOININGS = {symbol: joining for joining, symbol in signs.GROUP_SYMBOLS.items()}


def info_of(root: Element) -> tuple[Info, ...]:
    titles = dict.fromkeys((text_of(root, "work/work-title"), text_of(root, "movement-title")))
    found = [("title", title) for title in titles]
    for tag in root.iterfind("identification/*"):
        if tag.tag == "creator":
            found.append((tag.get("type", "composer").lower(), text_of(tag)))
        elif tag.tag in ("rights", "source"):
            found.append((tag.tag, text_of(tag)))
        elif tag.tag == "miscellaneous":
            found += [(field.get("name", "notes"), text_of(field)) for field in tag]
    # Credits are what is printed, and mostly repeat the above.
    known = {line.strip() for _, text in found for line in text.splitlines()} | {""}
    for credit in root.iterfind("credit"):
        kind = text_of(credit, "credit-type") or "notes"
        if credit.get("page", "1") == "1" and kind not in ("page number", "part name"):
            lines = "\n".join(map(text_of, credit.iterfind("credit-words"))).splitlines()
            found += [(kind, line.strip()) for line in lines if line.strip() not in known]
    # A blank line of the words parts two verses.
    return tuple(
        Info(_KINDS.get(kind, kind), text) for kind, text in found if text or kind == InfoKind.WORDS
    )


def part_of(identifier: str, listed: Element | None) -> ParsedPart:
    part = ParsedPart(identifier)
    if listed is None:
        return part
    if listed.find("part-name[@print-object='no']") is None:
        part.name = " ".join(text_of(listed, "part-name").split())
    part.short_name = " ".join(text_of(listed, "part-abbreviation").split())
    for instrument in reversed(listed.findall("midi-instrument")):
        part.channel = _from_zero(instrument, "midi-channel", 16)
        part.program = _from_zero(instrument, "midi-program", 128)
        if (drum := _from_zero(instrument, "midi-unpitched", 128)) is not None:
            part.drums[instrument.get("id", "")] = drum
    return part


def _from_zero(instrument: Element, name: str, most: int) -> int | None:
    with suppress(ValueError):
        return whole_number(text_of(instrument, name), 1, most) - 1
    return None


def staves_of(root: Element, track_ids: dict[str, list[str]]) -> StaffGroup | None:
    """`track_ids` holds those of each part's staves. None if no staves are joined."""
    members: list[str | StaffGroup] = []
    opened: list[tuple[Element, int]] = []  # each with the index of its first member
    unlisted = dict(track_ids)

    def close() -> None:
        start, first = opened.pop()
        symbol = text_of(start, "group-symbol") or "none"
        joining = _JOININGS.get(symbol, Joining.BRACKET)
        barred = text_of(start, "group-barline") == "yes"
        if members[first:]:
            members[first:] = [StaffGroup(joining, tuple(members[first:]), barred)]

    def add(ids: list[str]) -> None:
        members.extend([StaffGroup(Joining.BRACE, tuple(ids), True)] if len(ids) > 1 else ids)

    for tag in root.iterfind("part-list/*"):
        number = tag.get("number", "1")
        if tag.tag == "score-part":
            add(unlisted.pop(tag.get("id", ""), []))
        elif tag.get("type") == "start" and len(opened) < limits.NESTING.most // 2:
            opened.append((tag, len(members)))
        elif tag.get("type") == "stop":
            while any(start.get("number", "1") == number for start, _ in opened):
                close()
    while opened:
        close()
    for ids in unlisted.values():
        add(ids)
    joined = any(isinstance(member, StaffGroup) for member in members)
    return StaffGroup(Joining.NONE, tuple(members)) if joined else None
