"""A piece of music."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import TypeVar

from msgspec import Struct

from notewright.model.diagnostics import Diagnostic
from notewright.model.events import Event
from notewright.model.sequencing import Sequencing

AnEvent = TypeVar("AnEvent", bound=Event)


class Stage(StrEnum):
    """How near a score is to the page. Playback and transcription lead from one to another."""

    WRITTEN = "written"  # chords, rests, bar lines and repeats: ABC, MusicXML
    EXACT = "exact"  # notes at the times and lengths that a page would show: mascii, Mish
    PLAYED = "played"  # notes as performed: MIDI, MTXT


class Layout(StrEnum):
    """Who chooses the note values, tuplets and beams of a written score."""

    FREE = "free"  # the page does, by the meter
    PRINTED = "printed"  # the score does, wherever its own can be drawn
    TYPED = "typed"  # likewise, and ABC keeps its author's lines, lengths and broken rhythms


class InfoKind(StrEnum):
    TITLE = "title"  # any after the first are subtitles
    COMPOSER = "composer"
    LYRICIST = "lyricist"
    ARRANGER = "arranger"
    COPYRIGHT = "copyright"
    ORIGIN = "origin"
    AREA = "area"
    RHYTHM = "rhythm"  # the kind of dance
    BOOK = "book"
    SOURCE = "source"
    DISCOGRAPHY = "discography"
    URL = "url"
    GROUP = "group"
    HISTORY = "history"
    NOTES = "notes"
    TRANSCRIPTION = "transcription"
    PARTS = "parts"  # words on the playing order that are no plain list of parts
    WORDS = "words"  # a line of the verses that are printed below the music


class Info(Struct, frozen=True):
    """A fact about the whole piece."""

    kind: str  # an InfoKind, or a name of the source's own
    text: str


class Track(Struct, frozen=True):
    """A voice on the page, or a track in a sequencer.

    A written track has its own key, meter, bar lines and repeats, in the order that `notation`
    describes. Any other is in time order, and its key and meter hold for the whole piece.
    """

    events: tuple[Event, ...]
    name: str = ""
    short_name: str = ""
    id: str = ""  # what staff groups call it
    stems_up: bool | None = None


class Joining(StrEnum):
    BRACE = "brace"  # staves of one instrument
    BRACKET = "bracket"
    ONE_STAFF = "one staff"
    NONE = "none"


class StaffGroup(Struct, frozen=True):
    joining: Joining
    members: tuple["str | StaffGroup", ...]  # track ids and inner groups, from the top
    barred_through: bool = False
    name: str = ""
    short_name: str = ""


class Score(Struct, frozen=True):
    tracks: tuple[Track, ...]
    stage: Stage = Stage.PLAYED
    info: tuple[Info, ...] = ()
    number: int = 1  # in its book
    part_order: tuple[str, ...] = ()  # labels, as they are played
    staves: StaffGroup | None = None
    settings: tuple[Event, ...] = ()  # a page's typesetting and playing instructions for all voices
    sequencing: Sequencing | None = None
    diagnostics: tuple[Diagnostic, ...] = ()  # from reading it
    layout: Layout = Layout.PRINTED

    @property
    def title(self) -> str:
        return next(iter(self.texts(InfoKind.TITLE)), "")

    def texts(self, kind: str) -> list[str]:
        return [info.text for info in self.info if info.kind == kind]

    def events(self, kind: type[AnEvent]) -> Iterator[AnEvent]:
        """The events of one class, track by track."""
        return (e for track in self.tracks for e in track.events if isinstance(e, kind))

    def _repr_svg_(self) -> str | None:
        """What a notebook shows."""
        return sheet_renderer(self) if sheet_renderer else None


# The package sets this, as the model knows no format.
sheet_renderer: Callable[[Score], str | None] | None = None
