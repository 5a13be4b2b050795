"""How much faster than it plays audio is rendered, and the memory of the largest process.

Speed is the length of the files over the processor time of the whole command, start-up and all its
workers included, so it is the speed of one core. Arguments, such as a --soundfont, are passed on.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile
from peers import NOTEWRIGHT, SONGS, save_book, tunes_of

FORMATS = ("wav", "flac", "ogg", "mp3")
LEAST_SPEED, MOST_MEGABYTES = 50, 500

# 1,800 bars of two seconds: a melody with chords, bass, drums and a drone.
HOUR = (
    "X:1\nM:4/4\nL:1/8\nQ:1/4=120\nK:G\n%%MIDI drum dddd 36 42 38 42\n%%MIDI drumon\n"
    "%%MIDI droneon\n" + '"G"GABc dedB|"D"AFDF A2FA|\n' * 900
)


def measure(what, inputs, format):
    with tempfile.TemporaryDirectory() as folder:
        words = [NOTEWRIGHT, "convert", *inputs, "--to", format, "-o", folder, *sys.argv[1:]]
        process = subprocess.Popen(words, stderr=subprocess.DEVNULL)
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"notewright did not convert all of {what}")
        seconds = sum(soundfile.info(path).duration for path in Path(folder).iterdir())
    speed = seconds / (used.ru_utime + used.ru_stime)
    megabytes = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(
        f"{what} ({seconds / 60:.0f} minutes) to {format}: {speed:.0f} times as fast as it plays, "
        f"target {LEAST_SPEED}; {megabytes:.0f} MB, target {MOST_MEGABYTES}",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        hour = Path(scratch, "hour.abc")
        hour.write_text(HOUR)
        tunes = tunes_of("oneills1850")[::20][:100]
        jobs = {
            "One long piece": [hour],
            "A book of 100 tunes": [save_book(Path(scratch, "book.abc"), tunes)],
        }
        if songs := sorted(SONGS.glob("*.mid"))[::4]:
            jobs["Every fourth song"] = songs
        else:
            print("The songs: skipped, as openttd-openmsx is not installed")
        for what, inputs in jobs.items():
            for format in FORMATS:
                measure(what, inputs, format)
