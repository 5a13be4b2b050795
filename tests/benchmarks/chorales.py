"""Bach's chorales from music21's corpus: as MIDI, and as ABC that abc2midi plays.

    python tests/benchmarks/chorales.py [COUNT]

Both are compared with the notes that music21 finds, with ties joined and repeats played out.
Ornaments are not played.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import defaultdict, deque
from pathlib import Path

import mido
import music21

import notewright as nw

COUNT = int(sys.argv[1]) if sys.argv[1:] else 50
TOLERANCE = 0.03  # quarter notes
ORNAMENTS = r"\{.*?\}|!.*?!|[TMP]"


def found_by_music21(path):
    score = music21.converter.parse(path, forceSource=True, storePickle=False)
    return [
        (pitch.midi, float(note.offset), float(note.offset + note.quarterLength))
        for part in score.expandRepeats().parts
        for note in part.stripTies().flatten().notes
        for pitch in note.pitches
        if note.quarterLength
    ]


def notes_of(midi):
    notes = []
    for track in midi.tracks:
        tick, held = 0, defaultdict(deque)
        for message in track:
            tick += message.time
            beat = tick / midi.ticks_per_beat
            if message.type == "note_on" and message.velocity:
                held[message.note].append(beat)
            elif message.type in ("note_on", "note_off") and held[message.note]:
                notes.append((message.note, held[message.note].popleft(), beat))
    return notes


def played_by_abc2midi(text):
    text = re.sub(r"(?m)^(?!\w:|%).*", lambda music: re.sub(ORNAMENTS, "", music[0]), text)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tune.abc").write_text(text, "utf-8")
        words = ["abc2midi", "tune.abc", "-o", "tune.mid"]
        subprocess.run(words, cwd=folder, capture_output=True, check=False)
        return notes_of(mido.MidiFile(Path(folder, "tune.mid"), clip=True))


def alike(one, other):
    return len(one) == len(other) and all(
        abs(a - b) <= TOLERANCE
        for pair in zip(sorted(one), sorted(other), strict=True)
        for a, b in zip(*pair, strict=True)
    )


def main():
    warnings.simplefilter("ignore")
    paths = sorted(Path(music21.__file__).parent.glob("corpus/bach/bwv*.mxl"))[:COUNT]
    ways = {"as MIDI": lambda score: notes_of(nw.to_mido(score, ornaments=False))}
    if shutil.which("abc2midi"):
        ways["as ABC in abc2midi"] = lambda score: played_by_abc2midi(nw.dumps(score, "abc"))
    differing = {way: [] for way in ways}
    for path in paths:
        score, expected = nw.read(path), found_by_music21(path)
        for way, play in ways.items():
            if not alike(play(score), expected):
                differing[way].append(path.stem)
    for way, names in differing.items():
        print(
            f"{way}: {len(paths) - len(names)} of {len(paths)} have music21's notes",
            *names,
            sep="; ",
        )


if __name__ == "__main__":
    main()
