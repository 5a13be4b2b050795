"""Play a score aloud."""

from typing import TYPE_CHECKING, Any

from notewright.api.calling import attempt, checked_score
from notewright.api.keywords import shows_options
from notewright.errors import wrong_call
from notewright.model.diagnostics import Report
from notewright.model.score import Score
from notewright.pipeline import stages
from notewright.pipeline.options import LISTENING, options_of

if TYPE_CHECKING:
    import mido


@shows_options(*LISTENING)
def listen(
    score: Score, port: "str | mido.ports.BaseOutput | None" = None, **keywords: Any
) -> None:
    """Play through the speakers, or to a MIDI port, and return when the piece is over.

    `port` is part of a port's name, or an open port of mido's. Ctrl-C leaves no note hanging.
    """
    from notewright.live.output import open_output

    score = checked_score(score)
    options = options_of(keywords, *LISTENING)
    if not (port is None or isinstance(port, str) or hasattr(port, "send")):
        raise wrong_call(f"port is a name or an open port, not {port!r:.40}")

    def play(report: Report) -> None:
        played = stages.as_played(score, options, report)
        with open_output(port, options, report) as output:
            output.play(played, report, lambda seconds, length: None)

    attempt(play)
