"""Say which of a written score's instructions MusicXML has no place for."""

from notewright.formats.musicxml.writer.marks import is_undrawn
from notewright.model import controls, playing
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.marks import OtherMark
from notewright.model.notation import BarLine, Transposition, Typesetting
from notewright.model.playing import Amount, Feature, Instrument, Player, Setting, Switch
from notewright.model.score import Score, Track

_SHIFTS = (Amount.TRANSPOSE, Amount.TRANSPOSE_FURTHER)
_SHOWN = (Amount.UNIT_LENGTH, Amount.BROKEN_RATIO, *_SHIFTS)
_PLAYING = (playing.__name__, controls.__name__)


def report_losses(score: Score, report: Report) -> None:
    events = [*score.settings, *score.events(Event)]
    if any(type(event).__module__ in _PLAYING and _is_lost(event) for event in events):
        message = "instructions for playback, such as accompaniment and controllers, are left out"
        report.warn("musicxml-playing", message)
    if any(map(_transposes_within_a_bar, score.tracks)):
        message = "a change of transposition within a bar acts from the start of that bar"
        report.warn("musicxml-transposition", message)
    marks = {mark for event in events for mark in getattr(event, "marks", ())}
    if undrawn := sorted(m.name for m in marks if isinstance(m, OtherMark) and is_undrawn(m)):
        message = f"these marks are named, but not drawn: {', '.join(undrawn[:10])}"
        report.warn("musicxml-marks", message)
    if names := sorted({event.name for event in events if isinstance(event, Typesetting)}):
        report.warn("musicxml-typesetting", f"typesetting is left out: {', '.join(names[:10])}")


def _transposes_within_a_bar(track: Track) -> bool:
    starts = {ZERO, *(event.time for event in track.events if type(event) is BarLine)}
    return any(
        event.time not in starts
        for event in track.events
        if type(event) is Transposition or (type(event) is Setting and event.amount in _SHIFTS)
    )


def _is_lost(event: Event) -> bool:
    match event:
        case playing.Channel(time):
            return time > 0
        case playing.DrumMap() | Instrument(player=Player.MELODY):
            return False
        case Switch(feature=feature, on=on):
            return on and feature in (Feature.DRUMS, Feature.DRONE)
        case Setting(amount=amount):
            return amount not in _SHOWN
    return True
