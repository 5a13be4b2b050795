"""Say what a musician would miss of a written score, as MusicXML has no place for it."""

from notewright.formats.musicxml.writer.marks import is_undrawn
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.marks import OtherMark
from notewright.model.notation import BarLine, Transposition, Typesetting
from notewright.model.playing import Amount, Setting
from notewright.model.score import Score, Track

_SHIFTS = (Amount.TRANSPOSE, Amount.TRANSPOSE_FURTHER)


def report_losses(score: Score, report: Report) -> None:
    events = [*score.settings, *score.events(Event)]
    if any(map(_transposes_within_a_bar, score.tracks)):
        message = "a change of transposition within a bar acts from the start of that bar"
        report.warn("musicxml-transposition", message)
    marks = {mark for event in events for mark in getattr(event, "marks", ())}
    # What a tune draws for itself is no loss to warn of: only its own typesetter could draw it.
    own = {e.value.partition(" ")[0] for e in events if type(e) is Typesetting and e.name == "deco"}
    names = (mark.name for mark in marks if isinstance(mark, OtherMark) and is_undrawn(mark))
    if undrawn := sorted(set(names) - own):
        message = f"these marks are named, but not drawn: {', '.join(undrawn[:10])}"
        report.warn("musicxml-marks", message)


def _transposes_within_a_bar(track: Track) -> bool:
    starts = {ZERO, *(event.time for event in track.events if type(event) is BarLine)}
    return any(
        event.time not in starts
        for event in track.events
        if type(event) is Transposition or (type(event) is Setting and event.amount in _SHIFTS)
    )
