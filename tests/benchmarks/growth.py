"""Whether ten times the piece costs at most twelve times as much, on every route.

    make bench ONLY=growth [ROUTES=PATTERN] [BARS=64] [ROUNDS=3]

The long piece is done once and the short one ten times, in turn, so that both meet the same load.
The figure is the least processor time of each. ROUTES takes those whose names match.
"""

import gc
import os
import re
import resource
import time
import warnings
from functools import cache, partial
from random import Random

import notewright as nw

TARGET = 12
BARS, ROUNDS = int(os.environ.get("BARS", "64")), int(os.environ.get("ROUNDS", "3"))
READ = ("abc", "mascii", "mascii2", "mish", "mtxt", "midi", "musicxml", "mxl")
AUDIO = ("wav", "flac", "ogg", "mp3")
WRITTEN = (*READ, "lilypond", "svg", "pdf", "png", *AUDIO)
CALLS = (nw.engrave, nw.note_array, nw.piano_roll, nw.to_mido, nw.to_music21)
# Each ? is a note.
MELODY = ('"G"?2 (3??? "D"??"G"??', '"C"(?>?)c2- c???', "!p!{?}?4 T?2?2", "[Bd]2z2 .?.?.?.?")
BASS = ("?,4 ?,4", "?,6 ?,2", "G,,8-", "G,,4 z4")


def tune(bars):
    """A melody with chord symbols and words, over a bass. Few of its bars are alike."""
    random = Random(0)

    def line(pattern):
        letters = (random.choice("DEFGAB") if each == "?" else each for each in "|".join(pattern))
        return "".join(letters) + "|"

    lines = (
        f"V:1\n{line(MELODY)}\nw: one two three four\nV:2\n{line(BASS)}\n" for _ in range(bars // 4)
    )
    return "X:1\nT:Growth\nM:4/4\nL:1/8\nQ:1/4=480\nK:G\n" + "".join(lines)


@cache
def piece(format, bars):
    return tune(bars) if format == "abc" else nw.dumps(score("abc", bars), format)


@cache
def score(format, bars):
    return nw.loads(piece(format, bars), format)


def reading(format, bars):
    return partial(nw.loads, piece(format, bars), format)


def calling(function, source, bars):
    return partial(function, score(source, bars))


def comparing(source, bars):
    return partial(nw.diff, score(source, bars), nw.loads(tune(bars).replace("c2- c", "d2- d")))


def routes():
    """Each has a name, and what makes the work ready for a number of bars."""
    for format in READ:
        yield f"reading {format}", partial(reading, format)
    for source in ("abc", "midi"):
        for format in WRITTEN:
            write = partial(nw.dumps, format=format)
            if source == "midi" or format not in AUDIO[1:]:  # they differ only in their encoder
                yield f"{format} from {source}", partial(calling, write, source)
        for function in CALLS:
            yield f"{function.__name__} from {source}", partial(calling, function, source)
        yield f"diff from {source}", partial(comparing, source)


def processor_time():
    """PDF and PNG are set by another process."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds(work, times):
    gc.collect()
    start = processor_time()
    for _ in range(times):
        work()
    return (processor_time() - start) / times


def main():
    warnings.simplefilter("ignore", nw.NotewrightWarning)
    print(f"A piece of {10 * BARS} bars beside one of {BARS}; target at most {TARGET} times")
    for name, prepare in routes():
        if not re.search(os.environ.get("ROUTES", ""), name):
            continue
        short, long = prepare(BARS), prepare(10 * BARS)
        try:
            short()  # imports are not counted
            taken = [(seconds(short, 10), seconds(long, 1)) for _ in range(ROUNDS)]
        except nw.LimitError as error:
            print(f"  {name}: {error}")
            continue
        least, most = map(min, zip(*taken, strict=True))
        remark = "  MISSED" if most > TARGET * least else ""
        print(f"  {name}: {most / least:.1f} times ({most:.3f} s){remark}", flush=True)


if __name__ == "__main__":
    main()
