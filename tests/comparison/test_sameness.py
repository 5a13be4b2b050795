"""No difference is found in what only changes its form, and none that sounds is missed."""

import mido
import pytest
from commands import ROOT
from hypothesis import given
from hypothesis import strategies as st

import notewright as nw

pytestmark = pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")

SEPTUPLETS = "X:1\nM:4/4\nL:1/8\nK:Ddor\n(7:8:7 CDEFG^/AB|c8|\n"
SCORES = [*nw.read_all(ROOT / "fixtures"), nw.loads(SEPTUPLETS)]


def mtxt(*lines):
    return nw.loads("\n".join(["mtxt 1.0", "ch=0", *lines, ""]), "mtxt")


@pytest.mark.parametrize("score", SCORES, ids=repr)
def test_a_piece_does_not_differ_from_its_midi_its_mtxt_or_its_merged_tracks(score):
    file = nw.to_mido(score)
    file.tracks, file.type = [mido.merge_tracks(file.tracks)], 0
    others = [nw.loads(nw.dumps(score, format), format) for format in ("midi", "mtxt")]
    for other in [*others, nw.from_mido(file)]:
        assert nw.diff(score, other) == nw.diff(other, score) == []


@pytest.mark.parametrize("ticks", [96, 100, 384, 960])
def test_another_resolution_is_no_difference(ticks):
    notes = [f"{step / 7:.5f} note C{2 + step % 5} dur=0.14286" for step in range(30)]
    rounded = nw.loads(nw.dumps(mtxt(f"meta global midi_resolution {ticks}", *notes), "midi"))
    assert nw.diff(nw.loads(nw.dumps(mtxt(*notes), "midi")), rounded) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("|:CD:|", "CD|CD|"),
        ("^F2|", "_G-G|"),
        ("CD|", "CD|z2|"),
        ("CD|\nw:la la", "T:Other\nCD|\nw:do re"),
    ],
)
def test_what_only_looks_different_is_no_difference(old, new):
    assert nw.diff(*(nw.loads(f"X:1\nM:2/4\nL:1/4\nK:C\n{body}\n") for body in (old, new))) == []


def test_settings_that_change_nothing_are_no_difference():
    idle = [
        "0 cc volume 0.2",
        "0 cc volume 0.7874",
        "0 tempo 120",
        "3 voice oboe",
        "0 cc pan 1 ch=4",
    ]
    assert nw.diff(mtxt("1 note C4"), mtxt(*idle, "1 note C4")) == []


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("1 note E4", "1.002 note E4", "moved"),
        ("1 note E4", "1 note E4 dur=1.002", "length"),
        ("1 note E4", "1 on E4", "length"),
        ("1 note E4", "1 note E4+3", "pitch"),
        ("1 note E4", "1 note E4;1 note E4", "added"),
        ("1 note E4 vel=0.5", "1 note E4 vel=0.51", "velocity"),
        ("1 note E4", "1 note E4 offvel=0.2", "release"),
        ("1 note E4", "1 tuning E +20;1 note E4", "pitch"),
        ("1 voice oboe;1 note E4", "1 note E4;1.5 voice oboe", "instrument"),
        ("1 voice oboe;1 note E4", "1 cc 0 0.0630;1 voice oboe;1 note E4", "instrument"),
        ("", "1 cc pitch 0.01", "control"),
        ("", "1 cc C4 aftertouch 0.5", "control"),
        ("", "1 cc distortion 0.5", "control"),
        ("", "1 cc 101 0;1 cc 100 0.0158;1 cc 6 0.7", "control"),
        ("0 cc pan 0;3 cc pan 1", "0 cc pan 0;3 cc pan 1 transition_time=2", "control"),
        ("0 cc expression 0.5", "0 cc expression 0.5;1 cc 121 0", "control"),
        ("0 cc sustain 1", "0 cc sustain 1;2 cc sustain 0;2 cc sustain 1", "command"),
        ("1 on E4;2 off E4;2 cc sustain 1", "1 on E4;2 cc sustain 1;2 off E4", "pedal"),
        ("", "1 sysex F0 7F 7F 04 01 00 20 F7", "command"),
        ("", "1 tempo 120.01", "tempo"),
    ],
)
def test_the_smallest_thing_that_sounds_is_found(old, new, kind):
    was, now = (mtxt("0 note C4 dur=4", *edit.split(";")) for edit in (old, new))
    assert [each.kind for each in nw.diff(was, now)] == [kind]


LINES = st.builds(
    "{} {} ch={}".format,
    st.integers(0, 48).map(lambda step: step / 2),
    st.sampled_from(
        [f"note {name} dur={length}" for name in ("C4", "D4", "G3") for length in (0.5, 1, 6)]
        + ["note C4 vel=0.3", "on D4", "off D4", "voice oboe", "voice flute"]
    ),
    st.sampled_from([0, 0, 1, 9]),
)


def heard_by_mido(score):
    now, programs, notes, held = 0, {}, [], {}
    for message in nw.to_mido(score):
        now += message.time
        if message.type == "program_change":
            programs[message.channel] = message.program
        elif message.type == "note_on":
            notes.append([round(now, 4), *message.bytes(), programs.get(message.channel, 0)])
            held.setdefault((message.channel, message.note), []).append(notes[-1])
        elif message.type == "note_off" and held.get((message.channel, message.note)):
            held[message.channel, message.note].pop(0).append(round(now, 4))
    return sorted(notes)


@given(st.lists(LINES, max_size=25), st.lists(LINES, max_size=2), st.integers(0, 2))
def test_there_is_a_difference_just_when_mido_hears_one(lines, added, removed):
    old, new = mtxt(*lines), mtxt(*lines[removed:], *added)
    assert bool(nw.diff(old, new)) == (heard_by_mido(old) != heard_by_mido(new))
