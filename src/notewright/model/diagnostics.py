"""What went wrong or was lost, and where."""

from enum import StrEnum

from msgspec import Struct

MOST_WARNINGS_OF_A_KIND = 100


class Severity(StrEnum):
    WARNING = "warning"  # the piece is converted all the same
    ERROR = "error"


class Place(Struct, frozen=True):
    line: int  # from 1
    column: int = 1  # from 1, in characters
    text: str = ""  # the whole line


class Diagnostic(Struct, frozen=True):
    severity: Severity
    code: str  # stable, for programs to match: "abc-bar-length"
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    source_line: str | None = None

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{where + ': ' if where else ''}{self.severity}: {self.message}"


class NotewrightError(Exception):
    """Any failure of ours. Its diagnostics say what and where."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(d) for d in self.diagnostics if d.severity is Severity.ERROR)


class ReadError(NotewrightError):
    """The input is not a piece that can be read."""


class WriteError(NotewrightError):
    """The piece cannot be written as asked."""


class LimitError(NotewrightError):
    """The input is past one of the stated limits."""


class Report:
    """Collects the diagnostics of one piece."""

    def __init__(self, file: str | None = None) -> None:
        self.file = file
        self.diagnostics: list[Diagnostic] = []
        self.guesses: list[str] = []  # what transcription took the music to be, such as "6/8"
        self._said: set[str] = set()
        self._counts: dict[str, int] = {}

    def warn(self, code: str, message: str, place: Place | None = None) -> None:
        count = self._counts[code] = self._counts.get(code, 0) + 1
        if count <= MOST_WARNINGS_OF_A_KIND:
            self._add(Severity.WARNING, code, message, place)
        elif count == MOST_WARNINGS_OF_A_KIND + 1:
            more = f"{message} (more warnings of this kind in this piece are not listed)"
            self._add(Severity.WARNING, code, more, place)

    def warn_once(self, code: str, message: str, place: Place | None = None) -> None:
        """Warn, unless these very words have been said about this piece."""
        if message not in self._said:
            self._said.add(message)
            self.warn(code, message, place)

    def error(self, code: str, message: str, place: Place | None = None) -> None:
        """Note an error and go on, so that one run finds them all. See `raise_errors`."""
        self._add(Severity.ERROR, code, message, place)

    def raise_errors(self, kind: type[NotewrightError] = ReadError) -> None:
        if any(d.severity is Severity.ERROR for d in self.diagnostics):
            raise kind(*self.diagnostics)

    def failure(
        self,
        code: str,
        message: str,
        place: Place | None = None,
        kind: type[NotewrightError] = ReadError,
    ) -> NotewrightError:
        """The exception to raise for an error that ends the piece, with all said so far."""
        self.error(code, message, place)
        return kind(*self.diagnostics)

    def _add(self, severity: Severity, code: str, message: str, place: Place | None) -> None:
        where = (place.line, place.column, place.text or None) if place else ()
        self.diagnostics.append(Diagnostic(severity, code, message, self.file, *where))
