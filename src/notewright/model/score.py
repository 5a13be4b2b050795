"""A piece of music."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from typing import Protocol, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from notewright.model.diagnostics import Diagnostic
from notewright.model.events import Event, KeyChange, MeterChange, Note, Tempo, by_time
from notewright.model.key import Key
from notewright.model.meter import Meter
from notewright.model.notation import Chord
from notewright.model.sequencing import Sequencing
from notewright.model.wording import counted

AnEvent = TypeVar("AnEvent", bound=Event)

_NO_NOTES = (
    "a written score holds Chords and no Notes: for its notes as they sound, "
    "use notewright.play(score).events(Note) or notewright.note_array(score)"
)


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

    def __repr__(self) -> str:
        return f"<Track{_quoted(self.name)}: {counted(len(self.events), 'event')}>"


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

    @property
    def key(self) -> Key | None:
        """The first key, if one is stated."""
        change = self._first(KeyChange)
        return change.key if change and change.key.tonic else None

    @property
    def meter(self) -> Meter | None:
        """The first meter, if one is stated."""
        change = self._first(MeterChange)
        return change.meter if change else None

    @property
    def tempo(self) -> float | None:
        """The first tempo in quarter notes a minute, if one is stated. Otherwise 120 is played."""
        tempo = self._first(Tempo)
        return services.bpm_of(tempo) if tempo else None

    @property
    def seconds(self) -> float:
        """The time to the end of the last note, with repeats played out."""
        return services.seconds_of(self)

    def texts(self, kind: str) -> list[str]:
        return [info.text for info in self.info if info.kind == kind]

    def events(self, kind: type[AnEvent]) -> Iterator[AnEvent]:
        """The events of one class, track by track."""
        self._warn_if_it_has_no(kind)
        return (e for track in self.tracks for e in track.events if isinstance(e, kind))

    def with_title(self, title: str) -> "Score":
        """A copy with this title, or with none for "". Any subtitles stay."""
        info = list(self.info)
        if titles := self.texts(InfoKind.TITLE):
            info.remove(Info(InfoKind.TITLE, titles[0]))
        return replace(self, info=(Info(InfoKind.TITLE, title), *info) if title else tuple(info))

    def with_changed(
        self, kind: type[AnEvent], change: Callable[[AnEvent], Event | Sequence[Event] | None]
    ) -> "Score":
        """A copy in which `change` gives an event, several or None for each event of one class."""
        self._warn_if_it_has_no(kind)
        tracks = []
        for track in services.checked(self).tracks:
            events: list[Event] = []
            for event in track.events:
                new = change(event) if isinstance(event, kind) else event
                if new is not None:
                    events += new if isinstance(new, Sequence) else [new]
            tracks.append(replace(track, events=tuple(events)))
        return services.checked(replace(self, tracks=tuple(tracks)))

    def _warn_if_it_has_no(self, kind: type[Event]) -> None:
        if kind is Note and self.stage == Stage.WRITTEN and any(self.events(Chord)):
            warnings.warn(_NO_NOTES, stacklevel=3)

    def _first(self, kind: type[AnEvent]) -> AnEvent | None:
        """Of a timed score's meters or tempos at one moment, the last is the one that is played."""
        events = list(self.events(kind))
        if self.stage != Stage.WRITTEN and kind is not KeyChange:
            events.reverse()
        return min(events, key=by_time, default=None)

    def __repr__(self) -> str:
        try:
            facts = [self.stage, counted(len(self.tracks), "track"), self.key, self.meter]
            return f"<Score{_quoted(self.title)}: {', '.join(str(f) for f in facts if f)}>"
        except (AttributeError, TypeError):  # a script has filled it with something else
            return "<Score with wrong values>"

    def _repr_html_(self) -> str | None:
        """What a notebook shows."""
        return services.notebook_html(self)

    def _repr_svg_(self) -> str | None:
        """What a notebook shows where there is no HTML, as in print."""
        return services.notebook_svg(self)


def _quoted(name: str) -> str:
    return f" {name[:60] + '...' * (len(name) > 60)!r}" if name else ""


class ScoreServices(Protocol):
    """What a score offers that takes playback or a format, of which the model knows nothing."""

    def checked(self, score: Score) -> Score: ...
    def bpm_of(self, tempo: Tempo) -> float | None: ...
    def seconds_of(self, score: Score) -> float: ...
    def notebook_html(self, score: Score) -> str | None: ...
    def notebook_svg(self, score: Score) -> str | None: ...


services = cast(ScoreServices, None)  # the package sets this as it is imported
