"""Fuzz one reader with atheris, and write what it reads in one of the output formats.

    pip install atheris
    python tests/fuzz/fuzz.py FORMAT FOLDER -max_total_time=600 -timeout=30 -max_len=4096

FOLDER holds small files of that format to start from, and gains the inputs that find new paths.
A finding is any outcome but a result or a diagnostic on the input.
"""

import sys
import warnings

import atheris

with atheris.instrument_imports(include=["notewright"]):
    import notewright as nw

FORMAT = sys.argv.pop(1)
OUTPUTS = [*["midi", "mtxt", "abc"] * 2, "musicxml", "mascii", "mascii2", "mish", "midi"]
MOST_EVENTS = 3000  # larger pieces are only read, to keep up the pace


def convert(data):
    try:
        score = nw.loads(data, FORMAT)
        if sum(len(track.events) for track in score.tracks) <= MOST_EVENTS:
            output = OUTPUTS[len(data) % len(OUTPUTS)]
            check_it_reads_back(nw.dumps(score, output), output)
    except nw.NotewrightError as error:
        if any(said.code in ("internal-error", "out-of-memory") for said in error.diagnostics):
            raise


def check_it_reads_back(written, format):
    try:
        nw.loads(written, format)
    except nw.ReadError as error:
        raise AssertionError(f"our own {format} is refused: {error}") from error


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    # Formats are imported when they are first used.
    with atheris.instrument_imports(include=["notewright"]):
        for format in set(OUTPUTS) | {"mxl"}:
            check_it_reads_back(nw.dumps(nw.loads("X:1\nK:C\nC", "abc"), format), format)
        atheris.Setup(sys.argv, convert)
        atheris.Fuzz()
