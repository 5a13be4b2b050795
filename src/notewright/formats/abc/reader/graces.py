"""Gather the notes between braces."""

from msgspec.structs import replace

from notewright.formats.abc.lengths import broken_shares
from notewright.formats.abc.reader.voice_builder import VoiceBuilder
from notewright.model.beats import Beats, Fraction
from notewright.model.marks import Mark
from notewright.model.notation import Chord, Graces, Head


class OpenGraces:
    """Grace notes, up to their closing brace. Marks before the brace wait for the main note."""

    def __init__(self, voice: VoiceBuilder, slashed: bool) -> None:
        self.voice = voice
        self.slashed = slashed
        self.chords: list[Chord] = []
        self.waiting, voice.marks = voice.marks, []
        self.beamed, voice.beamed = voice.beamed, False
        self.next_share = Fraction(1)
        self.open_slurs = 0

    def add(self, length: Beats, heads: tuple[Head, ...]) -> None:
        voice = self.voice
        marks, voice.marks = tuple(voice.marks), []
        self.open_slurs += marks.count(Mark.SLUR_START)
        length, self.next_share = length * self.next_share, Fraction(1)
        self.chords.append(Chord(voice.time, length, heads, voice.beamed, marks))
        voice.beamed = True

    def break_rhythm(self, dots: int) -> None:
        if self.chords:
            first, self.next_share = broken_shares(dots)
            last = self.chords[-1]
            self.chords[-1] = replace(last, length=last.length * first, broken=dots)

    def end_slur(self) -> None:
        if self.open_slurs:
            self.open_slurs -= 1
            self.chords[-1] = replace(
                self.chords[-1], marks=(*self.chords[-1].marks, Mark.SLUR_END)
            )
        elif Mark.SLUR_START in self.waiting:
            self.waiting.remove(Mark.SLUR_START)
        else:
            self.voice.end_slur()

    def close(self) -> None:
        voice = self.voice
        # A slur that leaves the graces is held by the main note, like one that starts before them.
        for index in reversed(range(len(self.chords))):
            marks = list(self.chords[index].marks)
            while self.open_slurs and Mark.SLUR_START in marks:
                marks.remove(Mark.SLUR_START)
                self.waiting.append(Mark.SLUR_START)
                self.open_slurs -= 1
            self.chords[index] = replace(self.chords[index], marks=tuple(marks))
        if self.chords:
            layer, chords = voice.layer, tuple(self.chords)
            graces = Graces(voice.time, chords, self.slashed, layer.number, bool(layer.tuplets))
            voice.events.append(graces)
        voice.marks, voice.beamed = self.waiting + voice.marks, self.beamed
