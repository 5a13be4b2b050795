"""Sound a voice's chords: ties, graces, ornaments and articulation."""

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats, later_by, shared, since
from notewright.model.diagnostics import Report
from notewright.model.events import Event, Note
from notewright.model.marks import Mark
from notewright.model.notation import Chord, Graces, Head, Rest
from notewright.model.pitch import Pitch
from notewright.model.playing import Amount
from notewright.options import Options
from notewright.playback import ornaments
from notewright.playback.loudness import Loudness
from notewright.playback.options import ORNAMENTS, PLAIN
from notewright.playback.voice_state import VoiceState

_DETACHED = {Mark.STACCATO, Mark.WEDGE, Mark.BREATH}
_ARPEGGIO = Beats(1, 16)  # from each note to the next


class LayerPlayback:
    """What runs from one chord to the next in one layer."""

    __slots__ = ("graces", "slurs", "ties", "trills", "trills_on")

    def __init__(self) -> None:
        self.ties: dict[int, int] = {}  # index of the open note, by written pitch
        self.graces: list[Graces] = []
        self.slurs = 0
        self.trills = False  # under a wavy line
        self.trills_on = False  # through a tie


class Melody:
    def __init__(
        self, state: VoiceState, loudness: Loudness, options: Options, report: Report
    ) -> None:
        self.state = state
        self.loudness = loudness
        self.plain = options[PLAIN]
        self.ornaments = options[ORNAMENTS] and not options[PLAIN]
        self.report = report
        self.events: list[Event] = []
        self.places = since[ZERO]  # in the bar that is being played
        self.in_order = True  # of time, as far as one layer goes
        self.lines = {0: LayerPlayback()}

    def line(self, layer: int) -> LayerPlayback:
        return self.lines.get(layer) or self.lines.setdefault(layer, LayerPlayback())

    @property
    def is_simple(self) -> bool:
        """Whether a single unmarked note of the first layer is simply played as it stands."""
        line = self.lines[0]
        return not (line.ties or line.graces or line.trills) and self.state.is_as_written

    def add_graces(self, graces: Graces) -> None:
        if self.ornaments:
            self.line(graces.layer).graces.append(graces)

    def rest(self, rest: Rest, time: Beats, length: Beats) -> None:
        line = self.line(rest.layer)
        self.loudness.follow(rest.marks)
        self._follow_slurs(line, rest)
        self._graces(line, rest, time, length)
        line.ties = {}

    def chord(self, chord: Chord, time: Beats, length: Beats) -> None:
        """`length` is the chord's, with any fermata."""
        line = self.line(chord.layer)
        stress = self.loudness.follow(chord.marks)
        self._follow_slurs(line, chord)
        whole = length
        if line.graces:
            stolen = self._graces(line, chord, time, length)
            time, length = later_by[stolen][time], length - stolen
        ornament = self._ornament(line, chord) if self.ornaments else None
        ties, line.ties = line.ties, {}
        attack, top = ZERO, chord.heads[0]
        if len(chord.heads) > 1:
            attack, top = self._attack(chord, length), max(chord.heads, key=_height)
        if len(chord.heads) > 1 or top.length:
            self.in_order = False
        velocity = self._velocity(time, stress)
        for head in chord.heads:
            own = length + head.length - chord.length if head.length else length
            if ornament and head is top:
                figure = self._figure(ornament, chord, own)
                index = self._play_figure(figure, head, time, stress, ties)
            else:
                tied = ties.pop(head.pitch.number, None)
                index = self._sound(head.pitch, time, own, velocity, tied)
            if head.tied:
                line.ties[head.pitch.number] = index
            elif not self.plain:
                self._articulate(index, chord, whole, line)
            if attack:
                time, length = time + attack, length - attack
        line.trills_on = bool(line.ties) and ornament is Mark.TRILL

    def _velocity(self, time: Beats, stress: int = 0) -> int:
        return min(self.loudness.velocities[self.places[time]] + stress, 127)

    def _sound(
        self, pitch: Pitch, time: Beats, length: Beats, velocity: int, tied: int | None
    ) -> int:
        """Add a note, or lengthen the one that is tied to it. The result is its index."""
        events, sounding = self.events, self.state.sounding(pitch)
        if tied is not None:
            held = events[tied]
            assert isinstance(held, Note)
            if held.pitch.number == sounding.number and held.time < time:
                events[tied] = replace(held, length=time + length - held.time)
                return tied
        events.append(Note(time, length, sounding, velocity, self.state.channel))
        return len(events) - 1

    def _articulate(self, index: int, chord: Chord, length: Beats, line: LayerPlayback) -> None:
        if not _DETACHED.isdisjoint(chord.marks):
            gap = length / 2
        elif self.state.trims and not line.slurs and Mark.TENUTO not in chord.marks:
            gap = self.state.amounts[Amount.TRIM] * self.state.unit
        else:
            return
        note = self.events[index]
        assert isinstance(note, Note)
        sounds_for = note.length - gap if gap < note.length else note.length / 2
        self.events[index] = replace(note, sounds_for=sounds_for)

    def _follow_slurs(self, line: LayerPlayback, event: Chord | Rest) -> None:
        if marks := event.marks:
            begun = marks.count(Mark.SLUR_START) + marks.count(Mark.DOTTED_SLUR_START)
            line.slurs = max(line.slurs - marks.count(Mark.SLUR_END), 0) + begun

    def _attack(self, chord: Chord, length: Beats) -> Beats:
        if self.plain:
            return ZERO
        attack = self.state.amounts[Amount.CHORD_ATTACK]
        if self.ornaments and Mark.ARPEGGIO in chord.marks:
            attack = max(3 * attack, _ARPEGGIO)
        return min(
            attack, min(length, *(h.length or length for h in chord.heads)) / len(chord.heads)
        )

    def _graces(self, line: LayerPlayback, main: Chord | Rest, time: Beats, length: Beats) -> Beats:
        """Play the waiting graces in the main note's time. The result is how much they take."""
        groups, line.graces = line.graces, []
        graces = [grace for group in groups for grace in group.chords]
        written = sum((grace.length for grace in graces), ZERO)
        if not written:
            return ZERO
        amounts = self.state.amounts
        scale = amounts[Amount.GRACE_SHARE] * length / written or 1 / amounts[Amount.GRACE_DIVIDER]
        if groups[0].in_tuplet and not amounts[Amount.GRACE_SHARE]:
            for tuplet in main.tuplets:
                scale = scale * tuplet.in_time_of / tuplet.notes
        if written * scale >= length:
            message = "grace notes that would take all of their note's time are not played"
            self.report.warn_once("playback-graces", message)
            return ZERO
        line.ties = {}
        for grace in graces:
            share = shared[grace.length * scale]
            for head in grace.heads:
                self._sound(head.pitch, time, share, self._velocity(time), None)
            time = later_by[share][time]
        return shared[written * scale]

    def _ornament(self, line: LayerPlayback, chord: Chord) -> Mark | None:
        marks = chord.marks
        if line.trills or (marks and Mark.TRILL_START in marks):
            line.trills = Mark.TRILL_END not in marks
            return Mark.TRILL
        if line.trills_on:
            return Mark.TRILL
        for mark in marks:
            if mark in ornaments.ORNAMENTS and isinstance(mark, Mark):
                return mark
        return None

    def _figure(self, mark: Mark, chord: Chord, length: Beats) -> ornaments.Figure:
        unit = self.state.unit
        if mark is Mark.ROLL:
            return ornaments.roll(length, unit, chord.length == 3 * unit and not chord.broken)
        if mark is Mark.TRILL:
            count = ornaments.trill_count(length, self.state.bpm)
            limits.EVENTS.check(len(self.events) + count, self.report)
            return ornaments.trill(length, count)
        return ornaments.turn_or_mordent(mark, length)

    def _play_figure(
        self, figure: ornaments.Figure, head: Head, time: Beats, stress: int, ties: dict[int, int]
    ) -> int:
        tied = ties.pop(head.pitch.number, None)
        for steps, length in figure:
            pitch = ornaments.neighbour(head.pitch, steps, self.state.key)
            velocity = self._velocity(time, stress)
            index = self._sound(pitch, time, length, velocity, None if steps else tied)
            time, tied = later_by[length][time], None
        return index


def _height(head: Head) -> int:
    return head.pitch.number
