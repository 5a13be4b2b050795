"""All the tracks of a played score as one stream, for what holds across tracks."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from notewright.model.events import Event
from notewright.model.score import Track

Timeline = list[tuple[int, Event]]  # each event after the number of its track


def timeline_of(tracks: Iterable[Track]) -> Timeline:
    """As a player takes them: by time, then track by track."""
    return in_time_order(
        (number, event) for number, track in enumerate(tracks) for event in track.events
    )


def in_time_order(entries: Iterable[tuple[int, Event]]) -> Timeline:
    return sorted(entries, key=lambda entry: entry[1].time)


def refilled(tracks: Sequence[Track], timeline: Timeline) -> tuple[Track, ...]:
    """The tracks, holding the timeline's events instead of their own."""
    events: list[list[Event]] = [[] for _ in tracks]
    for number, event in timeline:
        events[number].append(event)
    return tuple(replace(t, events=tuple(own)) for t, own in zip(tracks, events, strict=True))
