"""Cut a line into bars of notes that can be drawn, with their tuplet brackets and beams."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from math import lcm, prod

from msgspec import Struct, field
from msgspec.structs import replace

from notewright.engraving.values import (
    is_binary,
    is_value,
    plain_value_within,
    split_length,
    tuplet_ratio,
)
from notewright.formats.musicxml.writer.bars import Bar
from notewright.formats.musicxml.writer.staves import Line
from notewright.model.beats import ZERO, Beats, Fraction
from notewright.model.marks import Mark
from notewright.model.notation import Chord, Graces, Head, Rest, Tuplet

_MOST_BEAMS = 8
_AT_THE_END = {
    Mark.SLUR_END,
    Mark.CRESCENDO_END,
    Mark.DIMINUENDO_END,
    Mark.TRILL_END,
    Mark.FERMATA,
    Mark.INVERTED_FERMATA,
    Mark.BREATH,
    Mark.CAESURA,
}


class Bracket(Struct):
    """A note's place under a tuplet's bracket."""

    tuplet: Tuplet
    unit: Beats | None  # the value that the tuplet's numbers count, if there is one
    under_beam: bool  # the beam shows which notes are meant, so the number stands alone
    unseen: bool


class Piece(Struct):
    """One chord or rest as it is drawn."""

    event: Chord | Rest
    value: Beats  # as printed: its length before tuplets
    brackets: list[Bracket] = field(default_factory=list)
    beams: list[str] = field(default_factory=list)  # "start", "continue", "stop", "left", "right"
    graces: list["Piece"] = field(default_factory=list)
    after_graces: list["Piece"] = field(default_factory=list)
    slashed: bool = False
    fills_bar: bool = False
    tied_back: tuple[int, ...] = ()  # the keys of the heads at which a tie ends


def pieces_by_bar(line: Line, bars: list[Bar], *, is_main: bool) -> dict[int, list[Piece]]:
    """The staff's main line is in every bar, and any other only where it has something to show."""
    starts = [bar.start for bar in bars]
    held: dict[int, list[Chord | Rest]] = defaultdict(list)
    graces: dict[Beats, list[Graces]] = defaultdict(list)
    for event in line.events:
        if isinstance(event, Graces):
            graces[event.time].append(event)
            continue
        index = bisect_right(starts, event.time) - 1
        while event.time + event.length > bars[index].end and index + 1 < len(bars):
            first, event = _split(event, bars[index].end - event.time)
            held[index].append(first)
            index += 1
        held[index].append(event)
    shown = range(len(bars)) if is_main else [i for i, its in held.items() if any(map(_shows, its))]
    pieces = {index: _pieces(held[index], bars[index]) for index in shown}
    if graces:
        _set_graces([piece for its in pieces.values() for piece in its], graces)
    return pieces


def _shows(event: Chord | Rest) -> bool:
    return isinstance(event, Chord) or event.visible or bool(event.marks)


def _split(event: Chord | Rest, length: Beats) -> tuple[Chord | Rest, Chord | Rest]:
    first = replace(
        event,
        length=length,
        marks=tuple(mark for mark in event.marks if mark not in _AT_THE_END),
        tuplets=tuple(replace(tuplet, last=False) for tuplet in event.tuplets),
    )
    second = replace(
        event,
        time=event.time + length,
        length=event.length - length,
        marks=tuple(mark for mark in event.marks if mark in _AT_THE_END),
        tuplets=tuple(replace(tuplet, first=False) for tuplet in event.tuplets),
    )
    if isinstance(first, Chord) and isinstance(second, Chord):
        heads = tuple(Head(head.pitch, head.tied) for head in first.heads)
        first = replace(first, heads=tuple(replace(head, tied=True) for head in first.heads))
        held = tuple(
            replace(syllable, text="", held=True) for syllable in first.lyrics if syllable.held
        )
        second = replace(second, heads=heads, lyrics=held, beamed=True)
    return first, second


def _pieces(events: list[Chord | Rest], bar: Bar) -> list[Piece]:
    events = list(_filled(events, bar)) if events else [Rest(bar.start, bar.length)]
    if len(events) == 1 and isinstance(events[0], Rest) and bar.is_full:
        return [Piece(replace(events[0], tuplets=()), bar.length, fills_bar=True)]
    pieces = []
    for event in _with_implied_tuplets(events):
        scale = _scale(event.tuplets)
        value = event.length * scale if event.tuplets else event.length
        *tied, last = [value] if is_value(value, dots=3) else _tied_values(event, value, bar)
        for value in tied:
            first, event = _split(event, value / scale)
            pieces.append(Piece(first, value))
        pieces.append(Piece(event, last))
    _beam(pieces)
    if any(piece.event.tuplets for piece in pieces):
        _bracket(pieces, 0)
    return pieces


def _tied_values(event: Chord | Rest, value: Beats, bar: Bar) -> list[Beats]:
    """The tied values that show a length, parted where the beats fall."""
    if event.tuplets or bar.meter is None:
        return split_length(value)
    beat = Beats(12, bar.meter.denominator) if bar.meter.is_compound else Beats(1)
    to_beat = ((bar.end if bar.is_upbeat else bar.start) - event.time) % beat
    if to_beat >= value or not (is_binary(to_beat) and is_binary(beat)):
        to_beat = ZERO
    left_over = (value - to_beat) % beat if is_binary(beat) else ZERO
    stretches = (to_beat, value - to_beat - left_over, left_over)
    return [each for stretch in stretches for each in split_length(stretch)]


def _filled(events: list[Chord | Rest], bar: Bar) -> Iterator[Chord | Rest]:
    time = bar.start
    for event in events:
        if event.time > time:
            yield Rest(time, event.time - time, visible=False)
        yield event
        time = event.time + event.length
    if time < bar.end:
        yield Rest(time, bar.end - time, visible=False)


def _scale(tuplets: tuple[Tuplet, ...]) -> Fraction:
    return prod(
        (Fraction(tuplet.notes, tuplet.in_time_of) for tuplet in tuplets), start=Fraction(1)
    )


def _with_implied_tuplets(events: list[Chord | Rest]) -> Iterator[Chord | Rest]:
    """A length such as a third needs a tuplet, which runs on until the beat is whole again."""
    values = [e.length * _scale(e.tuplets) if e.tuplets else e.length for e in events]
    first = 0
    while first < len(events):
        if is_binary(values[first]):
            yield events[first]
            first += 1
            continue
        stop = _end_of_run(events, values, first)
        common = lcm(*(value.denominator for value in values[first:stop]))
        for index in range(first, stop):
            tuplet = Tuplet(*tuplet_ratio(Fraction(1, common)), index == first, index == stop - 1)
            yield replace(events[index], tuplets=(*events[index].tuplets, tuplet))
        first = stop


def _end_of_run(events: list[Chord | Rest], values: list[Beats], first: int) -> int:
    total = ZERO
    for index in range(first, min(first + 32, len(events))):
        begins_another = index > first and any(tuplet.first for tuplet in events[index].tuplets)
        if begins_another or len(events[index].tuplets) != len(events[first].tuplets):
            break
        total += values[index]
        if is_binary(total):
            return index + 1
    return first + 1


def _bracket(pieces: list[Piece], depth: int) -> None:
    """Give each run of a tuplet a first and a last note, though a bar line may have cut it."""
    for run in _runs(pieces, depth):
        ratio = run[0].event.tuplets[depth]
        length = sum((piece.event.length for piece in run), ZERO)
        unit = length * _scale(run[0].event.tuplets[: depth + 1]) / ratio.notes
        beams = [piece.beams[0] if piece.beams else None for piece in run]
        under_beam = beams == ["start", *["continue"] * (len(run) - 2), "stop"]
        unseen = not any(_shows(piece.event) for piece in run)
        for piece in run:
            tuplet = replace(ratio, first=piece is run[0], last=piece is run[-1])
            piece.brackets.append(
                Bracket(tuplet, unit if is_value(unit) else None, under_beam, unseen)
            )
        _bracket(run, depth + 1)


def _runs(pieces: list[Piece], depth: int) -> Iterator[list[Piece]]:
    def ratio(piece: Piece) -> list[tuple[int, int]]:
        return [(t.notes, t.in_time_of) for t in piece.event.tuplets[depth : depth + 1]]

    for is_tuplet, alike in groupby(pieces, ratio):
        run: list[Piece] = []
        total = ZERO
        for piece in alike if is_tuplet else ():
            tuplet = piece.event.tuplets[depth]
            if run and tuplet.first:
                yield run
                run, total = [], ZERO
            run.append(piece)
            total += piece.event.length
            is_unmarked = not run[0].event.tuplets[depth].first
            if tuplet.last or (is_unmarked and len(run) > 1 and is_binary(total)):
                yield run
                run, total = [], ZERO
        if run:
            yield run


def _flags(value: Beats) -> int:
    return min(plain_value_within(value).denominator.bit_length() - 1, _MOST_BEAMS)


def _beam(pieces: list[Piece]) -> None:
    groups: list[list[Piece]] = [[]]
    for piece in pieces:
        if piece.value >= 1:
            groups.append([])
        elif isinstance(piece.event, Chord):
            if not piece.event.beamed:
                groups.append([])
            groups[-1].append(piece)
    for group in groups:
        if len(group) > 1:
            _join(group)


def _join(group: list[Piece]) -> None:
    flags = [0, *(_flags(piece.value) for piece in group), 0]
    for piece, before, own, after in zip(group, flags, flags[1:], flags[2:], strict=False):
        for level in range(1, own + 1):
            if before >= level:
                piece.beams.append("continue" if after >= level else "stop")
            elif after >= level:
                piece.beams.append("start")
            else:  # a hook points to the dotted note that it completes
                on_beat = (piece.event.time - group[0].event.time) % (2 * piece.value) == 0
                piece.beams.append("right" if after and (on_beat or not before) else "left")


def _set_graces(pieces: list[Piece], graces: dict[Beats, list[Graces]]) -> None:
    """Graces with no chord after them follow the one before."""
    starting = {piece.event.time: piece for piece in pieces}
    ending = {piece.event.time + piece.event.length: piece for piece in pieces}
    for time, groups in graces.items():
        small = []
        for group in groups:
            for chord in group.chords:
                value = (
                    chord.length
                    if is_value(chord.length)
                    else plain_value_within(chord.length or Beats(1, 2))
                )
                event = replace(chord, time=time, beamed=True, tuplets=())
                small.append(Piece(event, value, slashed=group.slashed))
        _beam(small)
        if time in starting and (isinstance(starting[time].event, Chord) or time not in ending):
            starting[time].graces = small
        elif time in ending:
            ending[time].after_graces = small
