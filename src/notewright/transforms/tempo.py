"""Play faster or slower."""

from collections.abc import Callable

from msgspec.structs import replace

from notewright.model.beats import ZERO, Fraction
from notewright.model.events import DEFAULT_BPM, Event, Tempo
from notewright.model.score import Score


def scale_tempo(score: Score, factor: Fraction, pace: Callable[[Tempo], Fraction | None]) -> Score:
    """Multiply every tempo, and the one that holds where the piece gives none.

    `pace` gives the quarter notes a minute of a mark, which may be in words alone.
    """
    if factor == 1 or not score.tracks:
        return score

    def scaled(event: Event) -> Event:
        if isinstance(event, Tempo) and (bpm := pace(event)):
            return replace(event, bpm=bpm * factor, figure="")
        return event

    if not any(pace(tempo) and not tempo.time for tempo in score.events(Tempo)):
        first, *others = score.tracks
        events = _with_first_tempo(first.events)
        score = replace(score, tracks=(replace(first, events=events), *others))
    tracks = (replace(track, events=tuple(map(scaled, track.events))) for track in score.tracks)
    return replace(score, tracks=tuple(tracks))


def _with_first_tempo(events: tuple[Event, ...]) -> tuple[Event, ...]:
    for index, event in enumerate(events):
        if isinstance(event, Tempo) and not event.time:  # it gives only words
            return (*events[:index], replace(event, bpm=DEFAULT_BPM), *events[index + 1 :])
    return (Tempo(ZERO, DEFAULT_BPM), *events)
