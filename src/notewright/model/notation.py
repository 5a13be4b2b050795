"""What stands on a page: chords, rests, bar lines, repeats and clefs.

A written track is in reading order: bar by bar, and within a bar layer by layer, so its time
steps back where a further layer begins. Layer 0 has a chord or rest at every moment of the bar.
Where repeat signs meet at a bar line, the order is EndingStop, RepeatEnd, BarLine, RepeatStart,
Ending. The signs are complete: a reader supplies the starts and stops that its source implies.
"""

from enum import StrEnum

from msgspec import Struct

from notewright.model.beats import Beats
from notewright.model.events import Event, TextRun
from notewright.model.marks import Mark, Marks
from notewright.model.pitch import Pitch


class HeadShape(StrEnum):
    NORMAL = "normal"
    X = "x"
    CIRCLED_X = "circled x"
    PLUS = "plus"
    DIAMOND = "diamond"  # a harmonic
    TRIANGLE = "triangle"
    INVERTED_TRIANGLE = "inverted triangle"
    SQUARE = "square"
    SLASH = "slash"  # as in a chord chart
    SLASHED = "slashed"  # a normal head, struck through
    NONE = "none"
    BACK_SLASHED = "back slashed"
    CIRCLED = "circled"
    CIRCLED_DOT = "circled dot"
    CLUSTER = "cluster"
    ARROW_UP = "arrow up"
    ARROW_DOWN = "arrow down"
    LEFT_TRIANGLE = "left triangle"
    RECTANGLE = "rectangle"
    DO = "do"  # the shape notes of hymn books
    RE = "re"
    MI = "mi"
    FA = "fa"
    FA_UP = "fa up"
    SO = "so"
    LA = "la"
    TI = "ti"


class Head(Struct, frozen=True, gc=False):
    """A note head. Under an octave clef or an octave line its pitch is the one that sounds."""

    pitch: Pitch
    tied: bool = False  # to the same pitch in the layer's next chord
    shows_accidental: bool = False  # the source prints one here, needed or not
    length: Beats | None = None  # where it is not the chord's
    marks: Marks = ()
    # It is not struck again. A score says so only where the tie is not from the chord just before.
    ends_tie: bool = False
    shape: HeadShape = HeadShape.NORMAL
    bracketed_accidental: bool = False
    visible: bool = True
    silent: bool = False  # a cue note, or a slash that only shows the beat
    staff_shift: int = 0  # it is drawn this many staves below its track's, within its instrument
    cautionary_accidental: bool = False  # it is only a reminder
    editorial_accidental: bool = False
    bracketed: bool = False  # the head itself, as for a ghost note
    filled: bool | None = None  # where that does not follow from its value
    velocity: float | None = None  # its own, on MIDI's scale, whatever the dynamics say
    # It is tied to a head in another layer or staff, or past other chords, and sounds this much
    # longer. That head and those tied after it have `ends_tie`.
    held_for: Beats | None = None
    place: Pitch | None = None  # where a drum or a slash is drawn
    string: int = 0  # that it is played on, from 1 for the highest
    open_key: int | None = None  # that of the open string, if a fret is shown
    neighbours: tuple[int, ...] = ()  # semitones to those notes of an ornament that have a sign
    # On a page: the key and the bar so far already give the accidental that it shows.
    spare_accidental: bool = False

    @property
    def fret(self) -> int | None:
        return None if self.open_key is None else self.pitch.number - self.open_key


class Tuplet(Struct, frozen=True):
    """A chord's or rest's place among `notes` notes in the time of `in_time_of`."""

    notes: int
    in_time_of: int
    first: bool = False
    last: bool = False
    visible: bool = True


class Link(Struct, frozen=True):
    """An end of a slur or glissando that leaves its layer, or that overlaps another one."""

    marks: tuple[Mark, ...]  # as a chord would have them: a start and its side, or an end
    number: int  # the same at both ends, and on no other link of the score


class Syllable(Struct, frozen=True):
    text: str
    verse: int = 0
    hyphen: bool = False  # the word goes on
    held: bool = False  # no text: the syllable before is still being sung


class Chord(Event, frozen=True):
    """One or more note heads on a stem."""

    length: Beats  # the time that it takes, with tuplets and broken rhythm applied
    heads: tuple[Head, ...]
    beamed: bool = False  # to the chord before, if both are short enough to have beams
    marks: Marks = ()
    tuplets: tuple[Tuplet, ...] = ()  # outermost first
    layer: int = 0
    broken: int = 0  # dots that it takes from the next chord; below 0, that it gives
    lyrics: tuple[Syllable, ...] = ()
    stemless: bool = False
    small: bool = False  # of cue size
    stem_up: bool | None = None  # where the score decides, and not the page
    links: tuple[Link, ...] = ()


class Rest(Event, frozen=True):
    length: Beats
    visible: bool = True
    bars: int = 0  # how many whole bars it stands for, with no bar lines between them
    marks: Marks = ()
    tuplets: tuple[Tuplet, ...] = ()
    layer: int = 0
    broken: int = 0
    lyrics: tuple[Syllable, ...] = ()  # spoken words
    small: bool = False
    staff_shift: int = 0
    links: tuple[Link, ...] = ()


class Graces(Event, frozen=True):
    """Small notes before the layer's next chord. They have printed lengths, but take no time."""

    chords: tuple[Chord, ...]
    slashed: bool = False
    layer: int = 0
    in_tuplet: bool = False  # written inside the chord's tuplet, and so played quicker with it
    after: bool = False  # they belong to the chord before, and are played at its end


class Spacer(Event, frozen=True):
    """Room on the page that takes no time. Its marks stand at its time, even within a note."""

    marks: Marks = ()
    implied: bool = False  # played but not printed, as are the dynamics of the other hand


class BarRepeat(Event, frozen=True):
    """From here, bars are drawn as a sign that repeats so many. They hold their notes as well."""

    bars: int  # 0 ends it


class BarStyle(StrEnum):
    SINGLE = "single"
    DOUBLE = "double"
    FINAL = "thin-thick"
    OPENING = "thick-thin"
    DOTTED = "dotted"
    INVISIBLE = "invisible"


class BarLine(Event, frozen=True):
    style: BarStyle = BarStyle.SINGLE
    marks: Marks = ()


class RepeatStart(Event, frozen=True):
    implied: bool = False  # not printed in the source


class RepeatEnd(Event, frozen=True):
    times: int = 2  # passes in all; where there are endings, their numbers decide


class Ending(Event, frozen=True):
    """The start of a first or second ending, or any other."""

    passes: tuple[int, ...]  # from 1
    text: str = ""  # what is printed, if not the numbers


class EndingStop(Event, frozen=True):
    """Where the bracket of an ending stops."""


class PartLabel(Event, frozen=True):
    """A section's name, as in `Score.part_order`, or a rehearsal mark."""

    label: str


class LineBreak(Event, frozen=True):
    """Where the source begins a new staff line."""


class Placement(StrEnum):
    ABOVE = "above"
    BELOW = "below"
    LEFT = "left"
    RIGHT = "right"
    FREE = "free"


class Annotation(Event, frozen=True):
    """Words printed by the next note."""

    text: str
    placement: Placement = Placement.ABOVE
    offset: tuple[float, float] | None = None  # of free words from their note: points right and up
    dashed_for: Beats | None = None  # dashes follow the words, as in "cresc. - - -"
    jump: Mark | None = None  # the words are how this jump, at the end of their bar, is printed
    runs: tuple[TextRun, ...] = ()  # the text again, where the source gives it a style


class ClefSign(StrEnum):
    G = "G"
    F = "F"
    C = "C"
    PERCUSSION = "percussion"  # the heads' numbers are General MIDI's drum keys
    NONE = "none"


class Clef(Event, frozen=True):
    sign: ClefSign = ClefSign.G
    line: int = 2  # from the bottom
    octave: int = 0  # -1 for a small 8 below
    staff_lines: int = 5
    # The open strings of tablature, from the highest. The rest is then for formats that have none.
    strings: tuple[Pitch, ...] = ()


class OctaveLine(Event, frozen=True):
    """From here, notes are drawn this many octaves below their sound. 1 is 8va, and 0 ends it."""

    octaves: int


class Jump(Event, frozen=True):
    """A D.C., segno, Fine or the like, where it takes effect. A score has these among its marks."""

    mark: Mark
    visible: bool = True  # it is not where an annotation says it in other words


class Transposition(Event, frozen=True):
    """The voice is a transposing instrument, and sounds this far from what is written."""

    semitones: int


class Remark(Event, frozen=True):
    """A heading, note or verse that stands among the music. Its kinds are those of `Info`."""

    kind: str
    text: str


class Typesetting(Event, frozen=True):
    """A wish for the page's layout, such as `pagewidth` `21cm`. It is kept, not obeyed."""

    name: str
    value: str = ""


REPEAT_SIGNS = (RepeatStart, RepeatEnd, Ending, EndingStop)
