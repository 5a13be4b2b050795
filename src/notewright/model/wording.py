"""Turns of phrase that many messages share."""

_LONGEST_SHOWN = 30  # characters


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shown(words: str) -> str:
    """The source's own words, as a message quotes them."""
    return repr(words if len(words) <= _LONGEST_SHOWN else words[:_LONGEST_SHOWN] + "...")
