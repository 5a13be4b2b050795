"""MIDI to ABC: how often the notes survive, beside midi2abc, and how the time grows with length."""

import shutil
import subprocess
import tempfile
import time
import warnings
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from random import Random

import mido

import notewright as nw

SAME_NOTES_TARGET = 0.99
GROWTH_TARGET = 11
EVERY = 10
TOLERANCE = 0.03  # quarter notes
# Graces and ornaments are a player's taste, so abc2midi is told to leave them out.
AS_WRITTEN = ["-NGRA", "-NGUI", "-NFER", "-NFNP", "-silent"]


def played(abc, midi):
    """The times at which abc2midi strikes and releases each key."""
    source = midi.with_suffix(".abc")
    source.write_text(abc.replace("\nK:", "\n%%MIDI chordattack 0\nK:", 1), "utf-8")
    midi.unlink(missing_ok=True)
    subprocess.run(["abc2midi", source, "-o", midi, *AS_WRITTEN], capture_output=True, check=False)
    times = defaultdict(list)
    if midi.exists():
        file, tick = mido.MidiFile(midi, clip=True), 0
        for message in file.merged_track:
            tick += message.time
            if message.type in ("note_on", "note_off"):
                times[message.note, message.type].append(tick / file.ticks_per_beat)
    return times


def alike(one, other):
    return one.keys() == other.keys() and all(
        len(times) == len(other[key])
        and all(abs(a - b) <= TOLERANCE for a, b in zip(times, other[key], strict=True))
        for key, times in one.items()
    )


def plain_tunes():
    """O'Neill's tunes without ornaments, staccato or a hornpipe's lilt."""
    folder = Path(find_spec("music21").origin).parent / "corpus" / "oneills1850"
    for path in sorted(folder.glob("*.abc")):
        for tune in path.read_text("utf-8", errors="replace").split("\nX:")[1:]:
            lines = ["X:1", *tune.partition("\n\n")[0].split("\n")[1:]]
            kept = (line for line in lines if not line.startswith("R:"))
            bare = str.maketrans("", "", "~.TMPR")
            yield "\n".join(line if line[1:2] == ":" else line.translate(bare) for line in kept)


def same_notes():
    if not (shutil.which("abc2midi") and shutil.which("midi2abc")):
        print("same notes: skipped, as abc2midi and midi2abc are not installed")
        return
    ours = theirs = count = 0
    with tempfile.TemporaryDirectory() as folder:
        first, second = Path(folder, "first.mid"), Path(folder, "second.mid")
        for tune in list(plain_tunes())[::EVERY]:
            if notes := played(tune + "\n", first):
                count += 1
                ours += alike(notes, played(nw.dumps(nw.read(first), "abc"), second))
                peer = subprocess.run(["midi2abc", first], capture_output=True, check=False)
                theirs += alike(notes, played(peer.stdout.decode("latin-1"), second))
    if count:
        print(
            f"same notes after MIDI to ABC to MIDI: {ours / count:.1%} of {count} tunes "
            f"(midi2abc {theirs / count:.1%}; target {SAME_NOTES_TARGET:.0%})"
        )


def seconds_to_write(count):
    """For a loosely timed performance of so many notes."""
    random = Random(count)
    lines = (
        f"{index / 2 + random.random() / 20:.3f} note {random.choice('CDEFGAB')}"
        f"{random.randint(2, 5)} dur={random.uniform(0.2, 1.5):.3f}"
        for index in range(count)
    )
    score = nw.loads("\n".join(["mtxt 1.0", "ch=0", *lines]), "mtxt")
    start = time.process_time()
    nw.dumps(score, "abc")
    return time.process_time() - start


def main():
    warnings.simplefilter("ignore")
    same_notes()
    seconds_to_write(500)  # imports and caches are not counted
    growth = seconds_to_write(20_000) / seconds_to_write(2_000)
    print(f"ten times the notes take {growth:.1f} times as long (target {GROWTH_TARGET})")


if __name__ == "__main__":
    main()
