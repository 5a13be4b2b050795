"""How soon input past each limit is refused, through each reader that the limit applies to.

    make bench ONLY=refusals [CASES=PATTERN]

The time is the processor's, of the whole command. CASES takes those whose names match.
"""

import io
import json
import os
import re
import resource
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from peers import NOTEWRIGHT
from timing import compile_package

TARGET, GIVE_UP = 2, 30  # seconds
MEBIBYTE, MILLION = 2**20, 1_000_000
END_OF_TRACK = b"\0\xff\x2f\0"
STRIKE = b"\0\x90\x3c\x40\x01\x80\x3c\0"  # a note of one tick


def abc(music, fields=""):
    return f"X:1\nM:4/4\nL:1/4\n{fields}K:C\n{music}\n"


def mtxt(lines):
    return "mtxt 1.0\nch=0\n" + "".join(f"{line}\n" for line in lines)


def midi(*tracks, ticks=1):
    chunks = (b"MTrk" + struct.pack(">I", len(t) + 4) + t + END_OF_TRACK for t in tracks)
    return b"MThd" + struct.pack(">IHHH", 6, 1, len(tracks), ticks) + b"".join(chunks)


def musicxml(*parts):
    """Each part is a list of what its measures hold."""
    listed = "".join(f'<score-part id="P{n}"><part-name/></score-part>' for n in range(len(parts)))
    music = "".join(
        f'<part id="P{n}">' + "".join(f"<measure>{bar}</measure>\n" for bar in bars) + "</part>"
        for n, bars in enumerate(parts)
    )
    return f"<score-partwise><part-list>{listed}</part-list>{music}</score-partwise>"


def note(duration=4, more=""):
    pitch = "<pitch><step>C</step><octave>4</octave></pitch>"
    return f"<note>{pitch}<duration>{duration}</duration>{more}</note>"


def mxl(text):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("score.musicxml", text)
    return packed.getvalue()


def voices(count):
    """A piece with so many voices, in each format."""
    return {
        "abc": abc("".join(f"V:{n}\nC4|\n" for n in range(count))),
        "mascii": "| c |\n" * count,
        "mascii2": "c |\n" * count,
        "mish": "".join(f"track={n + 1} time=1 1\n" for n in range(count)),
        "mtxt": mtxt(f"0 note C4 ch={n}" for n in range(count)),
        "midi": midi(*[STRIKE] * count),
        "musicxml": musicxml(*[[note()]] * count),
    }


def bars(count, voices=1):
    """A piece with so many bars of one note, in each format."""
    return {
        "abc": abc("".join(f"V:{n}\n" + "C4|\n" * count for n in range(voices))),
        "mascii": ("|" + " c |" * count + "\n") * voices,
        "mascii2": ("c | " * count + "\n") * voices,
        "mish": "".join(f"track={n + 1} time=1 " + "1--- " * count for n in range(voices)),
        "mtxt": mtxt(f"{4 * t} note C4 dur=4 ch={n}" for n in range(voices) for t in range(count)),
        "midi": midi(*[b"\0\x90\x3c\x40\x04\x80\x3c\0" * count] * voices),
        "musicxml": musicxml(*[[note()] * count] * voices),
    }


def in_every_format(limit, pieces, *flags):
    for format, content in pieces.items():
        yield limit, format, "", content, *flags


def sizes():
    """Each case is a limit, a format, how it is passed, the file's content, and any flags."""
    huge = b" " * (64 * MEBIBYTE + 1)
    yield from in_every_format("file-size", dict.fromkeys([*voices(1), "mxl"], huge))
    yield "unpacked-size", "mxl", "", mxl(huge)
    yield "elements", "musicxml", "", musicxml(["<a/>" * 3 * MILLION])
    yield from in_every_format("tracks", voices(1025))
    many = [note(more=f"<voice>{n}</voice>") for n in range(65)]
    yield "voices-on-a-staff", "musicxml", "", musicxml(["".join(many)])
    yield "parts", "abc", "", abc("P:A\nC4|", "P:((A99)99)99\n")
    yield "nesting", "abc", "parts", abc("P:A\nC4|", f"P:{'(' * 33}A{')' * 33}\n")
    yield "nesting", "abc", "tuplets", abc("(3" * 33 + "C")
    yield "nesting", "abc", "overlays", abc("C&" * 34 + "C|")
    yield "nesting", "mascii", "", "(" * 33 + "c" + ")" * 33
    yield "nesting", "mascii2", "", "[" * 33 + "c" + "]" * 33
    yield "nesting", "musicxml", "", "<a>" * 33
    digits = "9" * 100_000
    yield "number-size", "abc", "", abc("".join(f"C/{n}" for n in range(9000, 9999)))
    yield "number-size", "mascii", "", f'"tempo:{digits}" c'
    yield "number-size", "mascii2", "", "c" + "." * 500 + " d"
    yield "number-size", "mish", "", f"vel={digits}"
    yield "number-size", "mtxt", "", mtxt([f"0 tempo {digits}"])


def lengths():
    yield "length", "abc", "", abc("C9999|" * 101)
    yield "length", "abc", "repeats", abc("P:A\nC9999|", "P:A999\n")
    yield "length", "mascii", "", '"time:9999999/4"| c |'
    yield "length", "mascii2", "", "{time: 9999999}\nc"
    yield "length", "mish", "", "time=9999999 1"
    yield "length", "mtxt", "", mtxt(["1000001 note C4"])
    yield "length", "midi", "", midi(b"\xff\xff\xff\x7f" + STRIKE[1:])
    yield "length", "musicxml", "", musicxml([note(MILLION + 1)])


def events():
    yield "events", "abc", "notes", abc("CDEF|\n" * 250_001)
    yield "events", "abc", "macros", abc("~C\n" * 20_000, f"m:~C={'C' * 60}\n")
    yield "events", "abc", "parts", abc("P:A\n" + "CDEF|" * 99, "P:A9999\n")
    yield "events", "abc", "chords in parts", abc("P:A\n" + "[CEGceg]4|" * 20, "P:A9999\n")
    yield "events", "abc", "trills", abc("TC999|" * 900)
    strum = f"%%MIDI gchord {'b' * 32}\n"
    yield "events", "abc", "chord symbols", abc(strum + '"C7"C4|' * 7000)
    yield "events", "abc", "chord symbols and trills", abc(strum + '"C7"TC4|' * 5500)
    drums = f"%%MIDI drum {'d' * 32}{' 36' * 32}\n%%MIDI drumon\n"
    yield "events", "abc", "drums", abc(f"P:A\n{drums}C4|C4|C4|C4|", "P:A9999\n")
    yield "events", "mascii", "notes", "| c d e f" * 250_001
    yield "events", "mascii", "chords", "| cdefgab cdefgab" * 72_000
    yield "events", "mascii", "chord symbols", "| c13 c13 c13 c13" * 40_000
    yield "events", "mascii", "struck again", "| cdefgab>cdefgab" + "| x x x x" * 18_000
    yield "events", "mascii2", "notes", "c d E C | " * 250_001
    yield "events", "mascii2", "chords", "4cdefgab 4cdefgab | " * 72_000
    yield "events", "mascii2", "struck again", "3cdefgabcdefgab | " + "x x x x | " * 18_000
    yield "events", "mish", "notes", "1 2 3 4\n" * 250_001
    yield "events", "mish", "chords", "1234567\n" * 143_000
    yield "events", "mtxt", "notes", mtxt(f"{n / 4} note C4" for n in range(MILLION + 1))
    yield "events", "mtxt", "aliases", mtxt(["alias x C4" + ",C4" * 99, *["0 note x"] * 10_001])
    ramps = (f"{n}000 cc pitch {n % 2} transition_time=999" for n in range(1, 999))
    yield "events", "mtxt", "ramps", mtxt(["0 cc pitch 0", *ramps])
    yield "events", "midi", "notes", midi(STRIKE * (MILLION + 1), ticks=96)
    yield "events", "midi", "controls", midi(b"\0\xb0\x07\x40" * (MILLION + 1))
    repeat = '<barline><repeat direction="backward" times="999"/></barline>'
    yield "events", "musicxml", "repeats", musicxml([note(0.01) * 1500 + repeat])
    tremolo = "<notations><ornaments><tremolo>3</tremolo></ornaments></notations>"
    yield "events", "musicxml", "tremolos", musicxml([note(64, tremolo)] * 2000)
    yield from in_every_format("events", bars(2000), "--times", "999")


def pages():
    yield from in_every_format("bars", bars(20_001), "--to", "musicxml")
    yield from in_every_format("page-size", bars(80, voices=257), "--to", "musicxml", "--literal")
    yield from in_every_format("voices-on-a-sheet", voices(257), "--to", "svg")
    yield "picture-length", "abc", "", abc("CDEF|CDEF|\n" * 900), "--to", "png"


def sounds():
    yield from in_every_format("audio-length", bars(5500), "--to", "wav")
    ports = [b"\0\xff\x21\x01%c" % port + STRIKE for port in range(17)]
    yield "audio-ports", "midi", "", midi(*ports), "--to", "wav"
    yield "audio-ports", "mtxt", "", voices(257)["mtxt"], "--to", "wav"
    book = "\n".join(f"X:{n}\nK:C\nC8|\n" for n in range(1, 1002))
    yield "medley-size", "abc", "", book, "--medley"


def refuse(format, content, *flags):
    """The seconds that it took, and the codes of the errors."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(content.encode() if isinstance(content, str) else content)
        words = [NOTEWRIGHT, "convert", "in", "--from", format, "-o", "out/", "--report", "report"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(
            [*words, *flags],
            cwd=folder,
            capture_output=True,
            check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (GIVE_UP, GIVE_UP)),
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        report = Path(folder, "report")
        records = map(json.loads, report.read_text().splitlines() if report.exists() else ())
        said = [each for record in records for each in record["diagnostics"]]
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, {each["code"] for each in said if each["severity"] == "error"}


def main():
    compile_package()
    tried = slow = wrong = 0
    for group in (sizes, lengths, events, pages, sounds):
        for limit, format, how, content, *flags in group():
            name = " ".join(filter(None, [limit, format, how, *flags]))
            if re.search(os.environ.get("CASES", ""), name):
                seconds, codes = refuse(format, content, *flags)
                tried, slow = tried + 1, slow + (seconds > TARGET)
                remark = "  SLOW" if seconds > TARGET else ""
                if codes != {f"limit-{limit}"}:
                    wrong += 1
                    remark += f"  NOT REFUSED BY THIS LIMIT: {', '.join(codes) or 'no error'}"
                print(f"{seconds:5.1f} s  {name}{remark}", flush=True)
    print(f"{tried - slow} of {tried} took {TARGET} s or less")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
