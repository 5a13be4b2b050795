"""How losses and failures reach the caller of a public function."""

import warnings
from collections.abc import Callable
from typing import TypeVar

from notewright.errors import NotewrightWarning, diagnose, wrong_call
from notewright.model.diagnostics import Diagnostic, NotewrightError, Report, WriteError
from notewright.model.score import Score

Made = TypeVar("Made")


def attempt(score: Score, make: Callable[[Report], Made]) -> tuple[Made, tuple[Diagnostic, ...]]:
    """Make something of a score, and warn the public function's caller of each loss."""
    if not isinstance(score, Score):
        raise wrong_call(f"expected one Score, not {type(score).__name__}")
    report = Report()
    try:
        made = make(report)
    except NotewrightError:
        raise
    except Exception as error:
        raise WriteError(*diagnose(error, report)) from error
    for diagnostic in report.diagnostics:
        warnings.warn(NotewrightWarning(diagnostic), stacklevel=3)
    return made, tuple(report.diagnostics)
