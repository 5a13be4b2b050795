"""What has been found in a part so far. It stays open to change until the part is read."""

from msgspec import Struct, field

from notewright.model.beats import ZERO, Beats
from notewright.model.events import Event
from notewright.model.marks import Mark, OtherMark
from notewright.model.notation import BarStyle, Chord, Rest, Syllable

EVERY_STAFF = 0


class ParsedNote(Struct):
    """A chord or a rest, timed from the start of its bar."""

    event: Chord | Rest
    staff: int
    voice: str
    marks: list[Mark | OtherMark]
    lyrics: list[Syllable] = field(default_factory=list)
    tied_back: list[int] = field(default_factory=list)  # the keys at which a tie ends
    is_grace: bool = False
    slashed: bool = False
    fills_bar: bool = False  # a rest that is as long as the bar turns out to be


class ParsedSign(Struct, frozen=True):
    """A mark that MusicXML sets at a time, and that we set by a note."""

    time: Beats
    staff: int
    mark: Mark | OtherMark


class ParsedBar(Struct):
    entries: list[ParsedNote] = field(default_factory=list)
    events: list[tuple[int, Event]] = field(default_factory=list)  # each with its staff
    signs: list[ParsedSign] = field(default_factory=list)
    length: Beats = ZERO  # of what it holds
    spaced_to: Beats = ZERO  # by empty space, which may go further
    meter_length: Beats | None = None
    new_line: bool = False
    opening_style: BarStyle | None = None
    style: BarStyle = BarStyle.SINGLE
    closing_marks: list[Mark] = field(default_factory=list)
    starts_repeat: bool = False
    repeat_times: int | None = None
    ending: tuple[int, ...] = ()
    stops_ending: bool = False

    @property
    def reach(self) -> Beats:
        return max(self.length, self.spaced_to)


class ParsedPart(Struct):
    id: str
    name: str = ""
    short_name: str = ""
    channel: int | None = None
    program: int | None = None
    drums: dict[str, int] = field(default_factory=dict)  # General MIDI's keys, by instrument id
    drum_clefs: set[int] = field(default_factory=set)  # the staves that have one just now
    drum_staves: set[int] = field(default_factory=set)  # those whose first note is a drum's
    staves: int = 1
    bars: list[ParsedBar] = field(default_factory=list)
    skipped: set[str] = field(default_factory=set)  # names of what our model has no place for
