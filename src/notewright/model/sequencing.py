"""What a sequencer's file holds beside the music."""

from msgspec import Struct


class Sequencing(Struct, frozen=True):
    """How the source was laid out as a MIDI file."""

    ticks_per_beat: int | None = None
    file_type: int = 1
