"""The classes of a page. All times count in quarter notes from its start."""

from enum import StrEnum

from msgspec import Struct

from notewright.model.beats import Beats, odd_part, plain_value_within
from notewright.model.events import Event
from notewright.model.key import Key
from notewright.model.marks import Marks
from notewright.model.meter import Meter
from notewright.model.notation import BarStyle, Head, Syllable, Tuplet
from notewright.model.score import Info, Joining


class PageRules(Struct, frozen=True, kw_only=True):
    """What a format can and cannot do."""

    most_voices: int | None = None  # on a staff; any more get a further staff
    most_staves: int | None = None  # in a part
    playing_order: bool = False  # it can say in which order parts are played
    signs_within_notes: bool = True  # or else a note is tied at each chord symbol and tempo
    quarter_tones: bool = False  # it has no finer microtones
    code_prefix: str = "page"  # of the warnings, as in `page-repeats`
    silent_notes: bool = True  # or else cue notes, slashes and doubling tablature are left out
    ties_between_voices: bool = True  # or else such a note is held in a voice of its own
    repeat_signs: bool = True  # or else repeats and jumps are written out as they are played
    transposing_parts: bool = True  # or else every part is written as it sounds
    counted_repeats: bool = True  # or else endings say how often a repeat is played, if not twice
    instructions: bool = True  # or else those for playback and typesetting are warned of as lost


class Beam(StrEnum):
    START = "start"
    CONTINUE = "continue"
    STOP = "stop"
    HOOK_LEFT = "left"
    HOOK_RIGHT = "right"


class TupletBracket(Tuplet, frozen=True):
    """A note's place in a tuplet, which has its first and last note in this bar."""

    unit: Beats | None = None  # the value that its numbers count, if there is one
    under_beam: bool = False  # the beam shows which notes are meant, so the number stands alone


class SpannerKind(StrEnum):
    SLUR = "slur"
    TRILL = "trill"  # the sign, and its wavy line
    GLISSANDO = "glissando"
    PORTAMENTO = "portamento"
    CRESCENDO = "crescendo"
    DIMINUENDO = "diminuendo"
    PEDAL = "pedal"
    DASHES = "dashes"  # after the words of an annotation


class Spanner(Struct, frozen=True):
    """A line that has both its ends on the page."""

    kind: SpannerKind
    start: Beats
    end: Beats  # for one that runs from note to note, the time of its last note
    number: int  # from 1 to 16: it differs from those of the lines like it that are open with it
    above: bool | None = None  # None where the notes decide
    dotted: bool = False
    leaves_voice: bool = False  # it ends in another voice, which may be on another staff


class SpannerStart(Event, frozen=True):
    spanner: Spanner


class SpannerStop(Event, frozen=True):
    spanner: Spanner


class Dynamic(Event, frozen=True):
    name: str  # "mf", "sfz"
    above: bool = False


Direction = Dynamic | SpannerStart | SpannerStop


class Tremolo(Struct, frozen=True):
    """Each of two notes that alternate is printed with twice its value."""

    strokes: int
    starts_pair: bool = False
    ends_pair: bool = False


class DrawnNote(Struct, frozen=True, gc=False):
    """One note, chord or rest as it is drawn."""

    time: Beats
    length: Beats  # the time that it takes: none for a grace note
    value: Beats  # as printed, with its dots and without its tuplets
    heads: tuple[Head, ...]  # none for a rest
    marks: Marks = ()
    lyrics: tuple[Syllable, ...] = ()
    beams: tuple[Beam, ...] = ()  # from the outermost
    stem_up: bool | None = None  # None where its place on the staff decides
    visible: bool = True
    fills_bar: bool = False  # the rest that stands for a whole bar in any meter
    tuplets: tuple[TupletBracket, ...] = ()  # from the outermost
    graces: tuple["DrawnNote", ...] = ()
    after_graces: tuple["DrawnNote", ...] = ()
    slashed: bool = False  # of a grace note
    starts: tuple[Spanner, ...] = ()  # slurs, trill lines and glissandos
    stops: tuple[Spanner, ...] = ()
    tremolo: Tremolo | None = None
    stemless: bool = False
    small: bool = False  # of cue size
    staff_shift: int = 0  # of a rest. Each head has its own.

    @property
    def dots(self) -> int:
        return odd_part(self.value.numerator).bit_length() - 1

    @property
    def undotted_value(self) -> Beats:
        return plain_value_within(self.value)


class Voice(Struct, frozen=True):
    """Notes and rests that follow each other, and fill their measure."""

    number: int  # from 0, and the same in every measure of the staff
    notes: tuple[DrawnNote, ...]


class Measure(Struct, frozen=True):
    """What one staff has in one bar."""

    voices: tuple[Voice, ...]  # voice 0, and any other that has something to show
    key: Key  # in force at its start
    signs: tuple[Event, ...] = ()  # in time order: keys, clefs, tempos, words, chord symbols, jumps
    line_marks: Marks = ()  # fermatas over its closing bar line
    directions: tuple[Direction, ...] = ()  # in time order: dynamics, hairpins, pedals and dashes
    repeats_bars: int = 0  # it is drawn as a sign that repeats so many, and holds their notes too


class Staff(Struct, frozen=True):
    measures: tuple[Measure, ...]  # one for each of the page's bars


class Part(Struct, frozen=True):
    """One player's staves, under a brace if there are several."""

    staves: tuple[Staff, ...]
    name: str = ""
    short_name: str = ""
    is_drums: bool = False  # the heads' numbers are General MIDI's drum keys
    channel: int | None = None  # from 0, if the score names one
    programs: tuple[tuple[Beats, int], ...] = ()  # General MIDI's, from 0, each after its time
    transpositions: tuple[tuple[Beats, int], ...] = ()  # semitones from written to sounding


class PartGroup(Struct, frozen=True):
    first: int  # indexes in the page's parts
    last: int
    joining: Joining
    barred_through: bool
    name: str = ""
    short_name: str = ""


class Bar(Struct, frozen=True):
    """What all staves share in one bar."""

    start: Beats
    end: Beats
    meter: Meter | None  # None is free time
    style: BarStyle  # of the line that closes it
    opening_style: BarStyle | None = None  # of a line that opens it, after any that closes the last
    shows_meter: bool = False
    number: int = 0
    is_upbeat: bool = False  # it has the number of the bar before it, or 0
    new_line: bool = False  # in the source
    starts_repeat: bool = False
    repeat_times: int | None = None  # passes in all, if a repeat sign closes it
    ending: tuple[int, ...] = ()  # the passes of the ending that starts here
    stops_ending: bool = False
    rests_for: int = 0  # bars, where a rest of several begins
    ending_text: str = ""  # what its ending prints, if not the numbers

    @property
    def length(self) -> Beats:
        return self.end - self.start

    @property
    def is_full(self) -> bool:
        return self.meter is not None and self.length == self.meter.bar_length


class Page(Struct, frozen=True):
    parts: tuple[Part, ...]
    bars: tuple[Bar, ...]
    groups: tuple[PartGroup, ...] = ()  # outer ones first
    info: tuple[Info, ...] = ()
    part_order: tuple[str, ...] = ()  # only under the rule `playing_order`
