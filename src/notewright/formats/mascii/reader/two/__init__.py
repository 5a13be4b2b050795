"""Reading Mascii 2."""

from notewright.formats.conductor_track import in_time_order
from notewright.formats.format import Source
from notewright.formats.mascii.reader.parts import MELODIC_CHANNELS
from notewright.formats.mascii.reader.two import layout
from notewright.formats.mascii.reader.two.header import Settings
from notewright.formats.mascii.reader.two.layout import Block
from notewright.formats.mascii.reader.two.part import PartInterpreter
from notewright.formats.source_text import SourceText
from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.controls import Program
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.notation import BarLine, Clef, ClefSign
from notewright.model.score import Score, Stage
from notewright.options import Options


def read(source: Source, options: Options, report: Report) -> Score:
    source_text = SourceText(source, report)
    blocks = list(layout.blocks(source_text))
    report.raise_errors()
    if not blocks:
        raise source_text.failure("mascii2-no-music", "there is no music", 0)
    interpreter = _BlockInterpreter(source_text, max(len(block.rows) for block in blocks))
    for block in blocks:
        interpreter.play(block)
    return interpreter.score()


class _PartWithHeaders:
    """A part, with the changes that headers have made to it."""

    def __init__(self, part: PartInterpreter) -> None:
        self.part = part
        self.changes: list[Event] = []
        self._program: tuple[int, int] | None = None  # and its channel
        self._clef: tuple[ClefSign, int] | None = None

    def follow(self, settings: Settings, index: int, time: Beats) -> None:
        self.part.set_key(settings.key)
        if (channel := settings.channel(index)) is not None:
            self.part.channel = channel
        programs = settings.programs
        program = programs[min(index, len(programs) - 1)] if programs else None
        if program is not None and (program, self.part.channel) != self._program:
            self._program = program, self.part.channel
            self.changes.append(Program(time, *self._program))
        if index < len(settings.clefs) and (clef := settings.clefs[index]) and clef != self._clef:
            self._clef = clef
            self.changes.append(Clef(time, *clef))


class _BlockInterpreter:
    def __init__(self, source_text: SourceText, size: int) -> None:
        self._source_text = source_text
        self._size = size  # parts, by the end
        self._settings = Settings(source_text)
        self._parts: list[_PartWithHeaders] = []
        self._bar_lines: list[BarLine] = []
        self._time = ZERO

    def play(self, block: Block) -> None:
        self._settings.apply(block.header, block.header_at, self._time)
        known = len(self._parts)
        if 0 < known < len(block.rows):
            message = "earlier blocks have fewer rows, so this one starts a new part"
            self._source_text.warn("mascii2-new-part", message, block.rows[known].at)
        while len(self._parts) < len(block.rows):
            self._parts.append(
                _PartWithHeaders(PartInterpreter(self._source_text, self._next_channel()))
            )
        for index in range(0 if block.header else known, len(self._parts)):
            self._parts[index].follow(self._settings, index, self._time)

        bars, bar_length = max(len(row.bars) for row in block.rows), self._settings.meter.bar_length
        self._source_text.check(limits.LENGTH, self._time + bars * bar_length, block.rows[0].at)
        self._source_text.count_events(bars * self._size, block.rows[0].at)
        for entry, row in zip(self._parts, block.rows, strict=False):
            entry.part.play_row(row, self._time, bar_length)
        for _ in range(bars):
            self._time += bar_length
            self._bar_lines.append(BarLine(self._time))

    def score(self) -> Score:
        tracks = [in_time_order(self._settings.conductor)]
        names = iter(self._settings.names)
        for entry in self._parts:
            entry.part.finish()
            events = [*self._bar_lines, *entry.changes, *entry.part.notes]
            tracks.append(in_time_order(events, next(names, "")))
        return Score(tuple(tracks), Stage.EXACT, tuple(self._settings.info))

    def _next_channel(self) -> int:
        """The header's, else the lowest that is free. When none is, the parts go round again."""
        index = len(self._parts)
        if (named := self._settings.channel(index)) is not None:
            return named
        taken = {*self._settings.channels, *(entry.part.channel for entry in self._parts)}
        shared = MELODIC_CHANNELS[index % len(MELODIC_CHANNELS)]
        return next((channel for channel in MELODIC_CHANNELS if channel not in taken), shared)
