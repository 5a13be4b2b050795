"""The seconds of `note_array` beside mido's, on real songs.

Every start and every end must be within a microsecond of a note-on or a note-off of that key, as
mido times them.
"""

import sys
import warnings
from collections import defaultdict

import mido
import numpy as np
import peers

import notewright as nw


def errors(file):
    now, starts, ends = 0.0, defaultdict(list), defaultdict(list)
    for message in file:
        now += message.time
        if message.type in ("note_on", "note_off"):
            is_strike = message.type == "note_on" and message.velocity
            (starts if is_strike else ends)[message.channel, message.note].append(now)
    notes = nw.note_array(nw.from_mido(file))
    assert len(notes) == sum(map(len, starts.values()))
    for (channel, key), theirs in starts.items():
        ours = notes[(notes["channel"] == channel) & (notes["pitch"] == key)]
        releases = np.array([*ends[channel, key], now])  # a note that hangs lasts to the end
        for note, start in zip(ours, theirs, strict=True):
            yield max(abs(note["start"] - start), abs(releases - note["end"]).min())


def main():
    files = [mido.MidiFile(path, clip=True) for path in peers.songs()]
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    found = [error for file in files for error in errors(file)]
    changing = sum(len({m.tempo for m in file if m.type == "set_tempo"}) > 1 for file in files)
    right = len([error for error in found if error < 1e-6])
    print(
        f"{len(files)} songs, {changing} with changes of tempo: {right:,} of {len(found):,} notes,"
        f" and the worst is {max(found):.1g} s out"
    )
    sys.exit(right < len(found))


if __name__ == "__main__":
    main()
