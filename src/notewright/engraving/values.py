"""Note values: the lengths that one note head can show."""

from notewright.model.beats import Beats, Fraction

BREVE = Beats(8)
_DOTS = {1: 0, 3: 1, 7: 2, 15: 3}  # by the odd factor of the length


def odd_part(number: int) -> int:
    return number // (number & -number)


def is_binary(length: Beats) -> bool:
    """Whether halving alone reaches this length, so that it needs no tuplet."""
    return odd_part(length.denominator) == 1


def is_value(length: Beats, *, dots: int = 2) -> bool:
    """Whether one note, with at most so many dots, has this length."""
    if not 0 < length < 2 * BREVE or not is_binary(length):
        return False
    return _DOTS.get(odd_part(length.numerator), dots + 1) <= dots


def plain_value_within(length: Beats) -> Beats:
    """The longest undotted value, or power of two, that is no longer than this."""
    value = Fraction(2) ** (length.numerator.bit_length() - length.denominator.bit_length())
    return value if value <= length else value / 2


def tuplet_ratio(length: Beats) -> tuple[int, int]:
    """The simplest tuplet in which values can show this length: (3, 2), or (1, 1) for none."""
    notes = odd_part(length.denominator)
    return notes, 1 << (notes.bit_length() - 1)


def split_length(length: Beats, *, dots: int = 2) -> list[Beats]:
    """The lengths of the tied notes that show a length, longest first: 5/2 is 2 and 1/2.

    They add up to the length. If that needs a tuplet, each is a value under `tuplet_ratio`.
    """
    scale = Fraction(*tuplet_ratio(length))
    left = length * scale
    values = []
    while left > 0:
        value = left if is_value(left, dots=dots) else min(plain_value_within(left), BREVE)
        if dots and value < left and value * 3 / 2 <= left < 2 * BREVE:
            value = value * 3 / 2
        values.append(value / scale)
        left -= value
    return values
