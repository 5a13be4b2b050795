"""Who plays what: a part for each channel of each track, and its name."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.beats import ZERO
from notewright.model.controls import Program
from notewright.model.events import Event, Note, Text, TextKind, is_drum_channel
from notewright.model.instruments import PROGRAM_NAMES
from notewright.model.pitch import Pitch
from notewright.model.playing import Instrument
from notewright.model.score import Score, Track


class Part(Struct):
    """One player's music, on its way to one staff or two."""

    track: Track
    channel: int
    notes: list[Note]
    instruments: list[Instrument] = []
    name: str = ""
    signs: list[Event] = []  # tempos, chord symbols and words, to stand over its top staff

    @property
    def is_percussion(self) -> bool:
        return is_drum_channel(self.channel)

    @property
    def program(self) -> int | None:
        return self.instruments[0].program if self.instruments else None


def find_parts(score: Score) -> list[Part]:
    """At least one part, so that even silence has a staff."""
    programs = defaultdict(list)
    for program in sorted(score.events(Program), key=lambda program: program.time):
        programs[program.channel].append(program)
    parts = []
    for track in score.tracks:
        by_channel = defaultdict(list)
        for event in track.events:
            if isinstance(event, Note):
                if event.pitch.letter and is_drum_channel(event.channel):
                    event = replace(event, pitch=Pitch(event.pitch.number))
                by_channel[event.channel].append(event)
        own = [event for event in track.events if isinstance(event, Program)]
        for channel, notes in sorted(by_channel.items()):
            part = Part(track, channel, sorted(notes, key=lambda note: note.time))
            # The track's own come last, to win over another's of the same moment.
            changes = programs[channel] + [program for program in own if program.channel == channel]
            part.instruments = _instruments(changes, part.notes)
            part.name = _name(part, score.title, alone=len(by_channel) == 1)
            parts.append(part)
    return parts or [Part(next(iter(score.tracks), Track(())), 0, [])]


def _instruments(programs: Sequence[Program], notes: Sequence[Note]) -> list[Instrument]:
    """The changes of instrument that are heard, each at the first note that it acts on."""
    waiting = sorted(programs, key=lambda program: program.time)[::-1]
    found: list[Instrument] = []
    for note in notes:
        program = None
        while waiting and waiting[-1].time <= note.time:
            program = waiting.pop().program
        if program is not None and not (found and found[-1].program == program):
            found.append(Instrument(ZERO if note is notes[0] else note.time, program))
        if not waiting:
            break
    return found


def _name(part: Part, title: str, alone: bool) -> str:
    """The track's name if it has one player, and otherwise the instrument's."""
    kinds = (TextKind.NAME, TextKind.INSTRUMENT)
    texts = [e.text for e in part.track.events if isinstance(e, Text) and e.kind in kinds]
    names = [name for text in (part.track.name, *texts) if (name := text.strip()) and text != title]
    if alone and names:
        return names[0]
    if part.is_percussion:
        return "Percussion"
    return "" if part.program is None else PROGRAM_NAMES[part.program % len(PROGRAM_NAMES)]
