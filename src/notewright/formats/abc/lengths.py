"""The lengths that ABC implies."""

from functools import cache

from notewright.model.beats import Beats, Fraction

EIGHTH = Beats(1, 2)  # the usual unit note length


@cache
def broken_shares(dots: int) -> tuple[Fraction, Fraction]:
    """What a broken rhythm multiplies its two notes by."""
    short = Fraction(1, 2 ** abs(dots))
    return (2 - short, short) if dots > 0 else (short, 2 - short)
