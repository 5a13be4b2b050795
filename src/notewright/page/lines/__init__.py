"""A page voice by voice, for a format that writes each one from its first bar to its last."""

from msgspec import Struct

from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarStyle, Syllable
from notewright.page.page import Bar, DrawnNote, Page, PageRules


class LineBar(Struct, frozen=True):
    """What one voice has in one bar. Where it has nothing, that is an unseen rest."""

    bar: Bar
    items: tuple[DrawnNote | Event, ...] = ()  # a sign comes before the note that it is on or in
    chords: tuple[tuple[ChordSymbol | None, Beats], ...] = ()  # each with a length; they fill it
    is_open: bool = False  # it is short, and the next bar, the repeat or the end makes up for that
    is_partial: bool = False  # it is too short or too long, and does not complete an open bar
    closing: BarStyle | None = None  # the line after it, unless meter or repeats give that
    opens_repeat: int = 0  # the passes in all of a repeat whose first bar this is
    closes_repeat: bool = False  # it is the last bar of that repeat, with all its endings
    place: int | None = None  # among voices that share the staff: 0, 2... stems up, 1, 3... down
    grace_wait: Beats = ZERO  # so much longer are another voice's graces after a sign at its start
    has_usual_beams: bool = True  # they are those that a common meter gives

    @property
    def notes(self) -> tuple[DrawnNote, ...]:
        return tuple(item for item in self.items if isinstance(item, DrawnNote))


class VoiceLine(Struct, frozen=True):
    """One voice through the whole page."""

    part: int  # index in the page's parts
    staff: int  # in that part's staves
    number: int  # on the staff. Voice 0 has the staff's signs.
    bars: tuple[LineBar, ...]  # one for each of the page's
    verses: tuple[tuple[Syllable | None, ...], ...] = ()  # an entry for each note that has heads
    # False if a player who takes only the repeats, and strikes all that is drawn, would go wrong.
    plays_as_drawn: bool = True


def voice_lines(
    page: Page, rules: PageRules | None = None, report: Report | None = None
) -> tuple[VoiceLine, ...]:
    """From the top. What cannot stay within one voice is left out, and `report` is told."""
    from notewright.page.lines.building import lines_of  # only now, for a quick start

    return tuple(lines_of(page, rules or PageRules(), report or Report()))
