"""The command's start-up, and its speed and memory on a book and on ten times that book."""

import shutil
import sys
import tempfile
from pathlib import Path

from peers import NOTEWRIGHT, save_book, tunes_of
from timing import best_of, compile_package, measure, show


def to_midi(book):
    return [NOTEWRIGHT, "convert", book, "-o", "./"]


def main(scratch):
    tunes = tunes_of("oneills1850")
    one, book = save_book(scratch / "one.abc", tunes[:1]), save_book(scratch / "book.abc", tunes)

    ours, theirs = best_of(
        15, to_midi(one), [sys.executable, "-c", "import typer, pyparsing, mido"]
    )
    show("One tune to MIDI", ours, "importing typer, pyparsing and mido", theirs, 2)

    if shutil.which("abc2midi"):
        # abc2midi writes beside the name that it is given, so each run has a link of its own.
        abc2midi = ["sh", "-c", 'ln -s "$0" book.abc && exec abc2midi book.abc', book]
        ours, theirs = best_of(5, to_midi(book), abc2midi)
        show(f"O'Neill's ({len(tunes):,} tunes) to MIDI", ours, "abc2midi", theirs)
    else:
        print("O'Neill's beside abc2midi: skipped, as abc2midi is not installed")
        [ours] = best_of(3, to_midi(book))

    tenfold = measure(to_midi(save_book(scratch / "tenfold.abc", tunes * 10)))
    show("Ten times that book", tenfold, "the book", ours, 11)
    print(f"Its largest process: {tenfold.megabytes:.0f} MB; target 300")


if __name__ == "__main__":
    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
