"""Play a score."""

from notewright.model.diagnostics import Report
from notewright.model.score import Score, Stage
from notewright.playback.options import Playback


def play(score: Score, choices: Playback, report: Report) -> Score:
    """A score of sounding notes. One that has them already keeps them."""
    if score.stage is Stage.WRITTEN:
        raise report.failure("playback", "written scores cannot be played yet")
    return score
