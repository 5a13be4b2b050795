"""A track in which nothing overlaps, as in most tunes, encoded a whole note at a time.

Its messages need no ticks and no sorting, so this is quicker than `tracks`, with the same bytes.
"""

from collections.abc import Iterable
from functools import lru_cache

from notewright.formats.midi.messages import Encoder, variable_length
from notewright.formats.midi.writer.tracks import END_OF_TRACK, LONGEST_WAIT, NOTE_MESSAGES
from notewright.model.beats import ZERO, Beats, later_by
from notewright.model.events import Event, Note
from notewright.model.memo import Memo
from notewright.model.sequencing import EndOfTrack

_NO_WAIT = variable_length(0)

_Sound = tuple[Beats, int, float, int, float]  # length, key, velocity, channel and release velocity


def single_line(events: Iterable[Event], ticks_per_beat: int, encoder: Encoder) -> bytes | None:
    """The body of its chunk. None if anything overlaps, needs rounding or cannot be written."""
    sounds = _sounds(ticks_per_beat)
    parts: list[bytes] = []
    reached = ZERO
    for event in events:
        time = event.time
        wait = _NO_WAIT if time is reached else _wait(time - reached, ticks_per_beat)
        if type(event) is Note:
            length = event.length if event.sounds_for is None else event.sounds_for
            data = sounds[
                length, event.pitch.number, event.velocity, event.channel, event.release_velocity
            ]
            if not (wait and data) or event.hanging:
                return None
            reached = later_by[length][time]
        elif not wait or type(event) is EndOfTrack:
            return None
        elif data := encoder.encode(event):
            reached = time
        else:
            continue
        parts.append(wait)
        parts.append(data)
    return b"".join([*parts, _NO_WAIT, END_OF_TRACK])


def _wait(length: Beats, ticks_per_beat: int) -> bytes:
    """Empty unless it is a whole number of ticks that MIDI can hold."""
    ticks, left = divmod(length.numerator * ticks_per_beat, length.denominator)
    return variable_length(ticks) if not left and 0 <= ticks <= LONGEST_WAIT else b""


@lru_cache(maxsize=4)
def _sounds(ticks_per_beat: int) -> Memo[_Sound, bytes]:
    def strike_wait_and_release(sound: _Sound) -> bytes:
        on, off = NOTE_MESSAGES[sound[1:]]
        wait = _wait(sound[0], ticks_per_beat)
        return on + wait + off if on and wait else b""

    return Memo(strike_wait_and_release, 2**14)
