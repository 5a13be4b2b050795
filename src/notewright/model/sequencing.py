"""What a sequencer's file holds beside the music."""

from collections import deque
from collections.abc import Iterable, Iterator
from enum import IntEnum

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.beats import Beats
from notewright.model.events import Event, Note, TextKind
from notewright.model.pitch import Pitch

DEFAULT_TICKS_PER_BEAT = 480


class Timecode(Struct, frozen=True):
    """Ticks that divide the second, not the beat."""

    frames_per_second: int  # 29 stands for 29.97
    ticks_per_frame: int


class Alias(Struct, frozen=True):
    """A name for a pitch or a chord."""

    name: str
    pitches: tuple[Pitch, ...]


class HeadComment(Struct, frozen=True):
    """A comment that stands before the music."""

    text: str
    about: str  # the kind of Info, the alias or the setting that it goes with
    inline: bool = False  # on that line, not above it


class Sequencing(Struct, frozen=True):
    """How the source was laid out as a sequencer's file."""

    ticks_per_beat: int | None = None
    file_type: int = 1
    timecode: Timecode | None = None
    encoding: str = "utf-8"  # of the text in a MIDI file
    aliases: tuple[Alias, ...] = ()
    comments: tuple[HeadComment, ...] = ()


class Comment(Event, frozen=True):
    """A comment above the next event of its track or, inline, beside the one before."""

    text: str
    inline: bool = False


class NoteOff(Event, frozen=True):
    """A release that ends no note of its track."""

    pitch: Pitch
    velocity: float = 0
    channel: int = 0
    alias: str = ""


class EndOfTrack(Event, frozen=True):
    """The track lasts at least this long, though nothing more sounds."""


class SystemExclusive(Event, frozen=True):
    data: bytes  # as sent, with any F0 and F7


class RawMessage(Event, frozen=True):
    """A MIDI message with no meaning in a score, such as a clock pulse."""

    data: bytes


class Meta(Event, frozen=True):
    """A MIDI meta event that no other event stands for."""

    type: int
    data: bytes


class MetaType(IntEnum):
    SEQUENCE_NUMBER = 0x00
    LYRIC = 0x05
    CHANNEL_PREFIX = 0x20
    PORT = 0x21
    END_OF_TRACK = 0x2F
    TEMPO = 0x51
    SMPTE_OFFSET = 0x54
    TIME_SIGNATURE = 0x58
    KEY_SIGNATURE = 0x59
    SEQUENCER_SPECIFIC = 0x7F


TEXT_META_TYPES = {
    TextKind.TEXT: 0x01,
    TextKind.COPYRIGHT: 0x02,
    TextKind.NAME: 0x03,
    TextKind.INSTRUMENT: 0x04,
    TextKind.MARKER: 0x06,
    TextKind.CUE: 0x07,
    TextKind.PROGRAM: 0x08,
    TextKind.DEVICE: 0x09,
}


def with_releases(events: Iterable[Event]) -> list[Event]:
    """Turn each note whose release has its own place into a hanging note and a NoteOff there."""
    notes_and_others: list[Event] = []
    releases: list[tuple[Beats, int, NoteOff]] = []  # with the count of events that go first
    first_of_moment: dict[Beats, int] = {}
    for index, event in enumerate(events):
        first = first_of_moment.setdefault(event.time, index)
        if type(event) is Note and event.released_after is not None and not event.hanging:
            end = event.time + event.sounding_length
            off = NoteOff(end, event.pitch, event.release_velocity, event.channel, event.alias)
            skipped = index - first + 1 if end == event.time else 0
            releases.append((end, skipped + event.released_after, off))
            event = replace(event, hanging=True)
        notes_and_others.append(event)
    releases.sort(key=lambda release: release[:2])
    return list(_interleaved(notes_and_others, deque(releases), first_of_moment))


def _interleaved(
    events: list[Event],
    releases: deque[tuple[Beats, int, NoteOff]],
    first_of_moment: dict[Beats, int],
) -> Iterator[Event]:
    for index, event in enumerate(events):
        while releases and releases[0][:2] <= (event.time, index - first_of_moment[event.time]):
            yield releases.popleft()[2]
        yield event
    yield from (off for _, _, off in releases)
