"""What each meta event stands for, and the encoding of a file's text."""

import re

import mido
from msgspec.structs import replace

from notewright.formats.midi.messages import meta
from notewright.model.beats import Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Event, KeyChange, Lyric, MeterChange, Tempo, Text
from notewright.model.key import Key, Mode
from notewright.model.meter import Meter
from notewright.model.sequencing import Meta, MetaType, words_event
from notewright.sequencer.midi_values import nearest_signature, shortest_bpm, usual_metronome

_SHORTEST_BEAT = 8  # a time signature's lower number is at most 2 to this power
_FIXED_SIZES = {
    MetaType.SEQUENCE_NUMBER: 2,
    MetaType.CHANNEL_PREFIX: 1,
    MetaType.TEMPO: 3,
    MetaType.SMPTE_OFFSET: 5,
    MetaType.TIME_SIGNATURE: 4,
    MetaType.KEY_SIGNATURE: 2,
}
_KANA = re.compile("[\u3041-\u30ff]")


def meta_event(time: Beats, meta_type: int, data: bytes, report: Report) -> Event | None:
    """Text is read as UTF-8 for now: see `decoded_text`."""
    if words := words_event(time, meta_type, data.decode("utf-8", "surrogateescape")):
        return words
    if meta_type not in _FIXED_SIZES:
        return Meta(time, meta_type, data)
    kind = MetaType(meta_type)
    name = kind.name.lower().replace("_", " ")
    if len(data) > _FIXED_SIZES[kind]:
        report.warn_once("midi-bad-meta", f"the extra bytes of a {name} event are left out")
        data = data[: _FIXED_SIZES[kind]]
    if event := _musical_event(time, kind, data, report):
        return event
    try:
        mido.MetaMessage.from_bytes(list(meta(meta_type, data)))
    except (ValueError, LookupError, mido.KeySignatureError):
        # If it were kept, strict programs would refuse the files that we write as well.
        report.warn_once("midi-bad-meta", f"an empty or impossible {name} event is left out")
        return None
    if kind in (MetaType.TEMPO, MetaType.TIME_SIGNATURE):
        report.warn_once("midi-bad-meta", f"an impossible {name} is kept, but not followed")
    return Meta(time, meta_type, data)


def _musical_event(time: Beats, kind: MetaType, data: bytes, report: Report) -> Event | None:
    if kind is MetaType.TEMPO and len(data) == 3 and any(data):
        return Tempo(time, shortest_bpm(int.from_bytes(data)))
    if kind is MetaType.TIME_SIGNATURE and data[1:] and data[0] and data[1] <= _SHORTEST_BEAT:
        meter = Meter(data[0], 2 ** data[1])
        if len(data) < 4:
            report.warn_once("midi-bad-meta", "a time signature without its metronome is completed")
            return MeterChange(time, meter)
        metronome = data[2], data[3]
        return MeterChange(time, meter, None if metronome == usual_metronome(meter) else metronome)
    if kind is MetaType.KEY_SIGNATURE and len(data) == 2:
        fifths = int.from_bytes(data[:1], signed=True)
        mode = Mode.MINOR if data[1] == 1 else Mode.MAJOR
        if abs(fifths) > 7 or data[1] > 1:
            message = "an impossible key signature is read as the nearest possible one"
            report.warn_once("midi-key-signature", message)
            fifths = nearest_signature(Key.from_fifths(fifths))
        return KeyChange(time, Key.from_fifths(fifths, mode))
    return None


def decoded_text(tracks: list[list[Event]]) -> tuple[list[list[Event]], str]:
    """Read all text in the likeliest encoding. A wrong guess still gives back the same bytes."""
    texts = [_bytes(e) for events in tracks for e in events if isinstance(e, Text | Lyric)]
    if all(_is_valid_in(text, "utf-8") for text in texts):
        return tracks, "utf-8"
    japanese = all(_is_valid_in(text, "cp932") for text in texts)
    japanese = japanese and any(_KANA.search(text.decode("cp932")) for text in texts)
    encoding = "cp932" if japanese else "windows-1252"

    def decoded(event: Event) -> Event:
        if isinstance(event, Text | Lyric):
            return replace(event, text=_bytes(event).decode(encoding, "surrogateescape"))
        return event

    return [list(map(decoded, events)) for events in tracks], encoding


def _bytes(event: Text | Lyric) -> bytes:
    return event.text.encode("utf-8", "surrogateescape")


def _is_valid_in(text: bytes, encoding: str) -> bool:
    return text.decode(encoding, "ignore").encode(encoding, "ignore") == text
