"""All that a released version offered still works. interface.toml lists it."""

import inspect
import re
import tomllib
from operator import attrgetter
from pathlib import Path

import pytest
from commands import ROOT, TUNE, in_scratch_folder, run, save  # noqa: F401

import notewright as nw

RELEASED = tomllib.loads(Path(__file__).with_name("interface.toml").read_text("utf-8"))
READING = {"propagate_accidentals": "octave", "encoding": "latin-1"}
PLAYING = {"accompaniment": False, "ornaments": False, "repeats": False, "instrument": "flute"}
PLAYING |= {"times": 2, "plain": True}
WRITING = PLAYING | {"transpose": 2, "tempo_scale": 0.5, "quantize": 16, "swing": 0.5, "seed": 3}
WRITING |= {"humanize": 0.1, "offset": 1, "include_channels": [0], "exclude_channels": {9}}
WRITING |= {"sort": True, "apply_directives": True, "extract_directives": False, "indent": True}
WRITING |= {"merge_notes": True, "group_channels": True}


@pytest.mark.parametrize(("name", "released"), RELEASED["classes"].items())
def test_a_class_keeps_its_fields_in_order_and_all_else_that_it_had(name, released):
    now = attrgetter(name)(nw)
    module, _, own_name = name.rpartition(".")
    assert own_name in (nw.model if module else nw).__all__
    fields = tuple(released.get("fields", "").split())
    assert getattr(now, "__struct_fields__", ())[: len(fields)] == fields
    assert set(released.get("attributes", "").split()) <= set(dir(now))
    assert set(released.get("bases", "").split()) <= {base.__name__ for base in now.__mro__}
    assert all(now[member].value == value for member, value in released.get("members", {}).items())


@pytest.mark.parametrize(("name", "parameters"), RELEASED["signatures"].items())
def test_a_function_keeps_its_parameters_and_their_defaults(name, parameters):
    assert name in nw.__all__
    released = inspect.signature(eval(f"lambda {parameters}: None")).parameters
    now = inspect.signature(getattr(nw, name)).parameters
    for place, (key, was) in enumerate(released.items()):
        assert was.default is was.empty or now[key].default == was.default
        if was.kind is not was.KEYWORD_ONLY:
            assert (list(now).index(key), now[key].kind) == (place, was.kind)
    assert all(
        added.default is not added.empty or added.kind is added.VAR_KEYWORD
        for key, added in now.items()
        if key not in released
    )


@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
def test_every_keyword_is_still_taken():
    path = save("tune.abc", TUNE)
    [score] = nw.read_all(path, **READING)
    assert nw.read(path, tune=1, **READING) == nw.loads(TUNE, "abc", tune=1, **READING) == score
    assert len(list(nw.play(score, **PLAYING).events(nw.model.Note))) == 8
    nw.write(score, "written.mtxt", **WRITING)
    [result] = nw.convert(path, "converted.mtxt", tune=1, jobs=1, **READING, **WRITING)
    text = nw.dumps(score, "mtxt", **WRITING)
    assert result.path.read_text() == Path("written.mtxt").read_text() == text
    assert nw.to_mido(score, **WRITING).length > 8
    assert nw.to_music21(score, **WRITING).pitches[0].name == "D"


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items())
def test_a_command_keeps_its_flags(command, flags):
    program, _, words = command.partition(" ")
    help = run(f"{words} --help", program=program).stdout
    assert set(flags.split()) <= set(re.findall(r"-[-\w]+", help))


def test_every_diagnostic_code_is_still_in_the_source():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("src/**/*.py"))

    def is_there(code):
        """Some are put together from a prefix and the rest."""
        rest = code.partition("-")[2]
        return re.search(rf'"{code}"|(?:\(\s*"|}}-){rest.replace("-", "[- ]")}"', source)

    assert [code for code in RELEASED["codes"].split() if not is_there(code)] == []
