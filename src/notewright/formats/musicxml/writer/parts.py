"""A page's parts, built of music21's objects and ready to export or hand over."""

from itertools import chain, cycle

from msgspec import Struct

from notewright.formats.musicxml.writer.measures import BuiltStaff, build_staff
from notewright.formats.musicxml.writer.notes import Kit
from notewright.model.diagnostics import Report
from notewright.model.events import CHANNELS_PER_PORT, DRUM_CHANNEL, MELODIC_CHANNELS
from notewright.model.score import InfoKind
from notewright.page import Page, Part

CREATORS = (InfoKind.COMPOSER, InfoKind.LYRICIST, InfoKind.ARRANGER)


class BuiltPart(Struct):
    id: str
    ours: Part
    channel: int
    kit: Kit
    staves: list[BuiltStaff]


def build_parts(page: Page, report: Report) -> list[BuiltPart]:
    built = []
    for number, (part, channel) in enumerate(zip(page.parts, _channels(page), strict=True), 1):
        kit: Kit = {}
        staves = [
            build_staff(staff, place, page.bars, kit if part.is_drums else None, report)
            for place, staff in enumerate(part.staves)
        ]
        for key, drum in kit.items():
            drum.instrumentId = f"P{number}-D{key}"
        built.append(BuiltPart(f"P{number}", part, channel, kit, staves))
    return built


def _channels(page: Page) -> list[int]:
    named = {part.channel for part in page.parts}
    free = chain((each for each in MELODIC_CHANNELS if each not in named), cycle(MELODIC_CHANNELS))
    channels = [DRUM_CHANNEL if part.is_drums else part.channel for part in page.parts]
    return [next(free) if channel is None else channel % CHANNELS_PER_PORT for channel in channels]
