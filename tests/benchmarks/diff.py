"""Whether ten times the music takes about ten times as long to compare.

Each piece has three parts, and is edited in the same few ways at every size, or once in every
twenty bars. The figure is the least processor time of three runs of `nw.diff` on scores in memory.
"""

import gc
import random
import time

import notewright as nw
from notewright.model import Note, Track

SIZES = (300, 3000)  # bars
TARGET = 12


def bar_of(seed):
    choice = random.Random(seed)
    melody = [(beat / 2, 0.5, choice.randrange(60, 84), 0) for beat in range(8)]
    bass = [(beat, 1, choice.randrange(36, 48), 1) for beat in range(4)]
    return [*melody, *bass, *((beat, 0.25, 42, 9) for beat in range(4))]


def score_of(seeds):
    notes = [
        Note(4 * number + time, length, key, channel=channel)
        for number, seed in enumerate(seeds)
        for time, length, key, channel in bar_of(seed)
    ]
    return nw.play(nw.Score([Track(notes)]))


def few_edits(bars):
    third = len(bars) // 3
    return [*bars[:5], -1, *bars[5:third], -2, *bars[third + 1 : 2 * third], -3, *bars[2 * third :]]


def many_edits(bars):
    return [each for n, bar in enumerate(bars) for each in ([bar] if n % 20 else [-n - 1, bar])]


CASES = {
    "no two bars alike, three edits": (lambda n: n, few_edits),
    "one bar over and over, three edits": (lambda n: 0, few_edits),
    "four bars over and over, many edits": (lambda n: n % 4, many_edits),
    "three bars in any order, and reversed": (
        lambda n: random.Random(n).randrange(3),
        lambda bars: bars[::-1],
    ),
    "unrelated pieces": (lambda n: n, lambda bars: [-bar - 1 for bar in bars]),
}


def measured(seed_of, edit, size):
    bars = list(map(seed_of, range(size)))
    old, new = score_of(bars), score_of(edit(bars))
    seconds = []
    for _ in range(3):
        gc.collect()
        start = time.process_time()
        lines = len(nw.diff(old, new))
        seconds.append(time.process_time() - start)
    return min(seconds), lines


def main():
    for name, case in CASES.items():
        (small, _), (large, lines) = (measured(*case, size) for size in SIZES)
        print(
            f"{name}: {SIZES[1]:,} bars in {large:.2f} s of CPU, lines: {lines};"
            f" {large / small:.1f} times a tenth of it (target: at most {TARGET})"
        )


if __name__ == "__main__":
    main()
