"""Playing one voice's bars in reading order."""

from typing import Any

from notewright.formats.mascii.reader.one import chords
from notewright.formats.mascii.reader.one.grammar import (
    Harmony,
    Instruction,
    Octave,
    Release,
    Sound,
)
from notewright.formats.mascii.reader.one.holds import Keyboard, Slice
from notewright.formats.mascii.reader.one.instructions import interpret, shares
from notewright.formats.mascii.reader.one.layout import Group, Item
from notewright.formats.mascii.reader.one.tonality import Tonality
from notewright.formats.mascii.reader.parts import LatestHarmony
from notewright.formats.source_text import SourceText
from notewright.model import limits
from notewright.model.beats import ZERO, Beats, Fraction
from notewright.model.controls import Control, Program
from notewright.model.events import Event
from notewright.model.harmony import ChordSymbol
from notewright.model.key import Key
from notewright.model.meter import Meter
from notewright.model.notation import BarLine
from notewright.model.pitch import Pitch

_VOLUME = 7  # the controller
_DOTTED = shares([Fraction(3), Fraction(1)])
_SNAPPED = _DOTTED[::-1]


class Voice:
    def __init__(self, manuscript: SourceText, channel: int, bar_length: Beats) -> None:
        self.end = ZERO
        self.keys: dict[Beats, Key] = {}
        self.tempos: dict[Beats, Fraction] = {}
        self.meters: dict[Beats, Meter] = {}
        self._manuscript = manuscript
        self._channel = channel
        self._bar_length = bar_length
        self._events: list[Event] = []
        self._tonality = Tonality()
        self._keyboard = Keyboard()
        self._latest = LatestHarmony()
        self._feel = Fraction(9, 10)
        self._splits = {"[]": _DOTTED, "{}": _SNAPPED}

    def play_bar(self, bar: Group) -> None:
        length = self._bar_length if bar.elements else ZERO
        self._play_stretch(bar, length)
        self._tonality.end_bar()
        if length:
            self._events.append(BarLine(self.end))

    def play_unbarred(self, music: Group) -> None:
        self._play_stretch(music, self._bar_length * len(music.elements) / 4)

    def finish(self) -> list[Event]:
        for stroke in self._keyboard.held.values():
            message = "this hold is never released, so it lasts to the end of its voice"
            self._manuscript.warn("mascii-hold-not-released", message, stroke.at)
            stroke.length = stroke.sounds_for = self.end - stroke.start
        return [*self._events, *(stroke.note() for stroke in self._keyboard.strokes)]

    def _play_stretch(self, group: Group, length: Beats) -> None:
        self._manuscript.check(limits.LENGTH, self.end + length, group.at)
        self._play_group(group, self.end, length)
        self.end += length

    def _play_group(self, group: Group, time: Beats, length: Beats) -> None:
        count = len(group.elements)
        even = self._manuscript.bounded(length / (count or 1), group.at)
        split = self._split(group)
        uneven = count - count % len(split) if split else 0
        end = time + length
        for index, element in enumerate(group.elements):
            share = even * split[index % len(split)] if index < uneven else even
            self._play(element, Slice(time, share, share * self._feel))
            time += share
        self._play(group.tail, Slice(end, ZERO, ZERO))

    def _split(self, group: Group) -> tuple[Fraction, ...]:
        if group.bracket in ("", "("):
            return ()
        if (
            group.bracket == "~["
            and self._splits["{}"] is _SNAPPED
            and self._splits["[]"] != _DOTTED
        ):
            message = '~[ ] is still 25/75: "[]:" does not change it, but "{}:" does'
            self._manuscript.warn("mascii-reverse-split", message, group.at)
        return self._splits["[]" if group.bracket == "[" else "{}"]

    def _play(self, items: list[Item], when: Slice) -> None:
        for at, item in items:
            match item:
                case Sound():
                    self._sound(item, when, at)
                case Group():
                    self._play_group(item, when.start, when.length)
                case Octave():
                    self._tonality.move_octave(item)
                case Release():
                    self._release(list(self._keyboard.held), when, at)
                case Instruction() if meaning := interpret(item, self._manuscript, at):
                    self._obey(*meaning, when.start, at)
                    when.sounds_for = when.length * self._feel

    def _sound(self, sound: Sound, when: Slice, at: int) -> None:
        if sound.name is None:
            pitches = self._latest.pitches(self._manuscript, at)
        elif sound.harmony is None:
            pitches = [self._playable(self._tonality.pitch(sound.name), at)]
        else:
            root = self._tonality.pitch(sound.name)
            pitches = self._chord(root, sound.harmony, None if sound.hold == "*" else when, at)
        if sound.hold == "*":
            self._release([pitch.number for pitch in pitches], when, at)
            return
        self._manuscript.count_events(len(pitches), at)
        for pitch in pitches:
            self._keyboard.strike(pitch, self._channel, when, sound.hold == "!", at)
            if sound.name:
                self._latest.add(pitch, when.start)

    def _chord(self, root: Pitch, harmony: Harmony, when: Slice | None, at: int) -> list[Pitch]:
        """The chord's pitches. Its symbol is written too, if it starts at some time."""
        if harmony.doubtful:
            message = "the digit before the next note is read as this chord's figure, not an octave"
            self._manuscript.warn("mascii-figure-or-octave", message, at)
        if harmony.octave:
            if harmony.octave.number == 9 and not harmony.bass:
                message = "the 9 after the slash is an octave; a sixth and ninth is written 69"
                self._manuscript.warn("mascii-figure-or-octave", message, at)
            self._tonality.move_octave(harmony.octave)
        bass = self._tonality.pitch(harmony.bass) if harmony.bass else None
        if when:
            quality, tones = chords.quality(harmony)
            bass_name = _spellable(bass).name if bass else None
            symbol = ChordSymbol(when.start, _spellable(root).name, quality, bass_name, tones)
            self._events.append(symbol)
        return [self._playable(pitch, at) for pitch in chords.voicing(harmony, root, bass)]

    def _playable(self, pitch: Pitch, at: int) -> Pitch:
        if not 0 <= pitch.number <= 127:
            message = "this note is outside MIDI's range, and is moved into it by octaves"
            self._manuscript.warn("mascii-pitch-range", message, at)
            pitch = Pitch(pitch.number % 12 + (108 if pitch.number > 0 else 0), pitch.letter)
        return _spellable(pitch)

    def _release(self, numbers: list[int], when: Slice, at: int) -> None:
        if not self._keyboard.release(numbers, when):
            message = "this release frees nothing"
            if self._keyboard.held:
                held = " ".join(str(stroke.pitch) for stroke in self._keyboard.held.values())
                message += f" (held here: {held}); a * that frees all comes before the notes"
            self._manuscript.warn("mascii-release-frees-nothing", message, at)

    def _obey(self, name: str, value: Any, time: Beats, at: int) -> None:
        match name:
            case "tempo":
                self.tempos[time] = value
            case "time":
                self._change_meter(value, time, at)
            case "feel":
                self._feel = value / 100
            case "instrument":
                self._events.append(Program(time, int(value) - 1, self._channel))
            case "volume":
                self._events.append(Control(time, _VOLUME, int(value), self._channel))
            case "channel":
                self._channel = int(value) - 1
            case "[]" | "{}":
                self._splits[name] = value
            case "key":
                self._tonality.set_key(value)
            case "manualkey":
                self._tonality.edit_key(value)
            case "transpose":
                self._tonality.transpose(int(value))
        if name in ("key", "manualkey") or (name == "transpose" and (self.keys or value % 12)):
            if not self.keys:
                self.keys[ZERO] = Key.from_fifths(0)
            self.keys[time] = self._tonality.sounding_key

    def _change_meter(self, meter: Meter, time: Beats, at: int) -> None:
        self.meters[time] = meter
        if meter.bar_length != self._bar_length:
            message = f"the first time sets the length of every bar, so {meter} is only a signature"
            self._manuscript.warn("mascii-later-time", message, at)


def _spellable(pitch: Pitch) -> Pitch:
    """Drop a letter that would need more than a double sharp or flat."""
    return pitch if abs(pitch.name.alter) <= 2 else Pitch(pitch.number)
