"""How many MIDI files come back whole from MTXT.

A file is whole if mido finds every event again with the same bytes, on the same tick and in the
same track, and each channel's controls keep their order. A note-on of velocity 0 counts as a
note-off, and the ends of tracks are not compared.
"""

import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import mido
import peers


def contents(path):
    midi = mido.MidiFile(path)
    events, controls = Counter(), defaultdict(list)
    for number, track in enumerate(midi.tracks):
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and not message.velocity:
                message = mido.Message(
                    "note_off", channel=message.channel, note=message.note, velocity=0
                )
            if message.type != "end_of_track":
                events[number, tick, message.hex()] += 1
            if not (message.is_meta or message.type.startswith("note_")):
                controls[number, getattr(message, "channel", None)].append(message.hex())
    return midi.ticks_per_beat, events, controls


def comes_back_whole(path, folder):
    text, back = folder / f"{path.stem}.mtxt", folder / path.name
    peers.convert(path, "-o", text)
    peers.convert(text, "-o", back)
    return back.exists() and contents(back) == contents(path)


def main():
    tests = sorted((peers.CORPUS.parent / "midi/testPrimitive").glob("*.mid"))
    changed = []
    for name, files in ("openttd-openmsx's songs", peers.songs()), ("music21's MIDI tests", tests):
        with tempfile.TemporaryDirectory() as folder:
            lost = [path.name for path in files if not comes_back_whole(path, Path(folder))]
        print(f"{name}: {peers.share(len(files) - len(lost), len(files))} whole")
        changed += lost
    if changed:
        sys.exit(f"changed: {', '.join(changed)}")


if __name__ == "__main__":
    main()
