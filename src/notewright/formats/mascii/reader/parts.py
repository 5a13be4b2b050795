"""What the voices of both versions have in common."""

from notewright.formats.source_text import SourceText
from notewright.model.beats import ZERO, Beats
from notewright.model.events import DRUM_CHANNEL
from notewright.model.pitch import Pitch

MELODIC_CHANNELS = tuple(channel for channel in range(16) if channel != DRUM_CHANNEL)


class LatestPitches:
    """What an `x` repeats: every pitch written at the voice's latest onset."""

    def __init__(self) -> None:
        self._time = ZERO
        self._pitches: dict[int, Pitch] = {}

    def add(self, pitch: Pitch, time: Beats) -> None:
        if time > self._time:
            self._time, self._pitches = time, {pitch.number: pitch}
        elif time == self._time:
            self._pitches[pitch.number] = pitch

    def pitches(self, source_text: SourceText, at: int) -> list[Pitch]:
        if not self._pitches:
            source_text.warn("mascii-nothing-to-repeat", "this x has nothing to repeat", at)
        return list(self._pitches.values())
