"""One warning for each kind of loss, under the name of the format that is written."""

from collections.abc import Iterable

from notewright.model.diagnostics import Report

_MOST_NAMED = 6


class Losses:
    def __init__(self, format_name: str, report: Report) -> None:
        self.format_name = format_name
        self.report = report
        self._codes = {diagnostic.code for diagnostic in report.diagnostics}

    def warn(self, kind: str, message: str) -> None:
        """The code is the format's name and the kind, as in `mish-lyrics`."""
        if (code := f"{self.format_name}-{kind}") not in self._codes:
            self._codes.add(code)
            self.report.warn(code, message)

    def warn_left_out(self, kind: str, what: str, names: Iterable[str]) -> None:
        """Warn if there are any names, and list the first few."""
        if found := list(dict.fromkeys(names)):
            more = ", ..." if len(found) > _MOST_NAMED else ""
            self.warn(kind, f"{what} are left out: {', '.join(found[:_MOST_NAMED])}{more}")
