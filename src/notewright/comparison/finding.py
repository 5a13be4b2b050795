"""A difference while it may still be merged with others, and the words that all of them use."""

from msgspec import Struct

from notewright.pipeline.played_bars import PlayedBar, PlayedBars


class Finding(Struct, frozen=True):
    kind: str
    message: str
    time: float = -1  # where it starts, in the old piece
    bars: tuple[int, int] | None = None  # the first and the last
    beat: float | None = None
    parts: tuple[int, ...] = ()
    turns: frozenset[int] = frozenset()
    notes: int = 0  # how many, if it is about every note that its part has in those bars
    semitones: int = 0  # of a transposition


def at_moment(kind: str, message: str, time: float, bars: PlayedBars, *parts: int) -> Finding:
    bar = bars.at(time)
    numbers, turns = (bar.number, bar.number), frozenset([bar.turn])
    return Finding(kind, message, time, numbers, bar.beat_at(time), parts, turns)


def in_beats(length: float, bar: PlayedBar) -> str:
    beats = abs(length) / float(bar.meter.beat)
    number = f"{round(beats, 3) or float(f'{beats:.1g}'):g}"
    return f"{number} beat{'' if number == '1' else 's'}"


def listed(words: list[str], most: int = 3) -> str:
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
