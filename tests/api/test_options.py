"""Each option is declared once, and shows everywhere."""

import inspect
import pydoc
import re
import subprocess
import sys

import pytest
from commands import ROOT, TUNE, keys_in, run, save

import notewright as nw


def test_help_shows_the_keywords_with_their_defaults():
    parameters = inspect.signature(nw.write).parameters
    assert [parameters[name].default for name in ("times", "ornaments", "swing")] == [1, True, 0]
    assert "tempo_scale=1: Multiply every tempo" in pydoc.render_doc(nw.write)
    assert "transpose" not in inspect.signature(nw.read).parameters


def test_the_stub_for_editors_is_up_to_date():
    script = [sys.executable, ROOT / "scripts/editor_hints.py"]
    stored = (ROOT / "src/notewright/api/__init__.pyi").read_text("utf-8")
    assert subprocess.check_output(script, text=True) == stored, "run `make hints`"


def test_every_keyword_of_convert_is_a_flag_under_a_heading():
    help = run("convert --help").stdout
    flags = {flag.removeprefix("no-") for flag in re.findall(r"--([a-z-]+)", help)}
    keywords = {name.replace("_", "-") for name in inspect.signature(nw.convert).parameters}
    assert keywords - flags == {"source", "format", "for-instrument", "executor", "keywords"}
    assert re.search(r"(?m)^Writing mtxt:\n  --sort", help)
    assert re.search(r"(?m)^Playing:\n  --no-accompaniment +Do not play", help)


@pytest.mark.parametrize(
    ("option", "value", "checked"),
    [
        (nw.Option("width", 4, "", least=1, most=9), 9, 9),
        (nw.Option("gain", 1.0, ""), 2, 2.0),
        (nw.Option("ink", "black", "", choices=("black", "red")), "red", "red"),
        (nw.Option("name", None, "", kind=str, check=str.upper), "a", "A"),
    ],
)
def test_an_option_checks_its_value(option, value, checked):
    assert option.checked(value) == checked
    if not option.check:
        with pytest.raises(nw.UsageError, match=f"{option.name} must be"):
            option.checked("blue")


def test_a_flag_given_twice_adds_up_or_says_which_counts():
    save("a.abc", TUNE.replace("CDEF|", "V:1\nC4|\nV:2\nE4|\nV:3\nG4|"))
    assert run("convert a.abc --include-channels 0 --include-channels 2").stderr == ""
    assert keys_in("a.mid") == [60, 67]
    assert "only '2' counts" in run("convert a.abc --transpose 1 --transpose 2").stderr
    assert keys_in("a.mid") == [62, 66, 69]


@pytest.mark.parametrize("name", ["klingon", "base64", "cp\udcff1251", "cp\0", 1251])
def test_an_encoding_that_python_lacks_is_a_wrong_call(name):
    with pytest.raises(nw.UsageError, match="there is no encoding"):
        nw.loads(b"X:1\nK:C\nC", "abc", encoding=name)


def test_any_kind_of_blank_may_stand_around_a_number():
    save("a.abc", TUNE)
    assert run("convert a.abc --times", "2\x1d").returncode == 0
