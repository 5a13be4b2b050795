"""Decide which repeat signs to print."""

from collections.abc import Sequence
from itertools import groupby

from msgspec.structs import replace

from notewright.formats.abc.repeats import complete_repeats
from notewright.model.events import Event
from notewright.model.notation import (
    BarLine,
    BarStyle,
    Chord,
    Ending,
    EndingStop,
    Graces,
    LineBreak,
    RepeatEnd,
    RepeatStart,
    Rest,
)


def with_printed_repeats(
    events: Sequence[Event], parts: frozenset[str], alone: bool
) -> list[Event]:
    """Leave out the signs that ABC implies, but only where it implies the very same ones.

    Among several voices every start is printed, since abc2midi supplies none there.
    """
    if not any(isinstance(event, RepeatStart | Ending) for event in events):
        return list(events)
    bare = [e for e in events if not (isinstance(e, EndingStop) or _is_implied(e))]
    if alone and _outline(complete_repeats(bare, parts)) == _outline(events):
        return bare
    started = [event for event in _starts_after_breaks(events) if not isinstance(event, EndingStop)]
    if _outline(complete_repeats(started, parts)) == _outline(events):
        return started
    # Only a double bar shows where a last ending stops.
    stops = {event.time for event in events if isinstance(event, EndingStop)}
    stops -= {event.time for event in events if isinstance(event, RepeatEnd | Ending)}
    return [
        replace(event, style=BarStyle.DOUBLE)
        if isinstance(event, BarLine) and event.style is BarStyle.SINGLE and event.time in stops
        else event
        for event in started
    ]


def _is_implied(event: Event) -> bool:
    return isinstance(event, RepeatStart) and event.implied


def _outline(events: Sequence[Event]) -> list[tuple[type, object]]:
    return [(type(e), e.time) for e in events if isinstance(e, RepeatStart | EndingStop)]


def _starts_after_breaks(events: Sequence[Event]) -> list[Event]:
    """A start that was only implied goes with its music, not at the end of the line before."""
    ordered: list[Event] = []
    for is_music, run in groupby(
        events, key=lambda e: isinstance(e, Chord | Rest | Graces | Ending)
    ):
        signs = list(run)
        if not is_music and (implied := [sign for sign in signs if _is_implied(sign)]):
            breaks = [index for index, sign in enumerate(signs) if isinstance(sign, LineBreak)]
            if breaks or not ordered:
                signs = [sign for sign in signs if not _is_implied(sign)] + implied
        ordered += signs
    return ordered


def passes_at_starts(events: Sequence[Event]) -> dict[int, int]:
    """How often a repeat is played, by the index of its start and of its end.

    Where there are endings their numbers decide, and the signs are plain.
    """
    passes: dict[int, int] = {}
    start, has_endings = None, False
    for index, event in enumerate(events):
        if isinstance(event, RepeatStart):
            start, has_endings = index, False
        elif isinstance(event, Ending):
            has_endings = True
        elif isinstance(event, RepeatEnd):
            if event.times > 2 and not has_endings:
                passes |= dict.fromkeys((index, index if start is None else start), event.times)
            start, has_endings = None, False
    return passes
