"""Say what a musician would miss of a written score, as MusicXML has no place for it."""

from collections.abc import Iterator

from notewright.formats.musicxml.writer.marks import is_undrawn
from notewright.model.beats import ZERO
from notewright.model.controls import Bend, Control, Controller, Program
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.marks import OtherMark
from notewright.model.notation import BarLine, Transposition, Typesetting
from notewright.model.playing import (
    Amount,
    Channel,
    Feature,
    Player,
    PlayerBend,
    PlayerControl,
    Setting,
    Switch,
)
from notewright.model.score import Score, Track

_SHIFTS = (Amount.TRANSPOSE, Amount.TRANSPOSE_FURTHER)
_PRINTS = {"EPS": "a picture", "transpose": "a transposition of the printed page"}
_TEXTS = ("text", "center")


def report_losses(score: Score, report: Report) -> None:
    events = [*score.settings, *score.events(Event)]
    if unplayed := sorted(set(filter(None, map(_unplayed, events)))):
        report.warn("musicxml-playing", f"this is left out of playback: {', '.join(unplayed)}")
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
    if unprinted := sorted(set(_unprinted(score))):
        report.warn("musicxml-typesetting", f"this is left off the page: {', '.join(unprinted)}")


def _unprinted(score: Score) -> Iterator[str]:
    """Margins, fonts and spacing are for whichever program sets the page."""
    for event in (*score.settings, *score.events(Typesetting)):
        if type(event) is Typesetting and event.name in _PRINTS:
            yield _PRINTS[event.name]
    if any(type(e) is Typesetting and e.name in _TEXTS and e.value for e in score.settings):
        yield "the text above the tune"


def _transposes_within_a_bar(track: Track) -> bool:
    starts = {ZERO, *(event.time for event in track.events if type(event) is BarLine)}
    return any(
        event.time not in starts
        for event in track.events
        if type(event) is Transposition or (type(event) is Setting and event.amount in _SHIFTS)
    )


def _unplayed(event: Event) -> str | None:
    """Accents, and the pattern that chord symbols are strummed in, are any player's to choose."""
    match event:
        case Switch(feature=Feature.DRUMS, on=True):
            return "the drum accompaniment"
        case Switch(feature=Feature.DRONE, on=True):
            return "the drone"
        case Channel(time) if time:
            return "a change of channel"
        case Program(time) if time:
            return "a change of a channel's instrument"
        case Bend(_, semitones) | PlayerBend(_, semitones, Player.MELODY) if semitones:
            return "pitch bends"
        case Control(_, Controller.SUSTAIN) | PlayerControl(_, Controller.SUSTAIN):
            return "the sustain pedal"
    return None
