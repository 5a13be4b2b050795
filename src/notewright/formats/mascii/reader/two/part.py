"""Playing one part's rows: relative octaves, ties and lyrics."""

from dataclasses import dataclass

from notewright.formats.mascii.reader.parts import LatestHarmony
from notewright.formats.mascii.reader.two.elements import Group, lengths
from notewright.formats.mascii.reader.two.grammar import Closer, Name, Sound
from notewright.formats.mascii.reader.two.layout import Row
from notewright.formats.source_text import SourceText
from notewright.model.beats import Beats
from notewright.model.events import Event, Lyric, Note
from notewright.model.key import Key
from notewright.model.pitch import LETTERS, Pitch

_VELOCITY = 127


@dataclass(frozen=True, slots=True)
class _Placed:
    """A written note, as the next one is placed from it."""

    name: Name
    alter: int
    octave: int


@dataclass(frozen=True, slots=True)
class _Tie:
    at: int
    start: Beats
    pitch: Pitch
    channel: int


class Part:
    def __init__(self, manuscript: SourceText, channel: int) -> None:
        self.channel = channel
        self.notes: list[Event] = []  # and their lyrics
        self._manuscript = manuscript
        self._signature: dict[str, int] = {}
        self._alters: dict[str, int] = {}  # the signature, with this bar's accidentals
        self._reference: _Placed | None = None
        self._latest = LatestHarmony()
        self._ties: dict[int, _Tie] = {}  # the open ones, by pitch number
        self._onsets: list[Beats] = []  # of this row's notes, as they are written

    def set_key(self, key: Key) -> None:
        self._signature = {letter: key.alter(letter) for letter in LETTERS}

    def play_row(self, row: Row, time: Beats, bar_length: Beats) -> None:
        self._onsets = []
        for bar in row.bars:
            if bar.elements:
                self._alters = dict(self._signature)
                self._play_group(bar, time, bar_length)
            time += bar_length
        for verse, (at, words) in enumerate(row.verses):
            self._sing(words, verse, at)

    def finish(self) -> None:
        for tie in self._ties.values():
            self._drop(tie, "is never closed")

    def _play_group(self, group: Group, time: Beats, length: Beats) -> None:
        reference = self._reference
        shares = lengths(group, length, self._manuscript)
        for element, share in zip(group.elements, shares, strict=True):
            for at, item in element.items:
                match item:
                    case Sound():
                        self._sound(item, time, share, at)
                    case Closer():
                        self._close(item.name, time + share, at)
                    case Group():
                        self._play_group(item, time, share)
            time += share
        if group.bracket == "(":
            self._reference = reference

    def _sound(self, sound: Sound, time: Beats, length: Beats, at: int) -> None:
        if sound.name.letter == "X":
            pitches = self._latest.pitches(self._manuscript, at)
        else:
            self._reference = self._place(sound.name)
            self._alters[sound.name.letter] = self._reference.alter
            pitches = [self._pitch(self._reference, at)]
            self._latest.add(pitches[0], time)
        self._manuscript.count_events(len(pitches), at)
        for pitch in pitches:
            self._onsets.append(time)
            if not sound.tied:
                self.notes.append(Note(time, length, pitch, _VELOCITY, self.channel))
                continue
            if pitch.number in self._ties:
                self._drop(self._ties[pitch.number], "is opened again before it is closed")
            self._ties[pitch.number] = _Tie(at, time, pitch, self.channel)

    def _place(self, name: Name) -> _Placed:
        alter = self._alters[name.letter] if name.alter is None else name.alter
        direction = -1 if name.falling else 1
        before = self._reference
        if name.octave is not None:
            octave = name.octave
        elif before is None:
            octave = 3 if name.falling else 4
        elif name.letter != before.name.letter:
            steps = LETTERS.index(name.letter) - LETTERS.index(before.name.letter)
            octave = before.octave if steps * direction > 0 else before.octave + direction
        else:
            repeated = alter == before.alter and name.falling == before.name.falling
            stays = repeated or (alter - before.alter) * direction > 0
            octave = before.octave if stays else before.octave + direction
        return _Placed(name, alter, octave + direction * name.leaps)

    def _pitch(self, placed: _Placed, at: int) -> Pitch:
        pitch = Pitch.spelled(placed.name.letter, placed.alter, placed.octave)
        if 0 <= pitch.number <= 127:
            return pitch
        message = "this note is outside MIDI's range, and plays as its nearest end"
        self._manuscript.warn("mascii2-pitch-range", message, at)
        return Pitch(0, "C") if pitch.number < 0 else Pitch(127, "G")

    def _close(self, name: Name | None, end: Beats, at: int) -> None:
        # Groups that touch are read one after the other, so an open note may lie ahead.
        ties = [tie for tie in self._ties.values() if tie.start < end]
        if name and name.letter == "X":
            repeated = self._latest.pitches(self._manuscript, at)
            ties = [tie for tie in ties if tie.pitch in repeated]
        elif name:
            number = self._pitch(self._place(name), at).number
            alike = (t for t in ties if t.pitch.number == number or t.pitch.letter == name.letter)
            ties = sorted(alike, key=lambda tie: abs(tie.pitch.number - number))[:1]
        if not ties:
            self._manuscript.warn("mascii2-closes-nothing", "this closes no tie", at)
        for tie in ties:
            del self._ties[tie.pitch.number]
            self.notes.append(Note(tie.start, end - tie.start, tie.pitch, _VELOCITY, tie.channel))

    def _drop(self, tie: _Tie, reason: str) -> None:
        message = f"this tie {reason}, so its note is not played"
        self._manuscript.warn("mascii2-tie-not-closed", message, tie.at)

    def _sing(self, words: list[str], verse: int, at: int) -> None:
        if not self._onsets:
            message = "the row above starts no notes, so these lyrics are left out"
            self._manuscript.warn("mascii2-lyrics-unsung", message, at)
            return
        self._manuscript.count_events(len(words), at)
        last = len(self._onsets) - 1
        words = [*words[:last], "-".join(word for word in words[last:] if word != "%")]
        for time, word in zip(self._onsets, words, strict=False):
            if word not in ("", "%"):
                self.notes.append(Lyric(time, word + " ", verse))
