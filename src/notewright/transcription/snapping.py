"""Move notes to times that a page can show."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import lcm

from msgspec.structs import replace

from notewright.model.beats import ZERO, Beats
from notewright.model.events import Note
from notewright.transcription.grid import LITERAL, ON_TIME, Beatline, Grid, is_near

_FINEST_EXACT = 256  # steps to a quarter note


def _share_on_time(times: Sequence[float], grids: tuple[int, ...]) -> float:
    return sum(any(is_near(time, grid) for grid in grids) for time in times) / len(times)


def snap_played(notes: Sequence[Note], beats: Beatline, *, strokes: bool) -> list[Note]:
    """The notes of one player, in the same order. The ends of `strokes` mean nothing.

    A program's timing is followed closely, and a person's is read as the simplest rhythm near it.
    """
    starts = [float(note.time) for note in notes]
    ends = [float(note.time + note.sounding_length) for note in notes]
    attacks = sorted(set(starts))
    on_time = _share_on_time(starts, (8, 6))
    steady = on_time >= 0.8 or _share_on_time(starts, (16, 12, 5)) >= 0.95
    if not strokes and _is_literal(attacks, ends, steady, on_time):
        grid = Grid(beats, starts + ends, strictness=LITERAL)
        spans = [(grid.snap(a), grid.snap(b)) for a, b in zip(starts, ends, strict=True)]
        spans = [(a, b if b > a else grid.step_after(a)) for a, b in spans]
    else:
        grid = Grid(beats, starts, strictness=0.4 if steady else 1)
        spans = [_loose_span(grid, attacks, a, b) for a, b in zip(starts, ends, strict=True)]
    return [_moved(note, *span) for note, span in zip(notes, spans, strict=True)]


def _is_literal(
    attacks: Sequence[float], ends: Sequence[float], steady: bool, on_time: float
) -> bool:
    """Whether a program played the notes just as they are written, so that every gap is a rest."""
    before_gaps = [end for end in ends if abs(_closest(attacks, end) - end) > ON_TIME]
    joined = 1 - len(before_gaps) / len(ends)
    stray = sum(not is_near(end, 8 if joined >= 0.5 else 4) for end in before_gaps)
    return stray <= len(ends) / 10 and (steady or (joined >= 0.8 and on_time >= 0.5))


def _closest(times: Sequence[float], time: float) -> float:
    index = bisect_left(times, time)
    return min(times[max(index - 1, 0) : index + 1], key=lambda other: abs(other - time))


def _slack(length: float) -> float:
    """The longest gap after a note of this length that is no rest."""
    return min(max(length / 3, 0.24), 0.49)


def _loose_span(grid: Grid, attacks: list[float], start: float, end: float) -> tuple[Beats, Beats]:
    """A note that is let go a little before or after another is struck lasts until that one."""
    time = grid.snap(start)
    index = bisect_left(attacks, end)
    slack = _slack(end - start)
    before = [
        a for a in attacks[max(index - 1, 0) : index] if end - a < min(slack, (a - start) / 2)
    ]
    after = [attack for attack in attacks[index : index + 1] if attack - end < slack]
    for attack in sorted(before + after, key=lambda attack: abs(attack - end)):
        if (stop := grid.snap(attack)) > time:
            return time, stop
    # Players let go a little early.
    stop = grid.snap_end(time, end if is_near(end, 4) else end + min((end - start) / 10, 0.2))
    following = [grid.snap(attack) for attack in attacks[index : index + 1]]
    return time, min([stop, *(attack for attack in following if attack > time)])


def with_gaps_closed(notes: Sequence[Note], step: Beats) -> list[Note]:
    """A note that is let go between two steps, a little before another is struck, lasts to it."""
    attacks = sorted({note.time for note in notes})

    def closed(note: Note) -> Note:
        end = note.time + note.length
        index = bisect_left(attacks, end)
        if note.length % step and index < len(attacks):
            is_small = attacks[index] - end < _slack(float(note.length))
            return _moved(note, note.time, attacks[index]) if is_small else note
        return note

    return list(map(closed, notes))


def snap_to_step(notes: Sequence[Note], step: Beats, downbeat: Beats) -> list[Note]:
    """The notes on one grid throughout, which has a step on the downbeat."""

    def snap(time: Beats) -> Beats:
        return max(downbeat + round((time - downbeat) / step) * step, ZERO)

    starts = [snap(note.time) for note in notes]
    return [
        _moved(note, start, max(snap(note.time + note.length), start + step))
        for note, start in zip(notes, starts, strict=True)
    ]


def keep_exact(notes: Sequence[Note], beats: Beatline) -> list[Note]:
    """The notes as they are, but for beats that are divided more finely than any page can be."""
    times = {time for note in notes for time in (note.time, note.time + note.length)}
    divisions: dict[int, int] = defaultdict(lambda: 1)
    for time in times:
        index = beats.index_at(float(time))
        divisions[index] = min(lcm(divisions[index], time.denominator), _FINEST_EXACT + 1)
    stray = {t for t in times if divisions[beats.index_at(float(t))] > _FINEST_EXACT}
    grid = Grid(beats, map(float, stray), strictness=LITERAL)
    kept = []
    for note in notes:
        span = (note.time, note.time + note.length)
        start, end = (grid.snap(float(time)) if time in stray else time for time in span)
        kept.append(_moved(note, start, end if end > start else grid.step_after(start)))
    return kept


def as_strokes(notes: Sequence[Note], beats: Beatline) -> list[Note]:
    """A drum's note has no length of its own: it is written up to the next stroke or beat."""
    strokes = sorted({note.time for note in notes})
    following = dict(pairwise(strokes))
    written = []
    for note in notes:
        beat_end = beats.starts[beats.index_at(float(note.time)) + 1]
        end = min(following.get(note.time, beat_end), beat_end)
        written.append(_moved(note, note.time, end) if end > note.time else note)
    return written


def _moved(note: Note, start: Beats, end: Beats) -> Note:
    return replace(note, time=start, length=end - start, sounds_for=None)
