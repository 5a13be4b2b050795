"""Read MTXT that is still arriving."""

from notewright.formats.mtxt.reader.interpreter import LineInterpreter
from notewright.formats.mtxt.routing import ChannelRoute, KindRoute
from notewright.model.diagnostics import Report
from notewright.model.events import Event


class ArrivingLineReader:
    """Keeps the directives and aliases, and nothing else of the lines that have passed."""

    def __init__(self, report: Report) -> None:
        self._interpreter = LineInterpreter(report)
        self._number = 0

    def events_of(self, line: str) -> list[Event]:
        """A bad line is reported. `on` gives a hanging `Note`, and `off` a `NoteOff`."""
        interpreter = self._interpreter
        self._number += 1
        interpreter.take(self._number, line.rstrip("\r\n"))
        events = [entry.event for entry in interpreter.entries]
        interpreter.entries, interpreter.info = [], []
        interpreter.comments, interpreter.head_comments = [], []
        return [event for event in events if not isinstance(event, ChannelRoute | KindRoute)]
