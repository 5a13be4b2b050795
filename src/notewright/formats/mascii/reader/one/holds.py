"""A voice's notes, and how long each lasts when it is held, released or struck again."""

from dataclasses import dataclass

from notewright.formats.mascii.defaults import VELOCITY
from notewright.model.beats import Beats
from notewright.model.events import Note
from notewright.model.pitch import Pitch

_GAP = Beats(1, 96)  # between a held note and the next of its pitch


@dataclass(slots=True)
class Slice:
    start: Beats
    length: Beats
    sounds_for: Beats


@dataclass(slots=True)
class Keystroke:
    at: int
    pitch: Pitch
    channel: int
    start: Beats
    length: Beats
    sounds_for: Beats

    def note(self) -> Note:
        sounds_for = None if self.sounds_for == self.length else self.sounds_for
        return Note(self.start, self.length, self.pitch, VELOCITY, self.channel, sounds_for)

    def end_before(self, time: Beats) -> None:
        self.length = time - self.start
        self.sounds_for = self.length - _GAP if self.length > _GAP else self.length


class Keyboard:
    def __init__(self) -> None:
        self.strokes: list[Keystroke] = []
        self.held: dict[int, Keystroke] = {}  # by pitch number
        self._released: dict[int, Keystroke] = {}  # these sound until their releasing slice ends

    def strike(self, pitch: Pitch, channel: int, when: Slice, hold: bool, at: int) -> None:
        stroke = Keystroke(at, pitch, channel, when.start, when.length, when.sounds_for)
        ringing = self._released.pop(pitch.number, None)
        if ringing and ringing.start < when.start < ringing.start + ringing.length:
            sounded = ringing.sounds_for
            ringing.end_before(when.start)
            ringing.sounds_for = min(sounded, ringing.sounds_for)
        held = self.held.get(pitch.number)
        if held and held.start == when.start:
            return
        # Groups that touch are read one after the other, so the held note may be the later one.
        if held and held.start < when.start:
            held.end_before(when.start)
            self.held[pitch.number] = stroke
        elif hold and not held:
            self.held[pitch.number] = stroke
        self.strokes.append(stroke)

    def release(self, numbers: list[int], when: Slice) -> bool:
        """Whether any of these pitches was held."""
        freed = False
        for number in numbers:
            held = self.held.get(number)
            if held and held.start < when.start + when.sounds_for:
                held.length = when.start + when.length - held.start
                held.sounds_for = when.start + when.sounds_for - held.start
                self._released[number] = self.held.pop(number)
                freed = True
        return freed
