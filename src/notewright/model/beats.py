"""Exact musical time, counted in quarter notes."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

# quicktions is the standard library's Fraction compiled: equal to it, and eight times as fast.
# Never give it a string: up to 1.24, parsing one of a single character overwrites Python's b"\0".
if TYPE_CHECKING:
    from fractions import Fraction
else:
    from quicktions import Fraction

__all__ = ["WHOLE_NOTE", "ZERO", "Beats", "Fraction", "minus", "plus"]

Beats = Fraction

ZERO = Beats(0)
WHOLE_NOTE = Beats(4)

# For loops over every note. A tunebook asks for the same few thousand sums again and again, and
# looking one up takes a quarter of the time that working it out does.
plus: Callable[[Beats, Beats], Beats] = lru_cache(maxsize=2**16)(operator.add)
minus: Callable[[Beats, Beats], Beats] = lru_cache(maxsize=2**16)(operator.sub)
