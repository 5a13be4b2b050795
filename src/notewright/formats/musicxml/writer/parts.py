"""A page's parts, built of music21's objects and ready to export or hand over."""

from collections.abc import Sequence
from itertools import chain, cycle

from msgspec import Struct
from music21 import instrument, layout, metadata, stream

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer import attributes
from notewright.formats.musicxml.writer.measures import BuiltStaff, build_staff
from notewright.formats.musicxml.writer.notes import Kit, plain
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import CHANNELS_PER_PORT, DRUM_CHANNEL, MELODIC_CHANNELS
from notewright.model.score import Info, InfoKind
from notewright.page import Bar, Page, Part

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


def assemble(page: Page, parts: list[BuiltPart]) -> stream.Score:
    """The page as one score of music21's."""
    score = stream.Score()
    score.insert(0, _metadata(page.info))
    staves = [[_staff(part, staff, page.bars) for staff in part.staves] for part in parts]
    for part, its_staves in zip(parts, staves, strict=True):
        for staff in its_staves:
            score.coreInsert(0, staff)
        if len(its_staves) > 1:
            score.coreInsert(0, layout.StaffGroup(its_staves, name=part.ours.name, symbol="brace"))
    for span in page.groups:
        members = list(chain.from_iterable(staves[span.first : span.last + 1]))
        group = layout.StaffGroup(members, barTogether=span.barred_through)
        group.symbol = signs.GROUP_SYMBOLS[span.joining]
        score.coreInsert(0, group)
    score.coreElementsChanged()
    return score


def _metadata(infos: tuple[Info, ...]) -> metadata.Metadata:
    made = metadata.Metadata()
    for info in infos:
        if info.kind == InfoKind.TITLE:
            made.add("alternativeTitle" if made["title"] else "title", info.text)
        elif info.kind in (*CREATORS, InfoKind.COPYRIGHT):
            made.add(str(info.kind), info.text)
        else:
            made.addCustom(f"notewright:{info.kind}", info.text)
    return made


def _staff(part: BuiltPart, built: BuiltStaff, bars: Sequence[Bar]) -> stream.Part:
    staff = stream.PartStaff() if len(part.staves) > 1 else stream.Part()
    staff.partName, staff.partAbbreviation = part.ours.name or None, part.ours.short_name or None
    programs, transpositions = dict(part.ours.programs), dict(part.ours.transpositions)
    program, semitones = None, 0
    for time in sorted({ZERO, *programs, *transpositions}):
        program, semitones = programs.get(time, program), transpositions.get(time, semitones)
        player = instrument.Instrument()
        if part.ours.is_drums:
            player = instrument.UnpitchedPercussion()
        elif program is not None:
            player = instrument.instrumentFromMidiProgram(program)
        player.partId, player.midiChannel = part.id, part.channel
        player.transposition = attributes.transposition(semitones) if semitones else None
        staff.coreInsert(plain(time), player)
    staff.atSoundingPitch = not transpositions
    for bar, measure in zip(bars, built.measures, strict=True):
        staff.coreInsert(plain(bar.start), measure)
    for spanner in built.spanners:
        staff.coreInsert(0.0, spanner)
    staff.coreElementsChanged()
    staff.streamStatus.beams = staff.streamStatus.accidentals = staff.streamStatus.tuplets = True
    return staff
