"""What all parts share: where each bar lies, and its repeat signs."""

from itertools import zip_longest

from msgspec import Struct

from notewright.formats.musicxml.reader.parsed_part import ParsedBar, ParsedPart
from notewright.model.beats import WHOLE_NOTE, ZERO, Beats
from notewright.model.notation import RepeatStart


class Frame(Struct):
    start: Beats
    length: Beats
    new_line: bool
    repeat_start: RepeatStart | None
    repeat_times: int | None
    ending: tuple[int, ...]
    stops_ending: bool


def frames_of(parts: list[ParsedPart]) -> list[Frame]:
    """A bar is as long as its fullest part. Many programs give endings to the top part only."""
    frames: list[Frame] = []
    time = ZERO
    for column in zip_longest(*(part.bars for part in parts)):
        bars = [bar for bar in column if bar]
        frames.append(
            Frame(
                time,
                _length(bars),
                any(bar.new_line for bar in bars),
                RepeatStart(time) if any(bar.starts_repeat for bar in bars) else None,
                next((bar.repeat_times for bar in bars if bar.repeat_times), None),
                next((bar.ending for bar in bars if bar.ending), ()),
                any(bar.stops_ending for bar in bars),
            )
        )
        time += frames[-1].length
    _close_endings(frames)
    _start_repeats(frames)
    return frames


def _length(bars: list[ParsedBar]) -> Beats:
    # Some programs pad the resting parts of a short bar, so empty space counts only if all have it.
    if reaches := [bar.reach for bar in bars if bar.reach]:
        return max(min(reaches), *(bar.length for bar in bars))
    rests = [entry.event.length for bar in bars for entry in bar.entries if entry.fills_bar]
    # A whole-bar rest is short in a pickup, but some files give it four beats in every meter.
    stated = max(rests, default=ZERO)
    return stated if stated not in (ZERO, WHOLE_NOTE) else bars[0].meter_length or WHOLE_NOTE


def _close_endings(frames: list[Frame]) -> None:
    """Give each ending one stop: at its repeat sign if another ending follows that."""
    stops = []
    for first, frame in enumerate(frames):
        if not frame.ending:
            continue
        last = first
        while not frames[last].repeat_times and last + 1 < len(frames):
            if frames[last + 1].ending or frames[last + 1].repeat_start:
                break
            last += 1
        goes_on = last + 1 < len(frames) and frames[last + 1].ending[:1] > frame.ending[:1]
        stated = (index for index in range(first, last + 1) if frames[index].stops_ending)
        stops.append(last if goes_on else next(stated, last))
    for frame in frames:
        frame.stops_ending = False
    for index in stops:
        frames[index].stops_ending = True


def _start_repeats(frames: list[Frame]) -> None:
    """A repeat with no start goes back to the last repeat's end, or to the beginning."""
    section = 0
    started = False
    for index, frame in enumerate(frames):
        started |= frame.repeat_start is not None
        if frame.repeat_times and not started:
            frames[section].repeat_start = RepeatStart(frames[section].start, implied=True)
            started = True
        follows = frames[index + 1].ending if index + 1 < len(frames) else ()
        if (frame.repeat_times or frame.stops_ending) and follows[:1] in ((), (1,)):
            section, started = index + 1, False
