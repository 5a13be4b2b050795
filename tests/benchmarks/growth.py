"""How cost grows with the length of a piece."""

import time
import warnings
from importlib.util import find_spec

USUAL_BARS = 64

# The text before the bars, and one bar.
SOURCES = {
    "abc": ("X:1\nM:4/4\nL:1/8\nK:G\n", '"G"GABc (3ded B2|\n'),
    "mascii": ("# a reel\n|", " g a b c d e d b |"),
    "mascii2": ("-- a reel\n", "g a b c d e d b | "),
    "mish": ("tempo=120\n", "1 2 3 4\n"),
}


def growth():
    import notewright as nw

    def piece(format, bars):
        if format in SOURCES:
            head, bar = SOURCES[format]
            return head + bar * bars
        return nw.dumps(nw.loads(piece("abc", bars)), format)

    def seconds(call, *arguments):
        taken = []
        for _ in range(3):
            start = time.process_time()
            call(*arguments)
            taken.append(time.process_time() - start)
        return min(taken)

    warnings.simplefilter("ignore", nw.NotewrightWarning)
    print(f"A piece of {10 * USUAL_BARS} bars beside one of {USUAL_BARS}; target about 10")
    sizes = (USUAL_BARS, 10 * USUAL_BARS)
    for format in [*SOURCES, "mtxt", "midi", "musicxml", "mxl"]:
        short, long = (seconds(nw.loads, piece(format, bars), format) for bars in sizes)
        print(f"  reading {format}: {long / short:.1f} times ({long:.3f} s)")
    targets = ["midi", "mtxt", "abc", "musicxml", "mxl", *(["svg"] if find_spec("verovio") else [])]
    for source in ("abc", "midi"):
        scores = [nw.loads(piece(source, bars), source) for bars in sizes]
        for format in targets:
            short, long = (seconds(nw.dumps, score, format) for score in scores)
            print(f"  writing {format} from {source}: {long / short:.1f} times ({long:.3f} s)")


if __name__ == "__main__":
    growth()
