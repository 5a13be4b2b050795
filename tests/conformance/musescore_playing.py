"""Whether our MusicXML is valid, and MuseScore plays it as our MIDI plays the plain tune."""

import sys
import tempfile
from pathlib import Path

import peers
from musicxml_schema import schema_faults

EVERY = 10
START_WITHIN, LENGTH_WITHIN = 0.05, 0.25  # quarter notes: MuseScore lets each note go early


def count_valid(folder):
    return sum(not schema_faults(path.read_text("utf-8")) for path in folder.glob("*.musicxml"))


def count_played_alike(tunes, folder):
    book = peers.save_book(folder / "book.abc", map(peers.plain, tunes))
    for format in ("musicxml", "midi"):
        peers.convert(book, "--to", format, "-o", f"{folder}/")
    scores = sorted(folder.glob("*.musicxml"))
    peers.play_in_musescore(scores)
    pairs = ((path.with_suffix(".mid"), Path(f"{path}.mid")) for path in scores)
    return sum(
        peers.same_notes(*map(peers.notes_in, pair), START_WITHIN, LENGTH_WITHIN) for pair in pairs
    )


def main():
    peers.require("mscore3", "musescore3")
    tunes, songs = peers.tunes_of("oneills1850")[::EVERY], peers.songs()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        book = peers.save_book(folder / "book.abc", tunes)
        peers.convert(book, *songs, "--to", "musicxml", "-o", f"{folder}/written/")
        valid, alike = count_valid(folder / "written"), count_played_alike(tunes, folder)
    files = len(tunes) + len(songs)
    print(f"Every tenth tune of O'Neill's, and the songs: {peers.share(valid, files)} valid")
    print(f"MuseScore plays {peers.share(alike, len(tunes))} tunes as we do")
    sys.exit(valid < files)


if __name__ == "__main__":
    main()
