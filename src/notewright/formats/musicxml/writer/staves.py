"""Share the tracks out among parts and staves, and their notes among lines."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

from msgspec import Struct
from msgspec.structs import replace
from music21.musicxml.xmlObjects import DYNAMIC_MARKS

from notewright.formats.musicxml import signs
from notewright.model.beats import ZERO, Beats
from notewright.model.events import Event, KeyChange, Tempo, is_drum_channel
from notewright.model.marks import Mark, Marks, OtherMark
from notewright.model.notation import (
    BarLine,
    Chord,
    Clef,
    ClefSign,
    Graces,
    Head,
    PartLabel,
    Rest,
    Spacer,
    Transposition,
)
from notewright.model.pitch import Pitch
from notewright.model.playing import Amount, Channel, DrumMap, Instrument, Player, Setting
from notewright.model.score import Joining, Score, StaffGroup, Track

MOST_LINES = 4  # on a staff, and so many staves in a part: notation programs drop any more


class Line(Struct):
    """What MusicXML calls a voice: chords and rests in order, none overlapping."""

    events: list[Chord | Rest | Graces]
    stems_up: bool | None = None


class Sound(Struct, frozen=True):
    """What the staves of one part have in common."""

    channel: int | None
    programs: tuple[tuple[Beats, int], ...]
    transpositions: tuple[tuple[Beats, int], ...]
    is_drums: bool


class Staff(Struct):
    lines: list[Line]
    events: list[Event]  # all but the notes
    sound: Sound
    name: str = ""
    short_name: str = ""


class Part(Struct):
    staves: list[Staff]


class Group(Struct):
    joining: Joining
    barred_through: bool
    members: list["Part | Group"]

    def parts(self) -> Iterator[Part]:
        for member in self.members:
            yield from member.parts() if isinstance(member, Group) else [member]


def arrange(score: Score, jumps: list[Event]) -> Group:
    """Tracks that no staff group names come last, so that no note is lost."""
    waiting = [(track.id, _staff(track, score.settings)) for track in score.tracks or [Track(())]]
    members = _members(score.staves, waiting) if score.staves else []
    members += [part for _, staff in waiting for part in _parts([staff])]
    whole = Group(Joining.NONE, False, members)
    _lift_shared_signs(score, jumps, [staff for part in whole.parts() for staff in part.staves])
    return whole


def _lift_shared_signs(score: Score, jumps: list[Event], staves: list[Staff]) -> None:
    """Tempos, part labels and jumps hold for all voices, and stand once, over the top staff."""
    shared: dict[object, Event] = {}
    for event in (*score.settings, *score.events(Event)):
        if isinstance(event, Tempo) and event.bpm:
            shared[event.time] = event
        elif isinstance(event, Tempo | PartLabel):
            shared[event] = event
    for staff in staves:
        staff.events = [event for event in staff.events if not isinstance(event, Tempo | PartLabel)]
    staves[0].events += [*shared.values(), *jumps]


def _members(member: str | StaffGroup, waiting: list[tuple[str, Staff]]) -> list[Part | Group]:
    if isinstance(member, str):
        index = next((i for i, (name, _) in enumerate(waiting) if name == member), None)
        return [] if index is None else _parts([waiting.pop(index)[1]])
    inner = [found for each in member.members for found in _members(each, waiting)]
    staves = [staff for part in inner if isinstance(part, Part) for staff in part.staves]
    is_one_instrument = (
        all(isinstance(part, Part) for part in inner)
        and len({replace(staff.sound, channel=None) for staff in staves}) == 1
    )
    if member.joining is Joining.ONE_STAFF:
        return _parts([_merged(staves)]) if is_one_instrument else inner
    names = {staff.name for staff in staves} - {""}
    if member.joining is Joining.BRACE and is_one_instrument and len(names) < 2:
        return _parts(staves)
    if not inner or (member.joining is Joining.NONE and not member.barred_through):
        return inner
    return [Group(member.joining, member.barred_through, inner)]


def _merged(staves: list[Staff]) -> Staff:
    """The first voice's clefs and keys hold for all."""
    first, *others = staves
    events = first.events + [
        event
        for staff in others
        for event in staff.events
        if not isinstance(event, Clef | KeyChange)
    ]
    return Staff(
        [staff.lines[0] for staff in staves] + [line for s in staves for line in s.lines[1:]],
        events,
        first.sound,
        ", ".join(dict.fromkeys(staff.name for staff in staves if staff.name)),
        ", ".join(dict.fromkeys(staff.short_name for staff in staves if staff.short_name)),
    )


def _parts(staves: list[Staff]) -> list[Part | Group]:
    fitting = []
    for staff in staves:
        fitting.append(replace(staff, lines=staff.lines[:MOST_LINES]))
        for first in range(MOST_LINES, len(staff.lines), MOST_LINES):
            kept: list[Event] = [e for e in staff.events if isinstance(e, Clef | KeyChange)]
            fitting.append(Staff(staff.lines[first : first + MOST_LINES], kept, staff.sound))
    return [
        Part(fitting[first : first + MOST_LINES]) for first in range(0, len(fitting), MOST_LINES)
    ]


def _staff(track: Track, settings: tuple[Event, ...]) -> Staff:
    others = [*settings, *(e for e in track.events if not isinstance(e, Chord | Rest | Graces))]
    sound = _sound(others)
    drum_map = {e.pitch.number: e.drum for e in others if isinstance(e, DrumMap) and sound.is_drums}
    layers: dict[int, Line] = defaultdict(lambda: Line([]), {0: Line([], track.stems_up)})
    apart: list[Chord] = []
    waiting: Marks = ()  # those of a spacer go to the next note
    for event in track.events:
        if isinstance(event, Spacer | BarLine):
            waiting += tuple(mark for mark in event.marks if _needs_note(mark, event))
        elif waiting and isinstance(event, Chord | Rest):
            event, waiting = replace(event, marks=waiting + event.marks), ()
        if isinstance(event, Chord) and drum_map:
            event = replace(event, heads=tuple(_struck(head, drum_map) for head in event.heads))
        if isinstance(event, Chord) and any(head.length for head in event.heads):
            event, *rest = _by_length(event)
            apart += [chord for chord in rest if isinstance(chord, Chord)]
        if isinstance(event, Graces) or (isinstance(event, Chord | Rest) and event.length > 0):
            layers[event.layer].events.append(event)
    lines = [layers[layer] for layer in sorted(layers)] + _lines_for(apart)
    return Staff(lines, others, sound, track.name, track.short_name)


def _needs_note(mark: Mark | OtherMark, on: Spacer | BarLine) -> bool:
    name = mark.name if isinstance(mark, OtherMark) else mark.value
    holds_bar_line = isinstance(on, BarLine) and mark in signs.FERMATAS
    return not (holds_bar_line or mark in signs.JUMPS or name in DYNAMIC_MARKS)


def _struck(head: Head, drum_map: dict[int, int]) -> Head:
    return replace(head, pitch=Pitch(drum_map.get(head.pitch.number, head.pitch.number)))


def _by_length(chord: Chord) -> list[Chord | Rest]:
    """What stays in the chord's place, then a chord for each other length that its heads have."""
    heads: dict[Beats, list[Head]] = defaultdict(list)
    for head in chord.heads:
        heads[head.length or chord.length].append(replace(head, length=None))
    stays: Chord | Rest = replace(chord, heads=tuple(heads.pop(chord.length, ())))
    if isinstance(stays, Chord) and not stays.heads:
        stays = Rest(chord.time, chord.length, False, 0, chord.marks, chord.tuplets, chord.layer)
    return [stays, *(Chord(chord.time, length, tuple(its)) for length, its in heads.items())]


def _lines_for(chords: list[Chord]) -> list[Line]:
    lines: list[Line] = []
    ends: list[Beats] = []
    for chord in sorted(chords, key=attrgetter("time")):
        index = next((i for i, end in enumerate(ends) if end <= chord.time), len(lines))
        if index == len(lines):
            lines.append(Line([]))
            ends.append(ZERO)
        lines[index].events.append(chord)
        ends[index] = chord.time + chord.length
    return lines


def _sound(events: list[Event]) -> Sound:
    channel = next((event.channel for event in events if isinstance(event, Channel)), None)
    programs: dict[Beats, int] = {}
    transpositions: dict[Beats, int] = {}
    written = played = 0
    for event in events:
        match event:
            case Instrument(time, program, Player.MELODY):
                programs[time] = program
            case Transposition(time, written):
                transpositions[time] = written + played
            case Setting(time, Amount.TRANSPOSE | Amount.TRANSPOSE_FURTHER as amount, value):
                played = int(value) + (played if amount is Amount.TRANSPOSE_FURTHER else 0)
                transpositions[time] = written + played
    first_clefs = [event.sign for event in events if isinstance(event, Clef) and not event.time]
    is_drums = first_clefs[-1:] == [ClefSign.PERCUSSION] or is_drum_channel(channel or 0)
    if is_drums or not any(transpositions.values()):
        transpositions = {}
    return Sound(channel, tuple(programs.items()), tuple(transpositions.items()), is_drums)
