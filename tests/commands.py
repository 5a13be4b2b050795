"""Run the installed commands, and look at what they wrote."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import mido
import pytest

BIN = Path(sys.executable).parent
ROOT = Path(__file__).parent.parent

TUNE = "X:1\nT:Up\nM:4/4\nL:1/4\nK:C\nCDEF|\n"
BOOK = TUNE + "\nX:007\nT:Down\nM:3/4\nL:1/4\nK:G\nAGF|\n"
ENDLESS = "X:9\nT:Endless\nP:((A999)999)999\nK:C\nP:A\nCDEF|\n"
FAULTY = "X:1\nT:Slip\nM:4/4\nL:1/4\nK:C\nCD#EF|\n"

needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs the signals, pipes, links or terminals of POSIX"
)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shell(monkeypatch):
    """Runs a line as a user would type it, with none of this computer's settings for git."""
    if not shutil.which("sh"):
        pytest.skip("this needs a POSIX shell")
    monkeypatch.setenv("PATH", str(BIN), prepend=os.pathsep)
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    return lambda line: subprocess.run(
        ["sh", "-c", line], capture_output=True, text=True, timeout=240
    )


def book_of(count):
    """Tunes that differ, of which every tenth has a slip."""
    bars = "|: GABc dedB | dedB dedB | c2ec B2dB | A2F2 G4 :|\n" * 4
    tunes = (
        f"X:{n}\nT:Tune {n}\nM:4/4\nL:1/8\nK:G\n{bars}{'ABCDEFG'[n % 7]}8{'#' * (n % 10 == 0)}|]\n"
        for n in range(1, count + 1)
    )
    return "\n".join(tunes)


def run(line, *more, program="notewright", **options):
    words = [BIN / program, *line.split(), *more]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    done = subprocess.run(words, check=False, timeout=120, **options)
    assert "Traceback" not in str(done.stderr)
    return done


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def files_in(folder):
    """Hidden files too."""
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def keys_in(path):
    return [m.note for m in mido.MidiFile(path) if m.type == "note_on" and m.velocity]
