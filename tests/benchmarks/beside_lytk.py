"""Four jobs beside lytk, whose core is in Rust: whole processes, with default options.

    make bench ONLY=beside_lytk [SCORES=FOLDER] [JOBS="book scores tunes songs"] [ROUNDS=5]

The scores are the .mxl files in that folder, or else Schumann's and Haydn's in music21's corpus.
The two programs take turns, and the best time of each is taken.
"""

import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from peers import CORPUS, NOTEWRIGHT, SONGS, save_book, tunes_of
from timing import best_of, compile_package, show

LYTK = Path(sys.executable).parent / "lytk"
ROUNDS = int(os.environ.get("ROUNDS", "5"))
# Our name for each format, then lytk's name and the extension that it knows.
FORMATS = {"midi": ("midi", "mid"), "musicxml": ("xml", "xml")}


def book(scratch):
    tunes = tunes_of("oneills1850")
    return f"O'Neill's as one book of {len(tunes):,}", save_book(scratch / "book.abc", tunes)


def tunes(scratch):
    chosen = tunes_of("oneills1850")[::10]
    return f"Every tenth tune of O'Neill's ({len(chosen)})", save_book(scratch / "book.abc", chosen)


def scores(scratch):
    folders = [*CORPUS.glob("schumann*"), CORPUS / "haydn"]
    if given := os.environ.get("SCORES"):
        folders = [Path(given)]
    found = sorted(path for folder in folders for path in folder.rglob("*.mxl"))
    return f"{len(found)} MusicXML scores", gather(found, scratch)


def songs(scratch):
    return "The songs of openttd-openmsx", gather(sorted(SONGS.glob("*.mid")), scratch)


def gather(paths, folder):
    """Into a folder that holds nothing else, as lytk takes one input."""
    for number, path in enumerate(paths):
        shutil.copy(path, folder / f"{number}{path.suffix}")
    return folder if paths else None


# What makes the input, the format to write, and the target.
JOBS = {
    "book": (book, "midi", 1.2),
    "scores": (scores, "midi", 2.5),
    "tunes": (tunes, "musicxml", 7),
    "songs": (songs, "musicxml", 5),
}


def compare(make_input, format, target):
    with tempfile.TemporaryDirectory() as scratch:
        what, given = make_input(Path(scratch))
        if not given:
            print(f"{what}: skipped, as there are no such files")
            return
        their_format, extension = FORMATS[format]
        their_output = "out" if given.is_dir() else f"book.{extension}"
        ours, theirs = best_of(
            ROUNDS,
            [NOTEWRIGHT, "convert", given, "--to", format, "-o", "./"],
            [LYTK, "convert", given, "--format", their_format, "-o", their_output],
        )
    show(f"{what} to {format}", ours, "lytk", theirs, target)
    if ours.files != theirs.files:
        print(f"  notewright wrote {ours.files:,} files, and lytk {theirs.files:,}")


if __name__ == "__main__":
    if not LYTK.exists():
        sys.exit('this needs lytk: pip install ".[bench]"')
    compile_package()
    print(f"lytk {version('lytk')}, on {os.cpu_count()} cores; the best of {ROUNDS} runs")
    for name in os.environ.get("JOBS", "").split() or JOBS:
        compare(*JOBS[name])
