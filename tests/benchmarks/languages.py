"""How reading and writing mascii and Mish grow with the length of a piece. Run it as a script."""

import time
import warnings
from functools import partial
from pathlib import Path

import notewright as nw
from notewright.model.events import Note

FIXTURES = Path(__file__).parents[2] / "fixtures"
PIECES = {"mascii": "two-hands.mascii", "mascii2": "song.mascii", "mish": "round.mish"}
COPIES = 100
TARGET = 11  # times as long to read, for ten times the music
WRITING_TARGET = 12
BARS = 64
# Four bars of a reel with a bass, chords and words, in ABC.
PHRASE = (
    'V:1\n"G"G2 (3BAG "D"dG"G"BG|"C"A>Bc2- cBAF|G8|[Bd]2z2 .g.f.e.d|\nw: one two three four\n'
    "V:2\nG,4 D,4|C,6 D,2|G,,8-|G,,4 z4|\n"
)


def seconds(work):
    """The least processor time of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main():
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    for format, name in PIECES.items():
        piece = (FIXTURES / name).read_text() + "\n"
        notes = sum(1 for _ in nw.loads(piece, format).events(Note)) * 10 * COPIES
        short, long = (seconds(partial(nw.loads, piece * n, format)) for n in (COPIES, 10 * COPIES))
        print(
            f"{format}: ten times the music takes {long / short:.1f} times as long to read "
            f"(target: {TARGET} or less); {notes:,} notes in {long:.2f} s"
        )
    scores = [nw.loads("X:1\nM:4/4\nL:1/8\nK:G\n" + PHRASE * (n // 4)) for n in (BARS, 10 * BARS)]
    for source, pair in {"ABC": scores, "played notes": list(map(nw.play, scores))}.items():
        for format in PIECES:
            short, long = (seconds(partial(nw.dumps, score, format)) for score in pair)
            print(
                f"{format} from {source}: ten times the music takes {long / short:.1f} times as "
                f"long to write (target: {WRITING_TARGET} or less), in {long:.2f} s"
            )


if __name__ == "__main__":
    main()
