"""Make cents, tunings and single notes' controls sound on channels that bend as a whole.

Notes of one channel that must be bent differently at once are spread over unused channels, which
follow all of the first one's programs and controls.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from math import inf

from msgspec import Struct
from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import Beats
from notewright.model.controls import (
    Bend,
    ChannelEvent,
    Control,
    Controller,
    Reset,
    Tuning,
    default_value,
)
from notewright.model.diagnostics import Report
from notewright.model.events import CHANNELS_PER_PORT, Event, Note, Ramp, is_drum_channel
from notewright.model.sequencing import SystemExclusive
from notewright.sequencer.timeline import Timeline

_BEND = "bend"  # beside the controllers' numbers


class _Colour(Struct, frozen=True):
    """Notes of one colour can share a channel."""

    cents: float = 0
    key: int | None = None  # one that has controls of its own


_PLAIN = _Colour()


class _Lane(Struct):
    """A channel, while it is being handed out."""

    channel: int
    colour: _Colour = _PLAIN
    held_until: float = -inf
    rings_until: float = -inf  # under the sustain pedal


def tunings_as_cents(timeline: Timeline) -> Timeline:
    """Add to each note the tuning that holds when it begins. Drums are not tuned."""
    keys: dict[int, float] = {}
    pitch_classes: dict[int, float] = {}
    result: Timeline = []
    for track, event in timeline:
        if type(event) is Tuning:
            if event.every_octave:
                pitch_classes[event.pitch.number % 12] = event.cents
            else:
                keys[event.pitch.number] = event.cents
        elif type(event) is Reset:
            keys, pitch_classes = {}, {}
        elif type(event) is Note and not is_drum_channel(event.channel):
            pitch = event.pitch
            if cents := keys.get(pitch.number, pitch_classes.get(pitch.number % 12)):
                event = replace(event, pitch=replace(pitch, cents=pitch.cents + cents))
        result.append((track, event))
    return result


def cents_as_bends(timeline: Timeline, report: Report) -> tuple[Timeline, set[int]]:
    """Leave only bends and controls of whole channels. Also gives the channels that this bends."""
    by_channel: dict[int, list[tuple[int, ChannelEvent]]] = defaultdict(list)
    system_resets = []
    for index, (_, event) in enumerate(timeline):
        if isinstance(event, ChannelEvent):
            by_channel[event.channel].append((index, event))
        elif type(event) is SystemExclusive and event.is_system_reset:
            system_resets.append(index)
    taken = set(by_channel)
    bent: set[int] = set()
    instead: dict[int, list[Event]] = {}
    count = len(timeline)
    for channel, entries in by_channel.items():
        events = [event for _, event in entries]
        if not any(map(is_microtonal, events)):
            continue
        seats = _seats(events, _spare_channels(channel, taken), report)
        lanes = sorted({channel} | {lane for lane, _ in seats})
        count += (len(lanes) - 1) * (len(events) - len(seats))
        limits.EVENTS.check(count, report)
        taken.update(lanes)
        bent.update(lanes)
        player = _LanePlayer(channel, lanes, seats, events)
        for _, stretch in groupby(entries, lambda entry: bisect_right(system_resets, entry[0])):
            player.start_afresh()
            instead |= {index: list(player.play(event)) for index, event in stretch}
    spread = [
        (track, each)
        for index, (track, event) in enumerate(timeline)
        for each in instead.get(index, [event])
    ]
    return spread, bent


def is_microtonal(event: Event) -> bool:
    """Whether it asks for something that a channel cannot do for one note alone."""
    if type(event) is Note:
        return bool(event.pitch.cents)
    return _own_key(event) is not None


def _own_key(event: Event) -> int | None:
    if type(event) is Bend or (type(event) is Control and isinstance(event.controller, int)):
        return event.pitch.number if event.pitch else None
    return None


def _spare_channels(channel: int, taken: set[int]) -> list[int]:
    """Those on its own port, as many players have only one."""
    if is_drum_channel(channel):
        return []
    first = channel - channel % CHANNELS_PER_PORT
    port = range(first, first + CHANNELS_PER_PORT)
    return [other for other in port if other not in taken and not is_drum_channel(other)]


def _seats(
    events: list[ChannelEvent], spare: list[int], report: Report
) -> list[tuple[int, _Colour]]:
    """The channel and the colour of each note."""
    own_keys = set(map(_own_key, events))
    pedal = _Pedal(events)
    lanes = [_Lane(events[0].channel)]
    notes = [event for event in events if type(event) is Note]
    colours = [
        _Colour(note.pitch.cents, note.pitch.number if note.pitch.number in own_keys else None)
        for note in notes
    ]
    plain = [float(n.time) for n, colour in zip(notes, colours, strict=True) if colour == _PLAIN]
    seats = []
    for note, colour in zip(notes, colours, strict=True):
        time = float(note.time)
        end = inf if note.hanging else float(note.time + note.sounding_length)
        # The channel itself is kept for the plain notes, so that one bent note moves no other.
        is_wanted = bisect_left(plain, time) < bisect_left(plain, pedal.lets_go(end))
        stands_back = is_wanted and colour != _PLAIN
        lane = _lane_for(colour, time, lanes, spare, stands_back)
        if lane is None:
            message = (
                "too few free channels to tune every note of a chord; some take another's bend"
            )
            report.warn_once("microtone-channels", message)
            lane = min(lanes, key=lambda lane: abs(lane.colour.cents - colour.cents))
        else:
            lane.colour = colour
        lane.held_until = max(lane.held_until, end)
        lane.rings_until = max(lane.rings_until, pedal.lets_go(end))
        seats.append((lane.channel, lane.colour))
    return seats


def _lane_for(
    colour: _Colour, time: float, lanes: list[_Lane], spare: list[int], stands_back: bool
) -> _Lane | None:
    offered = lanes[stands_back:]
    if colour == _PLAIN and lanes[0].rings_until <= time:
        return lanes[0]
    alike = (lane for lane in offered if lane.colour == colour)
    silent = (lane for lane in offered if lane.rings_until <= time)
    if found := next(alike, None) or next(silent, None):
        return found
    if spare:
        lanes.append(_Lane(spare.pop(0)))
        return lanes[-1]
    if lanes[0].colour == colour:
        return lanes[0]
    only_ringing = [lane for lane in lanes if lane.held_until <= time]
    return min(only_ringing, key=lambda lane: lane.held_until, default=None)


class _Pedal:
    def __init__(self, events: list[ChannelEvent]) -> None:
        self.changes: list[float] = []  # down, up, down...
        for event in events:
            if type(event) is not Control or event.controller != Controller.SUSTAIN:
                continue
            if (event.value >= 63.5) != (len(self.changes) % 2 == 1):
                self.changes.append(float(event.time))
        self.changes.append(inf)

    def lets_go(self, release: float) -> float:
        """When a note stops, whose key is released at this time."""
        index = bisect_right(self.changes, release, hi=len(self.changes) - 1)
        return self.changes[index] if index % 2 else release


class _LanePlayer:
    """Plays one channel's events on its lanes, and keeps each lane at its colour's levels."""

    def __init__(
        self,
        home: int,
        lanes: list[int],
        seats: list[tuple[int, _Colour]],
        events: list[ChannelEvent],
    ) -> None:
        self.lanes = lanes
        self.seats = iter(seats)
        self.colours = {home: _PLAIN}
        self.home = home
        own = (e.controller for e in events if type(e) is Control and _own_key(e) is not None)
        self.parameters: list[int | str] = [_BEND, *dict.fromkeys(own)]
        self.asked: dict[tuple[int | str, int | None], float] = {}  # by parameter and key
        self.sent: dict[tuple[int | str, int], float] = {}  # by parameter and lane

    def start_afresh(self) -> None:
        """As a synthesizer does at a system reset."""
        self.asked.clear()
        self.sent.clear()

    def play(self, event: ChannelEvent) -> Iterator[Event]:
        if type(event) is Note:
            lane, self.colours[lane] = next(self.seats)
            yield from self._update(lane, event.time, None)
            yield replace(event, channel=lane)
        elif type(event) is Bend:
            yield from self._set(_BEND, event.semitones, event)
        elif type(event) is Control and event.controller in self.parameters[1:]:
            yield from self._set(event.controller, event.value, event)
        else:
            yield from (replace(event, channel=lane) for lane in self.lanes)
            if type(event) is Control and event.controller == Controller.RESET:
                self.asked[_BEND, None] = 0
                self.sent |= {(_BEND, lane): 0 for lane in self.lanes}

    def _set(self, parameter: int | str, value: float, event: Bend | Control) -> Iterator[Event]:
        self.asked[parameter, _own_key(event)] = value
        if _own_key(event) is None and not event.ramp:
            self.sent[parameter, self.home] = inf  # the piece's own message stays, needed or not
        for lane in self.colours:
            yield from self._update(lane, event.time, event.ramp)

    def _update(self, lane: int, time: Beats, ramp: Ramp | None) -> Iterator[Event]:
        colour = self.colours[lane]
        for parameter in self.parameters:
            default = default_value(parameter)
            value = self.asked.get((parameter, None), default)
            own = None if colour.key is None else self.asked.get((parameter, colour.key))
            if parameter == _BEND:
                value += (own or 0) + colour.cents / 100
            elif own is not None:
                value = own
            if value != self.sent.get((parameter, lane), default):
                self.sent[parameter, lane] = value
                if parameter == _BEND:
                    yield Bend(time, value, lane, ramp=ramp)
                else:
                    yield Control(time, parameter, value, lane)
