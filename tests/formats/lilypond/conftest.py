import shutil
import subprocess

import pytest


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """Runs LilyPond once on texts by name. Gives the folder of its output, and its warnings."""
    if not shutil.which("lilypond"):
        pytest.skip("LilyPond is not installed")

    def run(texts, *flags):
        folder = tmp_path_factory.mktemp("lilypond")
        for name, text in texts.items():
            (folder / f"{name}.ly").write_text(text, "utf-8")
        words = ["lilypond", "-l", "WARN", "-dmidi-extension=mid", *flags, *map(str, texts)]
        done = subprocess.run(words, cwd=folder, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return folder, done.stderr.decode(errors="replace")

    return run
