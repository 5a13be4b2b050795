"""How many folk tunes play note for note as in abc2midi, and how long a whole book takes.

Both programs get the plain tune. Tunes in which abc2midi finds an error are not compared. Give
folders of ABC books to judge those in place of music21's.
"""

import sys
import tempfile
import time
from pathlib import Path

import peers

COLLECTIONS = ("oneills1850", "ryansMammoth", "airdsAirs", "miscFolk")
START_WITHIN, LENGTH_WITHIN = 0.03, 0.06  # quarter notes: abc2midi rounds tuplets down to ticks


def agreement(collection, folder):
    tunes = [peers.plain(tune) for tune in peers.tunes_of(collection)]
    peers.convert(peers.save_book(folder / "book.abc", tunes), "-o", f"{folder}/")
    verdicts = []
    for number, tune in enumerate(tunes, 1):
        midi = folder / f"{number}.mid"
        if peers.play_in_abc2midi(tune, midi) and (theirs := peers.notes_in(midi)):
            ours = peers.notes_in(folder / f"book-{number}.mid")
            verdicts.append(peers.same_notes(ours, theirs, START_WITHIN, LENGTH_WITHIN))
    return verdicts


def time_a_book(folder):
    book = peers.save_book(folder / "book.abc", peers.tunes_of("oneills1850"))
    start = time.perf_counter()
    peers.convert(book, "-o", f"{folder}/")
    seconds = time.perf_counter() - start
    print(f"{len(list(folder.glob('*.mid'))):,} tunes of O'Neill's became MIDI in {seconds:.1f} s")


def main():
    peers.require("abc2midi", "abcmidi")
    all_verdicts = []
    for collection in [Path(name).resolve() for name in sys.argv[1:]] or COLLECTIONS:
        with tempfile.TemporaryDirectory() as folder:
            verdicts = agreement(collection, Path(folder))
        print(f"{collection}: {peers.share(sum(verdicts), len(verdicts))} agree")
        all_verdicts += verdicts
    print(f"All: {peers.share(sum(all_verdicts), len(all_verdicts))} agree")
    with tempfile.TemporaryDirectory() as folder:
        time_a_book(Path(folder))


if __name__ == "__main__":
    main()
