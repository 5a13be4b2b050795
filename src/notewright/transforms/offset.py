"""Move a piece in time."""

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats
from notewright.model.events import Event, Lyric, Note, Text, TextKind
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarLine
from notewright.model.score import Score
from notewright.model.sequencing import NoteOff
from notewright.transforms.rebuilding import rebuilt


def offset(score: Score, beats: Beats) -> Score:
    """Notes and words that land before the start are removed.

    What sets the piece up, such as its first tempo and instruments, stays at the start, and so
    does a change that lands before it.
    """

    def change(event: Event) -> Event | None:
        time = event.time + beats
        if isinstance(event, BarLine):
            return None  # the music moves against the bars, which the meter then gives
        if is_of_its_moment(event):
            return replace(event, time=time) if time >= 0 else None
        if not event.time:
            return event
        moved = replace(event, time=max(ZERO, time))
        if (ramp := getattr(event, "ramp", None)) and ramp.length > time:
            return replace(moved, ramp=replace(ramp, length=time) if time > 0 else None)
        return moved

    return replace(score, tracks=tuple(rebuilt(track, change) for track in score.tracks))


def is_of_its_moment(event: Event) -> bool:
    """Whether it is heard or seen when it comes, as against setting something for later."""
    if isinstance(event, Text):
        return event.kind in (TextKind.MARKER, TextKind.CUE)
    if isinstance(event, Note | NoteOff | Lyric | ChordSymbol):
        return True
    return getattr(event, "pitch", None) is not None and hasattr(event, "channel")  # for one note
