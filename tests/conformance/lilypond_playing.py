"""How many tunes and chorales LilyPond plays with our notes, and how often it warns.

A piece is the same if every attack has the pitch and the beat, counted from the first note, that it
has in our plain MIDI. The tunes keep their chord symbols, graces and decorations.
"""

import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import peers

import notewright as nw

TARGET = 0.99


def attacks(path):
    notes = peers.notes_in(path)
    first = min((start for _, start, _ in notes), default=0)
    return sorted({(key, round(start - first, 3), 0) for key, start, _ in notes})


def measure(scores, folder):
    names = [str(number) for number in range(len(scores))]
    for name, score in zip(names, scores, strict=True):
        nw.write(score, folder / f"{name}.ly", plain=True)
        nw.write(score, folder / f"{name}.mid", plain=True)
    words = ["lilypond", "-l", "WARN", "-dno-print-pages", "-dmidi-extension=midi", *names]
    said = subprocess.run(words, cwd=folder, capture_output=True, check=False).stderr
    pairs = ((attacks(folder / f"{n}.mid"), attacks(folder / f"{n}.midi")) for n in names)
    same = sum(peers.same_notes(ours, theirs, 0.02, 0) for ours, theirs in pairs)
    return same, len(re.findall(rb"warning:|error:", said))


def main():
    peers.require("lilypond", "lilypond")
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    tunes = peers.tunes_of("oneills1850")[::10]
    collections = {
        "every tenth tune of O'Neill's": [nw.loads(f"X:1\n{tune}", "abc") for tune in tunes],
        "every tenth chorale": list(map(nw.read, sorted(peers.CORPUS.glob("bach/*.mxl"))[::10])),
    }
    missed = False
    for name, scores in collections.items():
        with tempfile.TemporaryDirectory() as folder:
            same, complaints = measure(scores, Path(folder))
        print(f"{name}: {peers.share(same, len(scores))} the same; {complaints} warnings")
        missed = missed or same < TARGET * len(scores) or complaints > 0
    if missed:
        sys.exit(f"below the target of {TARGET:.0%} and no warning")


if __name__ == "__main__":
    main()
