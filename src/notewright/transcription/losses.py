"""Say what the page leaves out, and how far it moved the notes."""

from collections.abc import Sequence

from notewright.model.controls import Bend, Control, Pressure, Tuning
from notewright.model.diagnostics import Report
from notewright.model.events import Event, Note, Text, TextKind
from notewright.model.score import Score
from notewright.model.sequencing import SystemExclusive
from notewright.transcription.grid import ON_TIME

_UNSHOWN: dict[type[Event], tuple[str, str]] = {
    Control: ("engraving-controls", "controllers, such as volume, pan and pedal"),
    Bend: ("engraving-bends", "pitch bends"),
    Pressure: ("engraving-aftertouch", "aftertouch"),
    Tuning: ("engraving-tuning", "tunings"),
    SystemExclusive: ("engraving-sysex", "system exclusive data"),
}


def report_unshown(score: Score, report: Report) -> None:
    kinds = {type(event) for event in score.events(Event) if not _is_neutral(event)}
    lost = [loss for kind, loss in _UNSHOWN.items() if kind in kinds]
    if len({note.velocity for note in score.events(Note)}) > 1:
        lost.append(("engraving-velocities", "how hard each note is struck"))
    if any(text.kind is TextKind.TEXT and text.time for text in score.events(Text)):
        lost.append(("engraving-text", "text events among the notes"))
    for code, what in lost:
        report.warn(code, f"the page does not show {what}")


def _is_neutral(event: Event) -> bool:
    return isinstance(event, Bend) and not event.semitones


def report_moves(moves: Sequence[tuple[Note, Note]], report: Report) -> None:
    """`moves` has each note as it was given and as it is written."""
    shifts = [abs(float(new.time - old.time)) for old, new in moves]
    stretches = [abs(float(new.time + new.length - old.time - old.length)) for old, new in moves]
    said = []
    for what, distances in (("starts", shifts), ("ends", stretches)):
        if noticed := [distance for distance in distances if distance > ON_TIME]:
            mean = sum(noticed) / len(noticed)
            said.append(
                f"the {what} of {len(noticed):,} of {len(moves):,} notes moved, "
                f"by {mean:.2f} of a quarter note on average and {max(noticed):.2f} at most"
            )
    if said:
        report.warn("engraving-snapped", "to fit a grid, " + "; ".join(said))
