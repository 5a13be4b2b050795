"""Write a score of sounding notes as a standard MIDI file."""

import io
import struct

import mido
from msgspec.structs import replace

from notewright.formats.format import Options
from notewright.formats.midi.headings import headings
from notewright.formats.midi.messages import Encoder
from notewright.formats.midi.track_writer import chunk, timed_messages
from notewright.model.diagnostics import Report
from notewright.model.score import Score, Track
from notewright.model.sequencing import DEFAULT_TICKS_PER_BEAT, Sequencing


def write(score: Score, options: Options, report: Report) -> bytes:
    layout = score.sequencing or Sequencing()
    score = score if score.tracks else replace(score, tracks=(Track(()),))
    ticks = layout.ticks_per_beat or DEFAULT_TICKS_PER_BEAT
    encoder = Encoder(layout.encoding, report)
    chunks = [
        chunk(timed_messages([*headings(score, n), *track.events], ticks, encoder), report)
        for n, track in enumerate(score.tracks)
    ]
    return b"".join(
        [struct.pack(">4sLHHH", b"MThd", 6, layout.file_type, len(chunks), ticks), *chunks]
    )


def to_mido(score: Score, options: Options, report: Report) -> mido.MidiFile:
    return mido.MidiFile(file=io.BytesIO(write(score, options, report)), clip=True)
