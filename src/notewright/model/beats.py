"""Exact musical time, counted in quarter notes."""

from typing import TYPE_CHECKING

# quicktions is the standard library's Fraction compiled: equal to it, and eight times as fast.
# Never give it a string: up to 1.24, parsing one of a single character overwrites Python's b"\0".
if TYPE_CHECKING:
    from fractions import Fraction
else:
    from quicktions import Fraction

__all__ = ["WHOLE_NOTE", "ZERO", "Beats", "Fraction"]

Beats = Fraction

ZERO = Beats(0)
WHOLE_NOTE = Beats(4)
