"""Gather the notes between braces."""

from msgspec.structs import replace

from notewright.formats.abc.lengths import broken_shares
from notewright.formats.abc.reader.slurs import end_slur, take_slur_start, with_marks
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
        self.slurred_from_before = 0  # how many of them a slur from an earlier note covers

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

    def tie(self) -> None:
        last = self.chords[-1]
        self.chords[-1] = replace(last, heads=tuple(replace(h, tied=True) for h in last.heads))

    def end_slur(self) -> None:
        slurs = self.voice.layer.slurs
        if not self.open_slurs and Mark.SLUR_START in self.waiting:
            take_slur_start(self.waiting)
        elif self.open_slurs or (slurs and self.chords):
            if self.open_slurs:
                self.open_slurs -= 1
            else:
                slurs.pop()
                self.slurred_from_before = len(self.chords)
            self.chords[-1] = with_marks(self.chords[-1], Mark.SLUR_END)
        else:
            end_slur(self.voice)

    def close(self) -> None:
        voice = self.voice
        # A slur that leaves the graces is held by the main note, like one that starts before them.
        for index in reversed(range(len(self.chords) if self.open_slurs else 0)):
            marks = list(self.chords[index].marks)
            while self.open_slurs and Mark.SLUR_START in marks:
                self.waiting += take_slur_start(marks)
                self.open_slurs -= 1
            self.chords[index] = replace(self.chords[index], marks=tuple(marks))
        if self.chords:
            layer, chords = voice.layer, tuple(self.chords)
            graces = Graces(voice.time, chords, self.slashed, layer.number, bool(layer.tuplets))
            voice.last_graces = len(voice.events)
            voice.events.append(graces)
            if self.slurred_from_before == len(chords):
                voice.leave_graces_behind()
        voice.marks, voice.beamed = self.waiting + voice.marks, self.beamed
