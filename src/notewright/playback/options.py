"""The listener's choices."""

from msgspec import Struct


class Playback(Struct, frozen=True, kw_only=True):
    accompaniment: bool = True  # chords, bass, drum patterns and drones
    ornaments: bool = True  # graces, rolls, trills, mordents and turns
    repeats: bool = True  # repeats, jumps and the order of parts
    instrument: int | None = None  # General MIDI's program, from 0, for every melody
    times: int = 1
    plain: bool = False  # just the written notes, at their full length and one velocity

    @property
    def is_accompanied(self) -> bool:
        return self.accompaniment and not self.plain
