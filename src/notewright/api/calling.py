"""How losses and failures reach the caller of a public function."""

import warnings
from collections.abc import Callable
from typing import TypeVar

from notewright.faults import NotewrightWarning, diagnose
from notewright.model.diagnostics import Diagnostic, NotewrightError, Report, WriteError

Made = TypeVar("Made")


def attempt(make: Callable[[Report], Made]) -> tuple[Made, tuple[Diagnostic, ...]]:
    """Make something for a public function, and warn that function's caller of each loss."""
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
