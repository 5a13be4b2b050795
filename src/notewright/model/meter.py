"""Time signatures."""

from enum import StrEnum

from msgspec import Struct

from notewright.model.beats import Beats


class MeterSign(StrEnum):
    COMMON = "common"
    CUT = "cut"


class Meter(Struct, frozen=True):
    numerator: int
    denominator: int
    groups: tuple[int, ...] = ()  # (2, 3) for 2+3/8
    sign: MeterSign | None = None

    @property
    def bar_length(self) -> Beats:
        return Beats(4 * self.numerator, self.denominator)

    @property
    def is_compound(self) -> bool:
        """Whether the beat is dotted, as in 6/8."""
        return self.numerator % 3 == 0 and self.numerator > 3

    @property
    def beat(self) -> Beats:
        """What a metronome counts: a dotted quarter in 6/8, and an eighth in 7/8 or 2+2+2+3/8."""
        is_dotted = self.is_compound and set(self.groups) <= {3}
        return Beats(12 if is_dotted else 4, self.denominator)

    def __str__(self) -> str:
        return f"{'+'.join(map(str, self.groups or [self.numerator]))}/{self.denominator}"


COMMON_TIME = Meter(4, 4)
