"""Who plays what: a part for each channel of each track, and its name."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.beats import ZERO
from notewright.model.controls import Program
from notewright.model.events import Event, Note, Text, TextKind, is_drum_channel
from notewright.model.instruments import PROGRAM_NAMES
from notewright.model.pitch import Pitch
from notewright.model.playing import Instrument
from notewright.model.score import Score, Track

_TIME = attrgetter("time")


class TimedPart(Struct):
    """One player's music, on its way to one staff or two."""

    track: Track
    channel: int
    notes: list[Note]
    instruments: list[Instrument] = []
    name: str = ""
    is_one_hand: bool = False  # of a keyboard whose other hand is a part too
    signs: list[Event] = []  # tempos, chord symbols and words, to stand over its top staff

    @property
    def is_percussion(self) -> bool:
        return is_drum_channel(self.channel)

    @property
    def program(self) -> int | None:
        return self.instruments[0].program if self.instruments else None


def find_parts(score: Score) -> list[TimedPart]:
    """At least one part, so that even silence has a staff."""
    programs = _by_channel(score.events(Program))
    parts = []
    for track in score.tracks:
        by_channel = defaultdict(list)
        for event in track.events:
            if isinstance(event, Note):
                if event.pitch.letter and is_drum_channel(event.channel):
                    event = replace(event, pitch=Pitch(event.pitch.number))
                by_channel[event.channel].append(event)
        own = _by_channel(track.events)
        for channel, notes in sorted(by_channel.items()):
            part = TimedPart(track, channel, sorted(notes, key=_TIME))
            part.instruments = _instruments(programs[channel], own[channel], part.notes)
            part.name = _name(part, score.title, alone=len(by_channel) == 1)
            parts.append(part)
    return parts or [TimedPart(next(iter(score.tracks), Track(())), 0, [])]


def _by_channel(events: Iterable[Event]) -> dict[int, list[Program]]:
    programs = defaultdict(list)
    for event in events:
        if isinstance(event, Program):
            programs[event.channel].append(event)
    for changes in programs.values():
        changes.sort(key=_TIME)
    return programs


def _instruments(
    programs: Sequence[Program], own: Sequence[Program], notes: Sequence[Note]
) -> list[Instrument]:
    """The changes of instrument that are heard, each at the first note that it acts on.

    Of a channel's `programs` at one moment, the track's `own` wins.
    """
    found: list[Instrument] = []
    for note in notes:
        ends = (
            (changes, bisect_right(changes, note.time, key=_TIME)) for changes in (own, programs)
        )
        latest = max((changes[end - 1] for changes, end in ends if end), key=_TIME, default=None)
        if latest and not (found and found[-1].program == latest.program):
            found.append(Instrument(ZERO if note is notes[0] else note.time, latest.program))
    return found


def _name(part: TimedPart, title: str, alone: bool) -> str:
    """The track's name if it has one player, and otherwise the instrument's."""
    kinds = (TextKind.NAME, TextKind.INSTRUMENT)
    texts = [e.text for e in part.track.events if isinstance(e, Text) and e.kind in kinds]
    names = [name for text in (part.track.name, *texts) if (name := text.strip()) and text != title]
    if alone and names:
        return names[0]
    if part.is_percussion:
        return "Percussion"
    return "" if part.program is None else PROGRAM_NAMES[part.program % len(PROGRAM_NAMES)]
