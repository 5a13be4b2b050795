"""Whether abcm2ps and abc2midi accept our ABC of printed scores, and whether it keeps their notes.

The scores are those of music21's corpus but for its early music, or the files of a folder given.
The notes are those that we play, without ornaments, from the score and from its ABC.
"""

import tempfile
import warnings
from pathlib import Path

import peers

import notewright as nw
from notewright.model import Note


def sounds(score):
    """A quarter tone may be a bend of the key above or of the one below."""
    notes = nw.play(score, plain=True).events(Note)
    return sorted((n.time, 100 * n.pitch.number + n.pitch.cents, n.length) for n in notes)


def main():
    peers.require("abc2midi", "abcmidi")
    peers.require("abcm2ps", "abcm2ps")
    warnings.simplefilter("ignore")
    accepted, same = [], []
    with tempfile.TemporaryDirectory() as folder:
        for path in peers.printed_scores():
            try:
                score = nw.read(path)
            except nw.NotewrightError as error:
                print(error)
                continue
            nw.write(score, abc := Path(folder) / f"{len(same)}.abc")
            errors = peers.errors_in_abc(abc)
            accepted.append(not errors)
            same.append(sounds(nw.read(abc)) == sounds(score))
            if faults := errors[:1] + ["other notes"] * (not same[-1]):
                print(f"{path}: {'; '.join(faults)}")
    print(f"No error in either program: {peers.share(sum(accepted), len(accepted))}")
    print(f"The same notes: {peers.share(sum(same), len(same))}")


if __name__ == "__main__":
    main()
