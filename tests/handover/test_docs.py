"""Every example in the README and the docs runs as written."""

import os
import re
import shutil
import subprocess
import textwrap

import pytest
from commands import BIN, ROOT

import notewright as nw

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOTATIONS = ("abc", "mtxt", "mascii", "mascii2", "mish")
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
# The README's commands name the environment that `make demo` builds.
COMMAND = re.compile(r"^(?:\.venv/bin/)?((?:notewright|mid2mtxt)\b.*)", re.MULTILINE)


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for fence in FENCE.finditer(text):
        yield text.count("\n", 0, fence.start()) + 1, fence[2], textwrap.dedent(fence[3])


@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_and_the_python_of_a_page_run_in_order(page, monkeypatch):
    shutil.copytree(ROOT / "fixtures", "fixtures")
    monkeypatch.setenv("PATH", str(BIN), prepend=os.pathsep)
    names = {"__name__": "example"}
    for line, language, text in blocks(page):
        if language == "python":
            exec(compile("\n" * line + text, page, "exec"), names)
        elif language == "sh":
            for command in COMMAND.findall(text.replace("\\\n", "")):
                done = subprocess.run(command, shell=True, capture_output=True, timeout=120)
                assert done.returncode == 0, (command, done.stderr.decode())


@pytest.mark.parametrize(
    ("format", "text"),
    [
        pytest.param(language, text, id=f"{page.name}:{line}")
        for page in PAGES
        for line, language, text in blocks(page)
        if language in NOTATIONS
    ],
)
def test_a_notation_example_reads_without_a_diagnostic(format, text, tmp_path):
    example = tmp_path / "example"
    example.write_text(text, encoding="utf-8")
    said = [score.diagnostics for score in nw.read_all(example, format)]
    assert set(said) == {()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_a_page_links_to_exist(page):
    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_option_and_public_name_is_documented():
    docs = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    help = subprocess.check_output([BIN / "notewright", "convert", "--help"], text=True)
    wanted = [*re.findall(r"--[a-z-]+[a-z]", help), *nw.__all__, *nw.model.__all__]
    wanted += nw.page.__all__
    assert [name for name in wanted if not re.search(rf"{name}\b", docs)] == []
