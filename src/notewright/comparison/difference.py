"""One thing that differs."""

from msgspec import Struct


class Difference(Struct, frozen=True, kw_only=True):
    """As text it is one line. Bars are those of the first input, and None is the whole piece."""

    kind: str  # stable, for programs to match: "transposed"
    message: str
    bar: int | None = None
    last_bar: int | None = None
    beat: float | None = None  # from 1, in the meter's beat, if it is about one moment
    part: str = ""
    new_bar: int | None = None  # what the second input calls `bar`, if that is another number
    turns: tuple[int, ...] = ()  # of a repeated bar, if it does not hold for them all
    tune: int | None = None  # in a book
    title: str = ""  # of that tune

    def __str__(self) -> str:
        tune = "" if self.tune is None else f"tune {self.tune}"
        tune += f" ({self.title})" if self.title else ""
        beat = "" if self.beat is None else f"beat {self.beat:g}"
        place = ", ".join(filter(None, (tune, self._bars(), beat, self.part)))
        return " ".join(f"{place}: {self.message}".removeprefix(": ").splitlines())

    def __repr__(self) -> str:
        return f"<Difference {self}>"

    def _bars(self) -> str:
        if self.bar is None or self.last_bar is None:
            return ""
        is_one = self.last_bar == self.bar
        bars = f"bar {self.bar}" if is_one else f"bars {self.bar}-{self.last_bar}"
        asides = [f"{' and '.join(map(_ordinal, self.turns))} time"] if self.turns else []
        if self.new_bar is not None:
            asides.append(f"now {self.new_bar}" if is_one else f"now from {self.new_bar}")
        return f"{bars} ({', '.join(asides)})" if asides else bars


def _ordinal(number: int) -> str:
    endings = {} if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"
