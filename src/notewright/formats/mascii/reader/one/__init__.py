"""Reading mascii 1.0."""

from collections.abc import Iterator
from itertools import cycle

from notewright.formats.conductor_track import conducted
from notewright.formats.format import Source
from notewright.formats.mascii.reader.one import layout
from notewright.formats.mascii.reader.one.grammar import Instruction
from notewright.formats.mascii.reader.one.instructions import interpret
from notewright.formats.mascii.reader.one.layout import Group
from notewright.formats.mascii.reader.one.voice import Voice
from notewright.formats.mascii.reader.parts import MELODIC_CHANNELS
from notewright.formats.source_text import SourceText
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import Event, MeterChange, Tempo
from notewright.model.meter import COMMON_TIME, Meter
from notewright.model.score import Score, Stage
from notewright.options import Options


def read(source: Source, options: Options, report: Report) -> Score:
    manuscript = SourceText(source, report)
    written = layout.voices(manuscript)
    report.raise_errors()
    if not any(bar.elements for bars in written for bar in bars):
        raise manuscript.failure("mascii-no-music", "there is no music", 0)

    meter = _first_meter([bar for bars in written for bar in bars], manuscript)
    barred = any(len(bars) > 1 for bars in written)
    voices = []
    for bars, channel in zip(written, cycle(MELODIC_CHANNELS)):
        voice = Voice(manuscript, channel, meter.bar_length)
        for bar in bars:
            (voice.play_bar if barred else voice.play_unbarred)(bar)
        voices.append(voice)

    longest = max(voice.end for voice in voices)
    for number, (voice, bars) in enumerate(zip(voices, written, strict=True), 1):
        if voice.end < longest:
            own, most = (f"{float(end / meter.bar_length):g}" for end in (voice.end, longest))
            message = f"voices differ in length: voice {number} has {own} of the {most} bars"
            manuscript.warn("mascii-unequal-voices", message, bars[-1].at)
    played = [(voice.keys, voice.finish()) for voice in voices]
    return Score(conducted(_conductor(voices, meter), played), Stage.EXACT)


def _first_meter(bars: list[Group], manuscript: SourceText) -> Meter:
    """The first `time`, wherever it stands, sets the length of every bar."""
    if "time" in manuscript.text:
        for at, instruction in (found for bar in bars for found in _instructions(bar)):
            if instruction.name == "time" and (meaning := interpret(instruction, manuscript, at)):
                meter: Meter = meaning[1]
                return meter
    return COMMON_TIME


def _instructions(group: Group) -> Iterator[tuple[int, Instruction]]:
    for items in (*group.elements, group.tail):
        for at, item in items:
            if isinstance(item, Instruction):
                yield at, item
            elif isinstance(item, Group):
                yield from _instructions(item)


def _conductor(voices: list[Voice], meter: Meter) -> list[Event]:
    tempos = {time: bpm for voice in voices for time, bpm in voice.tempos.items()}
    meters = {time: meter for voice in voices for time, meter in voice.meters.items()}
    events: list[Event] = [MeterChange(ZERO, meter)]
    for time in sorted(meters):
        if time and meters[time] != meter:
            meter = meters[time]
            events.append(MeterChange(time, meter))
    return [*events, *(Tempo(time, bpm) for time, bpm in tempos.items())]
