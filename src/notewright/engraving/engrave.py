"""Engrave a score."""

from notewright.model.diagnostics import Report
from notewright.model.score import Score, Stage


def engrave(score: Score, grid: int | None, report: Report) -> Score:
    """A written score. One that is written already stays as it is."""
    if score.stage is not Stage.WRITTEN:
        raise report.failure("engraving", "timed notes cannot be engraved yet")
    return score
