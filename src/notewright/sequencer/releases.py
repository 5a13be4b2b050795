"""Between notes with lengths, and the separate strikes and releases of a sequencer.

A strike is a hanging `Note`, and a release is a `NoteOff`.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats
from notewright.model.controls import PEDALS, Control, Controller
from notewright.model.events import Event, Note
from notewright.model.sequencing import EndOfTrack, Meta, NoteOff

# Under these, a note that begins before the last has ended is slurred to it.
_SLURRING = {Controller.PORTAMENTO, Controller.LEGATO, Controller.PORTAMENTO_FROM, Controller.MONO}
_MOST_TUNINGS = 16  # of one key at once

_Release = tuple[Beats, int, NoteOff]  # with the count of that moment's events that go first


def paired(events: Sequence[Event], *, keep_every_place: bool) -> list[Event]:
    """Give each of a track's releases to the earliest strike of its key that is still held.

    A release keeps its place among the events of its moment if that can be heard, or if asked.
    Strikes that are left over last to the end of the track.
    """
    result: list[Event] = []
    held: dict[tuple[int, int], deque[tuple[int, Note]]] = defaultdict(deque)
    moment = _Moment()
    for event in events:
        if event.time != moment.time:
            moment.begin(event.time, len(result))
        if type(event) is NoteOff and (strikes := held[event.channel, event.pitch.number]):
            index, note = _taken(strikes, event) if len(strikes) > 1 else strikes.popleft()
            has_place = keep_every_place or moment.orders(event, index)
            result[index] = replace(
                note,
                length=event.time - note.time,
                release_velocity=event.velocity,
                hanging=False,
                released_after=len(result) - max(moment.first, index + 1) if has_place else None,
            )
            continue
        if type(event) is Note and event.hanging:
            held[event.channel, event.pitch.number].append((len(result), event))
        moment.add(event, len(result))
        result.append(event)
    end = max(map(_end, result), default=ZERO)
    for strikes in held.values():
        for index, note in strikes:
            result[index] = replace(note, length=end - note.time)
    return _without_needless_end(result)


def _taken(strikes: deque[tuple[int, Note]], off: NoteOff) -> tuple[int, Note]:
    """The earliest, unless one soon after it has the release's cents."""
    cents = [note.pitch.cents for _, note in islice(strikes, _MOST_TUNINGS)]
    place = cents.index(off.pitch.cents) if off.pitch.cents in cents else 0
    taken = strikes[place]
    del strikes[place]
    return taken


class _Moment:
    """The latest events of one time that a release must not be moved ahead of."""

    def __init__(self) -> None:
        self.slurring: set[int] = set()  # channels
        self.begin(ZERO, 0)

    def begin(self, time: Beats, first: int) -> None:
        self.time = time
        self.first = first
        # Indexes by channel and key, by channel alone, or under None for the whole track.
        self.barriers: dict[tuple[int, int] | int | None, int] = {}

    def add(self, event: Event, index: int) -> None:
        if type(event) is Note:
            self.barriers[event.channel, event.pitch.number] = index
            if event.channel in self.slurring:
                self.barriers[event.channel] = index
        elif type(event) is Control:
            if event.controller in PEDALS and event.value:
                self.barriers[event.channel] = index
            elif event.controller in _SLURRING and (
                event.value or event.controller == Controller.MONO
            ):
                self.slurring.add(event.channel)
        elif type(event) is Meta:  # it may change the port, or mean anything
            self.barriers[None] = index

    def orders(self, off: NoteOff, strike: int) -> bool:
        """Whether it matters that this release comes only now."""
        if not self.barriers:
            return False
        key = off.channel, off.pitch.number
        matters = any(self.barriers.get(scope, -1) > strike for scope in (key, off.channel, None))
        if matters:  # the key's later releases must stay behind this one
            self.barriers[key] = 2**62
        return matters


def _end(event: Event) -> Beats:
    return event.time + event.length if type(event) is Note else event.time


def _without_needless_end(events: list[Event]) -> list[Event]:
    if not events or type(events[-1]) is not EndOfTrack:
        return events
    rest = events[:-1]
    ends = (e.time if type(e) is Note and e.hanging else _end(e) for e in rest)
    return events if events[-1].time > max(ends, default=ZERO) else rest


def unpaired(events: Sequence[Event]) -> list[Event]:
    """Turn each note whose release has a place of its own into a strike, and a release there."""
    others: list[Event] = []
    releases: list[_Release] = []
    first, time = 0, None
    for index, event in enumerate(events):
        if event.time != time:
            first, time = index, event.time
        if type(event) is Note and event.released_after is not None and not event.hanging:
            end = event.time + event.sounding_length
            off = NoteOff(end, event.pitch, event.release_velocity, event.channel, event.alias)
            up_to_strike = index - first + 1 if end == time else 0
            releases.append((end, up_to_strike + event.released_after, off))
            event = replace(event, hanging=True)
        others.append(event)
    if not releases:
        return others
    return list(_interleaved(others, deque(sorted(releases, key=lambda release: release[:2]))))


def _interleaved(events: list[Event], releases: deque[_Release]) -> Iterator[Event]:
    first, time = 0, None
    for index, event in enumerate(events):
        if event.time != time:
            first, time = index, event.time
        while releases and releases[0][:2] <= (event.time, index - first):
            yield releases.popleft()[2]
        yield event
    yield from (off for _, _, off in releases)
