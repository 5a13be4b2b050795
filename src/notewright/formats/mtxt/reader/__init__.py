"""Read MTXT."""

import io
import re
from collections import defaultdict, deque
from collections.abc import Iterator

from msgspec.structs import replace

from notewright.formats.format import Likeness, Source
from notewright.formats.mtxt import numbers
from notewright.formats.mtxt.reader.lowering import Entry, Lowering
from notewright.formats.mtxt.routing import Address, ChannelRoute, KindRoute, Router
from notewright.model import limits
from notewright.model.beats import Beats
from notewright.model.controls import (
    PEDALS,
    Bend,
    ChannelReset,
    Control,
    Controller,
    Level,
    Program,
    Reset,
    what_it_sets,
)
from notewright.model.diagnostics import Place, Report
from notewright.model.events import Event, Note
from notewright.model.score import Score, Stage, Track
from notewright.model.sequencing import Comment, EndOfTrack, NoteOff, take_name
from notewright.options import Options
from notewright.sequencer.karaoke import with_karaoke_lyrics
from notewright.sequencer.releases import paired
from notewright.sequencer.resets import notes_ended_by_resets
from notewright.sequencer.timeline import Timeline, refilled, timeline_of

_VERSION = re.compile(r"(?im)^[ \t]*mtxt[ \t\xa0]+[0-9]")
_FENCED = re.compile(r"(?im)^```\w*[ \t]*\n(?=(?:[ \t]*(?://.*)?\n)*+[ \t]*mtxt[ \t])")
_MOST_ERRORS = 1000
_WIDEST_BEND = 12  # semitones, in the specification


def recognise(source: Source) -> Likeness:
    is_mtxt = isinstance(source.content, str) and _VERSION.search(source.content)
    return Likeness.CERTAIN if is_mtxt else Likeness.NONE


def read(source: Source, options: Options, report: Report) -> Score:
    lowering = Lowering(report)
    for number, line in _lines(source):
        lowering.take(number, line)
        if lowering.bad_lines >= _MOST_ERRORS:
            raise report.failure("mtxt-syntax", f"gave up after {_MOST_ERRORS:,} bad lines")
    if not lowering.has_version:
        raise report.failure("mtxt-version", "expected the line 'mtxt 1.0', but the file is empty")
    lowering.finish()
    entries = lowering.entries
    if ticks := lowering.layout.ticks_per_beat:
        for entry in entries:
            entry.event = _on_grid(entry.event, ticks)
    entries.sort(key=lambda entry: entry.event.time)
    _check_levels(entries, source, report)
    report.raise_errors()
    lowering.entries = list(_with_resets_in_place(entries))
    layout = replace(
        lowering.layout,
        aliases=tuple(lowering.aliases.values()),
        comments=tuple(lowering.head_comments),
    )
    tracks = with_karaoke_lyrics(_tracks(lowering, report))
    return Score(tracks, Stage.PLAYED, tuple(lowering.info), sequencing=layout)


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    """Of the whole file or, where the MTXT is in a Markdown fence, of that."""
    text, first = source.text, source.first_line
    if "```" in text and (fence := _FENCED.search(text)):
        first += text.count("\n", 0, fence.end())
        text = text[fence.end() :].partition("\n```")[0]
    for number, line in enumerate(io.StringIO(text), first):
        if not line.isspace():
            yield number, line.removesuffix("\n")


def _on_grid(event: Event, ticks_per_beat: int) -> Event:
    if ticks_per_beat % event.time.denominator:
        event = replace(event, time=numbers.on_grid(event.time, ticks_per_beat))
    if type(event) is Note and ticks_per_beat % event.length.denominator:
        event = replace(event, length=numbers.on_grid(event.length, ticks_per_beat))
    return event


def _check_levels(entries: list[Entry], source: Source, report: Report) -> None:
    """Check what only the whole file shows."""
    first_times: dict[object, Beats] = {}
    has_parameters = set()  # channels that may have set their own bend range
    faults = {}
    for entry in entries:
        event = entry.event
        if not isinstance(event, Level):
            continue
        first = first_times.setdefault(what_it_sets(event), event.time)
        if event.ramp and event.time == first:
            faults[entry.line] = "transition"
        elif type(event) is Control and event.controller == Controller.DATA:
            has_parameters.add(event.channel)
        elif type(event) is Bend and abs(event.semitones) > _WIDEST_BEND:
            faults |= {} if event.channel in has_parameters else {entry.line: "pitch"}
    for number, line in _lines(source) if faults else ():
        if word := faults.get(number):
            place = Place(number, max(0, line.lower().find(word)) + 1, line)
            if word == "pitch":
                message = "MTXT's bends reach 12 semitones; wider ones are played as written"
                report.warn_once("mtxt-wide-bend", message, place)
            else:
                message = "expected an earlier value of this controller for the glide to start from"
                report.error("mtxt-transition", message, place)


def _with_resets_in_place(entries: list[Entry]) -> Iterator[Entry]:
    """The first track, where a reset stands, is played before levels of its time written above."""
    time, channels = None, set[int]()
    for entry in entries:
        event = entry.event
        if event.time != time:
            time, channels = event.time, set()
        yield entry
        if isinstance(event, Level):
            channels.add(event.channel)
        elif type(event) is Reset and not event.tuning_only:
            for channel in sorted(channels):
                yield Entry(ChannelReset(event.time, channel), Address(channel), entry.line)
            channels = set()


def _tracks(lowering: Lowering, report: Report) -> tuple[Track, ...]:
    routed = _routed(lowering)
    own_tracks = sorted((track for track in routed if track < 0), reverse=True)
    order = [*range(lowering.track_count), *own_tracks]
    limits.TRACKS.check(len(order), report)
    from_midi = lowering.layout.ticks_per_beat or lowering.layout.timecode
    tracks = []
    for number in order:
        entries = routed[number]
        if not from_midi:
            entries.sort(key=lambda entry: (entry.event.time, not _prepares(entry.event)))
        events = list(_with_comments(entries))
        name = lowering.track_names.get(number) or take_name(events)
        if (end := lowering.track_ends.get(number)) and (not events or end >= events[-1].time):
            ticks = lowering.layout.ticks_per_beat
            events.append(EndOfTrack(numbers.on_grid(end, ticks) if ticks else end))
        tracks.append(Track(tuple(events), name))
    has_resets = any(type(entry.event) in (Reset, ChannelReset) for entry in lowering.entries)
    if has_resets:
        tracks = list(refilled(tracks, _strikes_ended(timeline_of(tracks))))
    whole = [replace(t, events=tuple(paired(t.events, keep_every_place=True))) for t in tracks]
    return refilled(whole, notes_ended_by_resets(timeline_of(whole))) if has_resets else (*whole,)


def _routed(lowering: Lowering) -> dict[int, list[Entry]]:
    router = Router()
    one_track = lowering.layout.file_type != 1
    routed: dict[int, list[Entry]] = defaultdict(list)
    for entry in lowering.entries:
        if isinstance(entry.event, ChannelRoute | KindRoute):
            router.follow(entry.event)
        else:
            track = router.track_of(entry.address)
            routed[max(0, track) if one_track else track].append(entry)
    return routed


def _prepares(event: Event) -> bool:
    """Whether it is meant for the notes of its time, wherever among them its line stands."""
    if type(event) is Control:
        return event.controller not in PEDALS
    return isinstance(event, Program | Level | ChannelReset)


def _with_comments(entries: list[Entry]) -> Iterator[Event]:
    for entry in entries:
        for text in entry.above:
            yield Comment(entry.event.time, text)
        yield entry.event
        if entry.beside is not None:
            yield Comment(entry.event.time, entry.beside, inline=True)


def _strikes_ended(timeline: Timeline) -> Timeline:
    """End the `on` lines that meet a reset before their `off`, so that no later `off` is theirs."""
    ended = notes_ended_by_resets(timeline)
    held: dict[tuple[int, int, int], deque[int]] = defaultdict(deque)
    for index, (track, event) in enumerate(timeline):
        if type(event) is Note and event.hanging:
            held[track, event.channel, event.pitch.number].append(index)
        elif type(event) is NoteOff:
            strikes = held[track, event.channel, event.pitch.number]
            while strikes:
                strike = strikes.popleft()
                note = ended[strike][1]
                if type(note) is Note and (note.hanging or note.time + note.length >= event.time):
                    ended[strike] = timeline[strike]
                    break
    return ended
