"""MIDI to MTXT and back, beside mido loading and saving the same songs in the same process.

    python tests/benchmarks/midi_and_mtxt.py [FOLDER]

The songs are those of Debian's openttd-openmsx, unless a folder is given. Each side runs once,
so that notewright gains nothing from caches that an earlier run has filled.
"""

import io
import sys
import time
import warnings
from pathlib import Path

import mido

import notewright as nw

SONGS = "/usr/share/games/openttd/baseset/openmsx"
TARGET = 3


def with_mido(song):
    mido.MidiFile(file=io.BytesIO(song), clip=True).save(file=io.BytesIO())


def with_notewright(song):
    text = nw.dumps(nw.loads(song, "midi"), "mtxt")
    nw.dumps(nw.loads(text, "mtxt"), "midi")


def main():
    folder = Path(sys.argv[1] if sys.argv[1:] else SONGS)
    songs = [path.read_bytes() for path in sorted(folder.rglob("*.mid"))]
    if not songs:
        print(f"skipped: no MIDI files in {folder} (install openttd-openmsx)")
        return
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    seconds = {with_mido: 0.0, with_notewright: 0.0}
    for song in songs:  # turn about, so that a busy machine slows both alike
        for trip in seconds:
            start = time.process_time()
            trip(song)
            seconds[trip] += time.process_time() - start
    ours, theirs = seconds[with_notewright], seconds[with_mido]
    print(
        f"{len(songs)} songs to MTXT and back: {ours:.2f} s of CPU; mido's load and save:"
        f" {theirs:.2f} s; {ours / theirs:.2f} times (target: at most {TARGET})"
    )


if __name__ == "__main__":
    main()
