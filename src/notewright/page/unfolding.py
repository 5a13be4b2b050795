"""Give a score the one set of repeat signs and jumps that its page is to show."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, MeterChange, Tempo, by_time
from notewright.model.notation import (
    REPEAT_SIGNS,
    BarLine,
    Chord,
    Clef,
    Jump,
    RepeatStart,
    Rest,
    Transposition,
)
from notewright.model.score import Score, Track
from notewright.page.page import PageRules
from notewright.page.passages import Passage, passages
from notewright.route.track_index import TrackIndex, signs_of
from notewright.route.walk import route

_RESTORED = (KeyChange, MeterChange, Tempo, Clef, Transposition)


def unfold(score: Score, rules: PageRules, report: Report) -> tuple[Score, list[Event]]:
    """The score, written out where it must be, and the repeat signs and jumps of all its voices."""
    indexes = [TrackIndex(track.events) for track in score.tracks]
    signs = signs_of(indexes)
    jumps: list[Event] = [sign for sign in signs if isinstance(sign, Jump)]
    repeats: list[Event] = [sign for sign in signs if isinstance(sign, REPEAT_SIGNS)]
    if (score.part_order and rules.playing_order) or not (repeats or score.part_order):
        return score, [*repeats, *jumps]
    end = max((index.end for index in indexes), default=ZERO)

    def follow(signs: list[Event]) -> list[Passage]:
        spans = route(signs, end, score.part_order, True, report)
        return passages([(span.start.time, span.end.time) for span in spans], repeats, report)

    found = follow([sign for sign in signs if not isinstance(sign, Jump)])
    kept = [sign for passage in found for sign in passage.signs]
    in_page_order = all(one.end == other.start for one, other in pairwise(found))
    if not found or (in_page_order and (found[0].start, found[-1].end) == (ZERO, end)):
        return score, [*_unclosed_starts(repeats, found), *kept, *jumps]
    if not score.part_order:
        message = "a repeat whose signs do not pair up is written out as it is played"
        report.warn(f"{rules.code_prefix}-repeats", message)
    found = follow(signs) if jumps else found
    if _leaves_gaps(found, end):
        message = "music that the playing order or the endings never reach is left out"
        report.warn(f"{rules.code_prefix}-unplayed", message)
    return _written_out(score, found, report)


def _leaves_gaps(found: list[Passage], end: Beats) -> bool:
    reached = ZERO
    for start, stop in sorted((passage.start, passage.end) for passage in found):
        if start > reached:
            return True
        reached = max(reached, stop)
    return reached < end


def _unclosed_starts(signs: list[Event], found: list[Passage]) -> Iterator[RepeatStart]:
    """These change nothing, so they may stay."""
    starts = [passage.start for passage in found]
    for sign in signs if found else ():
        is_printed = isinstance(sign, RepeatStart) and not sign.implied
        if is_printed and not found[bisect_right(starts, sign.time) - 1].signs:
            yield RepeatStart(sign.time)


def _written_out(score: Score, found: list[Passage], report: Report) -> tuple[Score, list[Event]]:
    limits.LENGTH.check(sum((passage.end - passage.start for passage in found), ZERO), report)
    shifts, time = [], ZERO
    for passage in found:
        shifts.append(time - passage.start)
        time += passage.end - passage.start
    tracks = []
    size = 0
    for track in score.tracks:
        events: list[Event] = []
        for cut, shift in zip(_cuts(track, found), shifts, strict=True):
            size += len(cut) + 1
            limits.EVENTS.check(size, report)
            events += [replace(event, time=event.time + shift) for event in cut]
        tracks.append(replace(track, events=tuple(events)))
    signs = [
        replace(sign, time=sign.time + shift)
        for passage, shift in zip(found, shifts, strict=True)
        for sign in passage.signs
    ]
    return replace(score, tracks=tuple(tracks), part_order=()), signs


def _cuts(track: Track, found: list[Passage]) -> Iterator[list[Event]]:
    """Each passage's events, after the key, meter, tempo and clef that hold where it starts."""
    events = sorted(track.events, key=by_time)
    changes = [[event for event in events if isinstance(event, kind)] for kind in _RESTORED]
    left_at = ZERO
    for passage in found:
        start, end = passage.start, passage.end
        cut: list[Event] = []
        for of_kind in changes:
            old = bisect_left(of_kind, left_at, key=by_time)
            if (new := bisect_right(of_kind, start, key=by_time)) and new != old:
                cut.append(replace(of_kind[new - 1], time=start))
        first, stop = (
            bisect_left(events, start, key=by_time),
            bisect_right(events, end, key=by_time),
        )
        cut += [_within(event, end) for event in events[first:stop] if _is_in(event, passage)]
        yield [*cut, BarLine(end)] if cut and end <= events[-1].time else cut
        left_at = end


def _is_in(event: Event, passage: Passage) -> bool:
    return event.time != (passage.start if isinstance(event, BarLine) else passage.end)


def _within(event: Event, end: Beats) -> Event:
    if isinstance(event, Chord | Rest) and event.time + event.length > end:
        return replace(event, length=end - event.time)
    return event
