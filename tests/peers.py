"""Real music that packages ship, and the independent programs that the measurements use."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict, deque
from importlib.util import find_spec
from pathlib import Path

import mido

NOTEWRIGHT = Path(sys.executable).parent / "notewright"
CORPUS = Path(find_spec("music21").origin).parent / "corpus"
SONGS = Path("/usr/share/games/openttd/baseset/openmsx")

_EARLY_MUSIC = {"bach", "monteverdi", "trecento"}
_FIELD_LINE = re.compile(r"[A-Za-z+]:|%")
# An inline field, which stays, or else quoted text, graces, a decoration or its letter.
_EXPRESSION = re.compile(r'(\[[A-Za-z]:[^]]*])|"[^"]*"|\{[^}]*}|![^!|\s]+!|[~.H-Wh-w]')


def require(program, package):
    if not shutil.which(program):
        sys.exit(f"this needs {program}, from Debian's {package}")


def songs():
    if not (found := sorted(SONGS.glob("*.mid"))):
        sys.exit("this needs the songs of Debian's openttd-openmsx")
    return found


def printed_scores():
    """The MusicXML of the folder on the command line, or else music21's but for its early music."""
    folder = Path(sys.argv[1]) if sys.argv[1:] else CORPUS
    found = (path for path in folder.rglob("*") if path.suffix in (".xml", ".musicxml", ".mxl"))
    return sorted(path for path in found if _EARLY_MUSIC.isdisjoint(path.relative_to(folder).parts))


def tunes_of(collection):
    """Each tune of a folder in music21's corpus, as the text after its X: line."""
    tunes = []
    for book in sorted((CORPUS / collection).glob("*.abc")):
        text = book.read_text("utf-8", errors="replace")
        for tune in re.split(r"(?m)^X:.*\n", text)[1:]:
            tunes.append(re.split(r"\n\s*\n", tune)[0].rstrip() + "\n")
    return tunes


def plain(tune):
    """Without what players render by taste: chord symbols, graces, decorations, R: and %%MIDI."""
    lines = [
        line if _FIELD_LINE.match(line) else _EXPRESSION.sub(r"\1", line)
        for line in tune.splitlines()
        if not line.startswith(("R:", "%%MIDI"))
    ]
    return "".join(f"{line}\n" for line in lines if line.strip())


def save_book(path, tunes):
    numbered = (f"X:{number}\n{tune}" for number, tune in enumerate(tunes, 1))
    path.write_text("\n".join(numbered), "utf-8")
    return path


def convert(*arguments):
    subprocess.run([NOTEWRIGHT, "convert", *arguments], capture_output=True, check=False)


def play_in_abc2midi(tune, midi):
    """Whether abc2midi played it and found no error."""
    source = midi.with_suffix(".abc")
    source.write_text(f"X:1\n%%MIDI chordattack 0\n{tune}", "utf-8")
    done = subprocess.run(["abc2midi", source, "-o", midi], capture_output=True, check=False)
    return midi.exists() and not re.search(rb"(?m)^Error(?!.*I: key)", done.stdout)


def errors_in_abc(path):
    """What abcm2ps and abc2midi object to. A crowded line is a matter of the paper's size."""
    errors = []
    for command in ["abcm2ps", "-O", path.with_suffix(".ps"), path], ["abc2midi", path, "-c"]:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False
        )
        errors += re.findall(r"(?im)(?:^| )error\b.*", done.stdout + done.stderr)
        errors += [f"{command[0]} crashed"] * (done.returncode < 0)
    return [error for error in errors if "Line too much shrunk" not in error]


def play_in_musescore(scores):
    """Leaves SCORE.mid beside each score. MuseScore stops at one that it refuses."""
    while scores:
        job = scores[0].with_suffix(".json")
        job.write_text(json.dumps([{"in": str(path), "out": f"{path}.mid"} for path in scores]))
        no_screen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        subprocess.run(["mscore3", "-j", job], env=no_screen, capture_output=True, check=False)
        scores = [path for path in scores if not Path(f"{path}.mid").exists()][1:]


def notes_in(path):
    """The key, start and length of each note, in quarter notes, as mido reads them."""
    if not path.exists():
        return []
    midi, notes = mido.MidiFile(path, clip=True), []
    for track in midi.tracks:
        tick, held = 0, defaultdict(deque)
        for message in track:
            tick += message.time
            time = tick / midi.ticks_per_beat
            if message.type == "note_on" and message.velocity:
                held[message.channel, message.note].append(time)
            elif message.type.startswith("note_") and held[message.channel, message.note]:
                start = held[message.channel, message.note].popleft()
                notes.append((message.note, start, time - start))
    return sorted(notes)


def same_notes(ours, theirs, start_within, length_within):
    return len(ours) == len(theirs) > 0 and all(
        a[0] == b[0] and abs(a[1] - b[1]) <= start_within and abs(a[2] - b[2]) <= length_within
        for a, b in zip(ours, theirs, strict=True)
    )


def share(count, total):
    return f"{count:,} of {total:,} ({count / total:.1%})"
