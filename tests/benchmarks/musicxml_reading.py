"""MusicXML to MIDI beside lytk, which is written in Rust: whole processes, in processor time.

The scores are Schumann's and Haydn's in music21's corpus, or the .mxl files of a folder given.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

TARGET = 2.5
RUNS = 5


def seconds(*command):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    if not (lytk := shutil.which("lytk")):
        print("skipped: this needs lytk on PATH (pip install lytk)")
        return
    folders = map(Path, sys.argv[1:])
    if not sys.argv[1:]:
        folders = [*peers.CORPUS.glob("schumann*"), peers.CORPUS / "haydn"]
    scores = sorted(path for folder in folders for path in folder.rglob("*.mxl"))
    with tempfile.TemporaryDirectory() as name:
        given, out = Path(name, "given"), f"{name}/out/"
        given.mkdir()
        for number, path in enumerate(scores):
            shutil.copy(path, given / f"{number}.mxl")
        runs = [
            (
                seconds(peers.NOTEWRIGHT, "convert", given, "--to", "midi", "-o", out),
                seconds(lytk, "convert", given, "--format", "midi", "-o", out),
            )
            for _ in range(RUNS)
        ]
    ours, theirs = map(min, zip(*runs, strict=True))
    print(
        f"MusicXML to MIDI, {len(scores)} scores: {ours:.2f} s, lytk {theirs:.2f} s: "
        f"{ours / theirs:.1f} times (target: at most {TARGET})"
    )


if __name__ == "__main__":
    main()
