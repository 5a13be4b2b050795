"""How many tunes and chorales come back from mascii and Mish with the same notes.

A piece is the same if every attack has the pitch and the beat, counted from the first note, that it
has in the source's plain playback. Characters are counted without blanks, and with comments.
"""

import sys
import warnings

import peers

import notewright as nw
from notewright.model import Note

TARGET = 0.99


def attacks(score):
    notes = list(score.events(Note))
    first = min((note.time for note in notes), default=0)
    return {(note.time - first, note.pitch.number) for note in notes}


def main():
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    tunes = peers.tunes_of("oneills1850")[::10]
    collections = {
        "every tenth tune of O'Neill's": [nw.loads(f"X:1\n{peers.plain(t)}", "abc") for t in tunes],
        "every tenth chorale": list(map(nw.read, sorted(peers.CORPUS.glob("bach/*.mxl"))[::10])),
    }
    missed = False
    for name, scores in collections.items():
        wanted = [attacks(nw.play(score, plain=True)) for score in scores]
        for format in ("mascii", "mascii2", "mish"):
            texts = [nw.dumps(score, format, plain=True) for score in scores]
            found = [attacks(nw.loads(text)) for text in texts]
            same = sum(one == other for one, other in zip(wanted, found, strict=True))
            size = sum(len("".join(text.split())) for text in texts) / sum(map(len, wanted))
            print(
                f"{format}, {name}: {peers.share(same, len(scores))}; {size:.1f} characters a note"
            )
            missed = missed or same < TARGET * len(scores)
    if missed:
        sys.exit(f"below the target of {TARGET:.0%}")


if __name__ == "__main__":
    main()
