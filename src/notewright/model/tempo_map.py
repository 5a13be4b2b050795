"""Convert between beats and seconds."""

from bisect import bisect_right
from collections.abc import Iterable

from notewright.model.beats import Beats
from notewright.model.events import DEFAULT_BPM, Tempo


class TempoMap:
    """Follows plain changes of tempo, in time order.

    For a timed score, whose tempo may glide, use `sequencer.ramps.tempo_map_of`.
    """

    def __init__(self, tempos: Iterable[Tempo] = ()) -> None:
        # Each stretch of one tempo: the beat and the second of its start, and seconds a beat.
        self._beats, self._seconds, self._paces = [0.0], [0.0], [float(60 / DEFAULT_BPM)]
        for tempo in tempos:
            self.add(tempo)

    def add(self, tempo: Tempo) -> None:
        """Take a further change. One that is before the last counts as at its time."""
        if tempo.bpm:
            beat = max(float(tempo.time), self._beats[-1])
            self._seconds.append(self.seconds_at(beat))
            self._beats.append(beat)
            self._paces.append(float(60 / tempo.bpm))

    def seconds_at(self, time: Beats | float) -> float:
        beat = float(time)
        i = bisect_right(self._beats, beat, lo=1) - 1
        return self._seconds[i] + (beat - self._beats[i]) * self._paces[i]

    def beat_at(self, seconds: float) -> float:
        i = bisect_right(self._seconds, seconds, lo=1) - 1
        return self._beats[i] + (seconds - self._seconds[i]) / self._paces[i]
