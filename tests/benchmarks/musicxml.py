"""ABC to MusicXML, beside music21 by itself, on tunes from O'Neill's 1850 in one process."""

import re
import time
import warnings
from pathlib import Path

import music21
from music21.musicxml.m21ToXml import GeneralObjectExporter

import notewright as nw

TARGET = 0.6
EVERY = 20


def tunes():
    folder = Path(music21.__file__).parent / "corpus" / "oneills1850"
    books = (path.read_text("utf-8", errors="replace") for path in sorted(folder.glob("*.abc")))
    found = [tune for book in books for tune in re.findall(r"(?m)^X:.*\n(?:.*\S.*\n?)+", book)]
    return found[::EVERY]


def with_notewright(tune):
    return nw.dumps(nw.loads(tune, "abc"), "musicxml")


def with_music21(tune):
    return GeneralObjectExporter(music21.converter.parseData(tune, format="abc")).parse()


def seconds(convert, tune):
    start = time.process_time()
    convert(tune)
    return time.process_time() - start


def main():
    warnings.simplefilter("ignore")
    found = tunes()
    if not found:
        print("skipped: this music21 has no corpus")
        return
    with_notewright(found[0])  # imports are not counted on either side
    with_music21(found[0])
    ours = theirs = compared = 0
    for tune in found:
        try:
            theirs += seconds(with_music21, tune)
        except music21.Music21Exception:
            continue
        ours += seconds(with_notewright, tune)
        compared += 1
    print(
        f"ABC to MusicXML, {compared} tunes: {ours:.1f} s, music21 alone {theirs:.1f} s: "
        f"{ours / theirs:.2f} times (target: at most {TARGET})"
    )


if __name__ == "__main__":
    main()
