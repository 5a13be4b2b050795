"""The `ScoreServices` that the model is given. Each loads what it needs when it is first called."""

from notewright.api.calling import checked_score
from notewright.model.diagnostics import NotewrightError, Report
from notewright.model.events import Tempo
from notewright.model.score import Score
from notewright.options import Options


def checked(score: Score) -> Score:
    return checked_score(score)


def bpm_of(tempo: Tempo) -> float | None:
    from notewright.playback.conductor import pace

    bpm = pace(tempo)
    return float(bpm) if bpm else None


def seconds_of(score: Score) -> float:
    from notewright.batch import summary

    played = summary.barely_played(checked_score(score), Options(), Report())
    return summary.seconds_of(played, Report())


def notebook_html(score: Score) -> str | None:
    from notewright.notebook import display

    try:
        return display.as_html(checked_score(score))
    except NotewrightError as error:
        return display.fault_as_html(error)


def notebook_svg(score: Score) -> str | None:
    from notewright.notebook.sheet import first_page

    try:
        return first_page(checked_score(score)).svg
    except NotewrightError:
        return None
