"""How much of its length a note sounds for."""

from notewright.formats.shorthand.voices import Strike
from notewright.model.beats import Beats

_SHORT = Beats(2, 5)  # a quarter of this is the gap that Mish leaves after any note


def is_staccato(strike: Strike) -> bool:
    return 5 * strike.sounds_for <= 3 * strike.length


def is_noticeable(strike: Strike, sounds_for: Beats) -> bool:
    """Whether this would be another articulation. A gap that is a little wider is not."""
    return 4 * abs(sounds_for - strike.sounds_for) > max(strike.length, _SHORT)
