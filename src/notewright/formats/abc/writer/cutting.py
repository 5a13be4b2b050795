"""Cut notes into tied ones, where a sign must stand within them."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from notewright.formats.abc.writer.rhythm import Timed
from notewright.model.beats import Beats
from notewright.model.events import Event, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.marks import Mark
from notewright.model.notation import Graces, Rest

_AT_THE_END = (Mark.SLUR_END, Mark.FERMATA, Mark.INVERTED_FERMATA, Mark.BREATH)


def with_notes_cut_at_signs(events: Iterable[Event]) -> Iterator[Event]:
    """A chord symbol or a tempo stands before a note, so the note that it falls in is tied."""
    held: Timed | None = None  # of the first layer, or what is left of it
    signs: list[Event] = []  # that follow it
    for event in events:
        if held and not isinstance(event, Timed | Graces) and event.time < held.time + held.length:
            signs.append(event)
            continue
        if held:
            yield from _cut(held, signs)
        held, signs = None, []
        if isinstance(event, Timed) and not (event.layer or event.tuplets):
            held = event
        else:
            yield event
    if held:
        yield from _cut(held, signs)


def _cut(item: Timed, signs: list[Event]) -> Iterator[Event]:
    done = 0
    for index, sign in enumerate(signs):
        if isinstance(sign, ChordSymbol | Tempo) and sign.time > item.time:
            first, item = _halves(item, sign.time)
            yield first
            yield from signs[done:index]
            done = index
        if sign.time == item.time:
            yield from signs[done : index + 1]
            done = index + 1
    yield item
    yield from signs[done:]


def _halves(item: Timed, time: Beats) -> tuple[Timed, Timed]:
    closing = tuple(mark for mark in item.marks if mark in _AT_THE_END)
    opening = tuple(mark for mark in item.marks if mark not in _AT_THE_END)
    first = replace(item, length=time - item.time, marks=opening)
    second = replace(item, time=time, length=item.length - first.length, marks=closing)
    if isinstance(item, Rest):
        return replace(first, bars=0), replace(second, bars=0)
    tied = tuple(replace(head, tied=True) for head in item.heads)
    plain = tuple(replace(head, shows_accidental=False, marks=()) for head in item.heads)
    return replace(first, heads=tied), replace(second, heads=plain, beamed=False, lyrics=())
