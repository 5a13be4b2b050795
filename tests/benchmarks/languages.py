"""How reading mascii and Mish grows with the length of a piece. Run it as a script."""

import time
from pathlib import Path

import notewright as nw
from notewright.model.events import Note

FIXTURES = Path(__file__).parents[2] / "fixtures"
PIECES = {"mascii": "two-hands.mascii", "mascii2": "song.mascii", "mish": "round.mish"}
COPIES = 100
TARGET = 11  # times as long, for ten times the music


def seconds(text, format):
    """The least processor time of three readings."""
    times = []
    for _ in range(3):
        start = time.process_time()
        nw.loads(text, format)
        times.append(time.process_time() - start)
    return min(times)


def main():
    for format, name in PIECES.items():
        piece = (FIXTURES / name).read_text() + "\n"
        notes = sum(1 for _ in nw.loads(piece, format).events(Note)) * 10 * COPIES
        short, long = (seconds(piece * copies, format) for copies in (COPIES, 10 * COPIES))
        print(
            f"{format}: ten times the music takes {long / short:.1f} times as long to read "
            f"(target: {TARGET} or less); {notes:,} notes in {long:.2f} s"
        )


if __name__ == "__main__":
    main()
