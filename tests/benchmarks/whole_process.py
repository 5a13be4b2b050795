"""The command's speed and memory, start-up included, beside its peers; and how cost grows.

Each pair is run in turn several times, and the best time of each is taken.
"""

import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

NOTEWRIGHT = Path(sys.executable).parent / "notewright"
ONEILLS = Path(find_spec("music21").origin).parent / "corpus/oneills1850"
USUAL_BARS = 64

# The text before the bars, and one bar.
SOURCES = {
    "abc": ("X:1\nM:4/4\nL:1/8\nK:G\n", '"G"GABc (3ded B2|\n'),
    "mascii": ("# a reel\n|", " g a b c d e d b |"),
    "mascii2": ("-- a reel\n", "g a b c d e d b | "),
    "mish": ("tempo=120\n", "1 2 3 4\n"),
}


def tunes():
    text = b"\n\n".join(path.read_bytes() for path in sorted(ONEILLS.glob("*.abc")))
    return re.split(rb"^X:.*\n", text.replace(b"\r\n", b"\n"), flags=re.MULTILINE)[1:]


def save_book(path, bodies):
    with path.open("wb") as book:
        for number, body in enumerate(bodies, 1):
            book.write(b"X:%d\n%s\n\n" % (number, body.strip()))
    return path


def measure(words, book=None):
    """Seconds on the clock and of all processes, and the most megabytes that any one held."""
    with tempfile.TemporaryDirectory() as folder:
        if book:
            shutil.copy(book, Path(folder, "book.abc"))
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        start = time.perf_counter()
        process = subprocess.Popen(words, cwd=folder, **quiet)
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if words[0] == NOTEWRIGHT and process.returncode:
            sys.exit(f"notewright did not convert all of {book.name}")
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return seconds, used.ru_utime + used.ru_stime, megabytes


def best_of(rounds, *calls):
    taken = [[measure(*call) for call in calls] for _ in range(rounds)]
    return [min(results) for results in zip(*taken, strict=True)]


def show(what, ours, peer, theirs, target):
    print(
        f"{what}: {ours[0]:.2f} s, {ours[0] / theirs[0]:.1f} times {peer} ({theirs[0]:.2f} s); "
        f"target {target}. In processor time {ours[1] / theirs[1]:.1f} times"
    )


def commands(scratch):
    bodies = tunes()
    convert = [NOTEWRIGHT, "convert", "book.abc"]
    one, book = save_book(scratch / "one", bodies[:1]), save_book(scratch / "book", bodies)

    imports = [sys.executable, "-c", "import typer, pyparsing, mido"]
    ours, theirs = best_of(15, (convert, one), (imports,))
    show("One tune to MIDI", ours, "importing typer, pyparsing and mido", theirs, 2)

    if shutil.which("abc2midi"):
        ours, theirs = best_of(5, (convert, book), (["abc2midi", "book.abc"], book))
        what = f"O'Neill's ({len(bodies):,} tunes) to MIDI on {os.cpu_count()} cores"
        show(what, ours, "abc2midi", theirs, 8)
    else:
        print("O'Neill's beside abc2midi: skipped, as abc2midi is not installed")
        [ours] = best_of(3, (convert, book))

    tenfold = measure(convert, save_book(scratch / "tenfold", bodies * 10))
    show("Ten times that book", tenfold, "the book", ours, 11)
    print(f"Its largest process: {tenfold[2]:.0f} MB; target 300")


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
    # As pip would have, for any install but an editable one.
    compileall.compile_dir(Path(find_spec("notewright").origin).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        commands(Path(scratch))
    growth()
