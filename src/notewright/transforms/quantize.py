"""Snap notes to a grid."""

from collections.abc import Container

from notewright.model.beats import WHOLE_NOTE, ZERO, Beats, nearest
from notewright.model.score import Score
from notewright.transforms.rebuilding import with_notes_moved


def quantize(
    score: Score, grid: int, downbeat: Beats = ZERO, channels: Container[int] | None = None
) -> Score:
    """Start each note on the nearest 1/`grid` of a whole note, counting from `downbeat`."""
    step = WHOLE_NOTE / grid
    origin = downbeat % step

    def snapped(time: Beats) -> Beats:
        return max(ZERO, origin + nearest((time - origin) / step) * step)

    return with_notes_moved(score, lambda note: snapped(note.time), channels)
