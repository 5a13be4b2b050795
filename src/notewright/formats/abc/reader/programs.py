"""Give each voice the instrument that `%%MIDI program CHANNEL N` puts on its channel."""

from msgspec.structs import replace

from notewright.model.beats import ZERO
from notewright.model.controls import Program
from notewright.model.playing import Instrument, Player
from notewright.model.score import Track
from notewright.playback.channels import share_out


def with_own_instruments(tracks: tuple[Track, ...]) -> tuple[Track, ...]:
    """A page knows the instruments of voices, and nothing of channels."""
    voices = [list(track.events) for track in tracks]
    channels = [own.melody for own in share_out(voices, accompanied=True)]
    taken = {
        channel
        for channel, events in zip(channels, voices, strict=True)
        if any(type(e) is Instrument and e.player is Player.MELODY and not e.time for e in events)
    }
    free = set(channels) - taken
    opening = [e for events in voices for e in events if type(e) is Program and not e.time]
    programs = {event.channel: event.program for event in opening if event.channel in free}
    changed = []
    for track, channel in zip(tracks, channels, strict=True):
        own = [Instrument(ZERO, programs[channel])] if channel in programs else []
        kept = [
            e for e in track.events if type(e) is not Program or e.time or e.channel not in free
        ]
        first_note = next((i for i, e in enumerate(kept) if hasattr(e, "layer")), len(kept))
        changed.append(replace(track, events=(*kept[:first_note], *own, *kept[first_note:])))
    return tuple(changed)
