"""The listener's choices, for a score that has sounding notes."""

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.controls import Program
from notewright.model.diagnostics import Report
from notewright.model.events import (
    DEFAULT_BPM,
    DEFAULT_VELOCITY,
    Event,
    MeterChange,
    Note,
    Tempo,
    by_time,
    is_drum_channel,
)
from notewright.model.meter import COMMON_TIME
from notewright.model.score import Score, Track
from notewright.model.sequencing import EndOfTrack


def on_instrument(track: Track, program: int) -> Track:
    """The track with all but its drums on one instrument."""
    channels = {e.channel for e in track.events if isinstance(e, Note | Program)}
    pitched = {channel for channel in channels if not is_drum_channel(channel)}
    others = (e for e in track.events if not (isinstance(e, Program) and e.channel in pitched))
    programs = (Program(ZERO, program, channel) for channel in sorted(pitched))
    return replace(track, events=(*programs, *others))


def plainly(track: Track) -> Track:
    """The track with each note at its written length, and at one velocity."""
    events = (
        replace(e, sounds_for=None, velocity=DEFAULT_VELOCITY) if isinstance(e, Note) else e
        for e in track.events
    )
    return replace(track, events=tuple(events))


def repeated(score: Score, times: int, report: Report) -> Score:
    """The whole piece several times, each starting on a bar line."""
    length = _whole_bars(score)
    limits.EVENTS.check(times * sum(len(track.events) for track in score.tracks), report)
    limits.LENGTH.check(times * length, report)
    tempos = [tempo.time for tempo in score.events(Tempo)]
    opening: list[Event] = [Tempo(ZERO, DEFAULT_BPM)] if tempos and ZERO not in tempos else []
    tracks = []
    for track in score.tracks:
        once = [*opening, *(e for e in track.events if not isinstance(e, EndOfTrack))]
        events = (replace(e, time=e.time + turn * length) for turn in range(times) for e in once)
        tracks.append(replace(track, events=tuple(events)))
        opening = []
    return replace(score, tracks=tuple(tracks))


def _whole_bars(score: Score) -> Beats:
    ends = [note.time + note.length for note in score.events(Note)]
    end = max([ZERO, *ends, *(event.time for event in score.events(Event))])
    last = max(score.events(MeterChange), key=by_time, default=MeterChange(ZERO, COMMON_TIME))
    return end + (last.time - end) % last.meter.bar_length if last.meter else end
