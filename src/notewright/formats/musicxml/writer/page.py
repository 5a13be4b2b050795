"""A written score's parts, built of music21's objects and ready to export or hand over."""

from itertools import chain, count, cycle
from math import prod

from msgspec import Struct
from music21 import instrument, layout, metadata, stream

from notewright.formats.musicxml import signs
from notewright.formats.musicxml.writer import attributes
from notewright.formats.musicxml.writer.bars import Bar, bars_of
from notewright.formats.musicxml.writer.losses import report_losses
from notewright.formats.musicxml.writer.measures import BuiltStaff, Kit, build_staff
from notewright.formats.musicxml.writer.notes import plain
from notewright.formats.musicxml.writer.staves import Group, Part, Sound, arrange
from notewright.formats.musicxml.writer.unfolding import unfold
from notewright.model import limits
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import CHANNELS_PER_PORT, DRUM_CHANNEL, Event
from notewright.model.notation import Remark
from notewright.model.score import Info, InfoKind, Score
from notewright.route.jumps import Jump

CREATORS = (InfoKind.COMPOSER, InfoKind.LYRICIST, InfoKind.ARRANGER)
_PAGE_SIZE = limits.Limit("page size", 200_000, "bars, counted in every voice")
_TUPLET_DEPTH = limits.Limit("tuplet nesting", 6, "levels on a page")
_TUPLET_SIZE = limits.Limit("tuplet size", 10_000, "notes in nested tuplets, multiplied")


class BuiltPart(Struct):
    id: str
    name: str
    short_name: str
    sound: Sound
    channel: int
    kit: Kit
    staves: list[BuiltStaff]


class Span(Struct, frozen=True):
    """A group of parts, from its first to its last."""

    first: int
    last: int
    symbol: str
    barred_through: bool


class Page(Struct):
    info: tuple[Info, ...]
    bars: list[Bar]
    parts: list[BuiltPart]
    groups: list[Span]  # outer ones first


def build(score: Score, report: Report) -> Page:
    for event in score.events(Event):
        if tuplets := getattr(event, "tuplets", ()):
            _TUPLET_DEPTH.check(len(tuplets), report)
            _TUPLET_SIZE.check(prod(max(t.notes, t.in_time_of) for t in tuplets), report)
    report_losses(score, report)
    score, route_signs = unfold(score, report)
    bars = bars_of(score.tracks, route_signs, report)
    whole = arrange(score, [sign for sign in route_signs if isinstance(sign, Jump)])
    parts = list(whole.parts())
    lines = sum(len(staff.lines) for part in parts for staff in part.staves)
    _PAGE_SIZE.check(lines * len(bars), report)
    built = []
    for number, part, channel in zip(count(1), parts, _channels(parts)):
        sound = part.staves[0].sound
        kit: Kit = {}
        staves = [
            build_staff(staff, place, bars, kit if sound.is_drums else None, report)
            for place, staff in enumerate(part.staves)
        ]
        name = next((staff.name for staff in part.staves if staff.name), "")
        short_name = next((staff.short_name for staff in part.staves if staff.short_name), "")
        for key, drum in kit.items():
            drum.instrumentId = f"P{number}-D{key}"
        built.append(BuiltPart(f"P{number}", name, short_name, sound, channel, kit, staves))
    verses = [Info(r.kind, r.text) for r in score.events(Remark) if r.kind == InfoKind.WORDS]
    return Page((*score.info, *verses), bars, built, _spans(whole, 0))


def _channels(parts: list[Part]) -> list[int]:
    sounds = [part.staves[0].sound for part in parts]
    melodic = [channel for channel in range(CHANNELS_PER_PORT) if channel != DRUM_CHANNEL]
    named = {sound.channel for sound in sounds}
    free = chain((channel for channel in melodic if channel not in named), cycle(melodic))
    channels = [DRUM_CHANNEL if sound.is_drums else sound.channel for sound in sounds]
    return [next(free) if channel is None else channel % CHANNELS_PER_PORT for channel in channels]


def _spans(group: Group, first: int) -> list[Span]:
    spans = []
    for member in group.members:
        size = len(list(member.parts())) if isinstance(member, Group) else 1
        if isinstance(member, Group):
            symbol = signs.GROUP_SYMBOLS[member.joining]
            spans += [Span(first, first + size - 1, symbol, member.barred_through)]
            spans += _spans(member, first)
        first += size
    return spans


def assemble(page: Page) -> stream.Score:
    """The page as one score of music21's."""
    score = stream.Score()
    score.insert(0, _metadata(page.info))
    staves = [[_staff(part, staff, page.bars) for staff in part.staves] for part in page.parts]
    for part, its_staves in zip(page.parts, staves, strict=True):
        for staff in its_staves:
            score.coreInsert(0, staff)
        if len(its_staves) > 1:
            score.coreInsert(0, layout.StaffGroup(its_staves, name=part.name, symbol="brace"))
    for span in page.groups:
        members = list(chain.from_iterable(staves[span.first : span.last + 1]))
        group = layout.StaffGroup(members, barTogether=span.barred_through)
        group.symbol = span.symbol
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


def _staff(part: BuiltPart, built: BuiltStaff, bars: list[Bar]) -> stream.Part:
    staff = stream.PartStaff() if len(part.staves) > 1 else stream.Part()
    staff.partName, staff.partAbbreviation = part.name or None, part.short_name or None
    programs, transpositions = dict(part.sound.programs), dict(part.sound.transpositions)
    program, semitones = None, 0
    for time in sorted({ZERO, *programs, *transpositions}):
        program, semitones = programs.get(time, program), transpositions.get(time, semitones)
        player = instrument.Instrument()
        if part.sound.is_drums:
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
