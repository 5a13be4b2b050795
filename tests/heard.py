"""What mido finds in the MIDI that we write, and in the MIDI that abc2midi makes of our ABC."""

import io
import shutil
import subprocess
from fractions import Fraction

import mido
import pytest

import notewright as nw

NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B")


def abc(music, meter="4/4", key="C", more=""):
    """A tune in quarter notes."""
    return nw.loads(f"X:1\nT:Tune\nM:{meter}\nL:1/4\n{more}K:{key}\n{music}\n", "abc")


def mtxt(*lines):
    return nw.loads("\n".join(["mtxt 1.0", "ch=0", *lines]), "mtxt")


def body(score, **options):
    """The music of its ABC, on one line."""
    text = nw.dumps(score, "abc", **options).partition("\nK:")[2].partition("\n")[2]
    return " ".join(text.split())


def midi(score, **options):
    return mido.MidiFile(file=io.BytesIO(nw.dumps(score, "midi", **options)))


def by_abc2midi(text, folder):
    if not shutil.which("abc2midi"):
        pytest.skip("abc2midi is not installed")
    (folder / "peer.abc").write_text(text, "utf-8")
    words = ["abc2midi", "peer.abc", "-o", "peer.mid"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True)
    assert "Error" not in done.stdout
    return mido.MidiFile(folder / "peer.mid")


def messages(file, *types):
    """Each with its time in quarter notes, to the nearest 24th, as abc2midi is a tick late."""
    tick, found = 0, []
    for message in mido.merge_tracks(file.tracks):
        tick += message.time
        if message.type in types:
            found.append((Fraction(round(24 * tick / file.ticks_per_beat), 24), message))
    return found


def strikes(file, channel=None):
    found = [(t, m) for t, m in messages(file, "note_on") if m.velocity]
    return [
        (t, m) for t, m in found if (m.channel != 9 if channel is None else m.channel == channel)
    ]


def onsets(file, channel=None):
    """`C@0 E@1.5`, without the drums."""
    return " ".join(f"{NAMES[m.note % 12]}@{float(t):g}" for t, m in strikes(file, channel))


def tune_of(file, channel=None):
    return "".join(NAMES[m.note % 12] for _, m in strikes(file, channel))


def keys(file, channel=None):
    return [message.note for _, message in strikes(file, channel)]


def clicks(file):
    """Their times. The first beat of a bar has a `!`."""
    found = [(t, m) for t, m in strikes(file, 9) if m.note in (76, 77)]
    return " ".join(f"{float(t):g}{'!' * (m.note == 76)}" for t, m in found)


def tempos(file):
    return [(t, round(mido.tempo2bpm(m.tempo), 2)) for t, m in messages(file, "set_tempo")]


def meters(file):
    return [(t, f"{m.numerator}/{m.denominator}") for t, m in messages(file, "time_signature")]


def controls(file, number):
    return [(t, m.value) for t, m in messages(file, "control_change") if m.control == number]


def programs(file):
    return [(t, m.channel, m.program) for t, m in messages(file, "program_change")]
