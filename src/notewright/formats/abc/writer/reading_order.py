"""A page's staves in the order that ABC has them: bar by bar, and within a bar voice by voice."""

from collections.abc import Iterator, Sequence
from heapq import merge

from msgspec.structs import replace

from notewright.model.events import Event, MeterChange, by_time
from notewright.model.marks import Marks
from notewright.model.notation import (
    BarLine,
    Chord,
    Ending,
    EndingStop,
    Graces,
    Jump,
    OctaveLine,
    RepeatEnd,
    RepeatStart,
    Rest,
)
from notewright.model.score import Joining, StaffGroup, Track
from notewright.page import Bar, Beam, DrawnNote, Measure, Page, PartGroup, Voice


def voices_of(page: Page) -> tuple[list[Track], StaffGroup | None]:
    """One of ABC's voices for each staff, and what %%score is to say of them."""
    tracks: list[Track] = []
    players: list[str | StaffGroup] = []
    for part in page.parts:
        ids = tuple(str(len(tracks) + number) for number in range(1, len(part.staves) + 1))
        players.append(StaffGroup(Joining.BRACE, ids, barred_through=True) if ids[1:] else ids[0])
        for id, staff in zip(ids, part.staves, strict=True):
            events = (
                e for pair in zip(page.bars, staff.measures, strict=True) for e in _bar(*pair)
            )
            names = (part.name, part.short_name) if id == ids[0] else ("", "")
            tracks.append(Track(tuple(events), *names, id))
    whole = PartGroup(0, len(players) - 1, Joining.NONE, False)
    is_plain = len(tracks) == len(players) and not page.groups
    return tracks, None if is_plain else _nested(whole, list(page.groups[::-1]), players)


def _nested(
    group: PartGroup, coming: list[PartGroup], players: Sequence[str | StaffGroup]
) -> StaffGroup:
    members: list[str | StaffGroup] = []
    index = group.first
    while index <= group.last:
        inner = coming.pop() if coming and coming[-1].first == index else None
        members.append(_nested(inner, coming, players) if inner else players[index])
        index = (inner.last if inner else index) + 1
    return StaffGroup(group.joining, tuple(members), group.barred_through)


def _bar(bar: Bar, measure: Measure) -> Iterator[Event]:
    if bar.opening_style:
        yield BarLine(bar.start, bar.opening_style)
    if bar.starts_repeat:
        yield RepeatStart(bar.start, implied=not bar.start)
    if bar.ending:
        yield Ending(bar.start, bar.ending)
    if bar.shows_meter:
        yield MeterChange(bar.start, bar.meter)
    first, *others = measure.voices
    # Not every player obeys an octave line, so the notes under one are written as they sound.
    jumps = [sign for sign in measure.signs if type(sign) is Jump]
    signs = [sign for sign in measure.signs if type(sign) not in (Jump, OctaveLine)]
    yield from merge(signs, _notes(first, jumps), key=by_time) if signs else _notes(first, jumps)
    for voice in others:
        yield from _notes(voice, [])
    if bar.stops_ending:
        yield EndingStop(bar.end)
    if bar.repeat_times:
        yield RepeatEnd(bar.end, bar.repeat_times)
    yield BarLine(bar.end, bar.style, (*measure.line_marks, *(jump.mark for jump in jumps)))


def _notes(voice: Voice, jumps: list[Jump]) -> Iterator[Event]:
    """Each jump that has a note at or after it is taken from the list, to stand by that note."""
    for note in voice.notes:
        marks = note.marks
        while jumps and jumps[0].time <= note.time:
            marks += (jumps.pop(0).mark,)
        if note.graces:
            yield _graces(note.graces, voice)
        if note.heads:
            yield _chord(note, marks, voice)
        else:
            bars = int(note.fills_bar)
            yield Rest(
                note.time, note.length, note.visible, bars, marks, note.tuplets, voice.number
            )
        if note.after_graces:
            yield replace(_graces(note.after_graces, voice), after=True)


def _chord(note: DrawnNote, marks: Marks, voice: Voice) -> Chord:
    beamed = bool(note.beams) and note.beams[0] is not Beam.START
    length = note.length or note.value
    return Chord(
        note.time, length, note.heads, beamed, marks, note.tuplets, voice.number, 0, note.lyrics
    )


def _graces(notes: tuple[DrawnNote, ...], voice: Voice) -> Graces:
    chords = tuple(_chord(note, note.marks, voice) for note in notes)
    return Graces(notes[0].time, chords, notes[0].slashed, voice.number)
