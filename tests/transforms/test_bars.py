"""--bars and --cut-bars."""

import re

import mido
import pytest
from commands import ROOT, run, save
from heard import (
    abc,
    body,
    by_abc2midi,
    clicks,
    controls,
    keys,
    messages,
    meters,
    midi,
    mtxt,
    onsets,
    programs,
    tempos,
    tune_of,
)

import notewright as nw
from notewright.model import Note

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SCALE = "C4|D4|E4|F4|G4|A4|]"
REPEATS = "|:C4|D4|1E4:|2F4||\n|:G4|A4|B4:|"
PICKUPS = "|:G|C3|D3|E2:|\n|:A|F3|G3|B2:|"


def notes(score, **options):
    found = nw.loads(nw.dumps(score, "mtxt", **options), "mtxt").events(Note)
    return [(str(note.pitch), float(note.time), float(note.length)) for note in found]


@pytest.mark.parametrize("source", ["abc", "musicxml", "midi", "mtxt", "mascii", "mish"])
@pytest.mark.parametrize("target", ["midi", "abc", "musicxml", "mascii2"])
@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
def test_bars_are_cut_from_any_format_into_any(source, target):
    score = nw.loads(nw.dumps(abc(SCALE), source), source)
    cut = nw.loads(nw.dumps(score, target, bars="2-5", cut_bars=[3]), target)
    assert onsets(midi(cut)) == "D@0 F@4 G@8"


def test_lists_add_up_and_keep_the_order_of_the_piece():
    save("a.abc", nw.dumps(abc(SCALE), "abc"))
    assert run("convert a.abc --bars 5-6 --bars 1-2,2 --cut-bars 6 --cut-bars 1").stderr == ""
    assert onsets(mido.MidiFile("a.mid")) == "D@0 G@4"


def test_bars_past_the_end_say_so():
    with pytest.warns(nw.NotewrightWarning, match="up to bar 9, but the piece has 6 bars"):
        assert tune_of(midi(abc(SCALE), bars=range(5, 10))) == "GA"
    with pytest.warns(nw.NotewrightWarning, match="--cut-bars goes up to bar 7"):
        assert tune_of(midi(abc(SCALE), cut_bars=7)) == "CDEFGA"
    for options in ({"bars": "7-99999999999"}, {"cut_bars": "1-6"}):
        with pytest.raises(nw.WriteError, match="no bar is left: the piece has 6 bars"):
            midi(abc(SCALE), **options)


@pytest.mark.parametrize("bars", ["0-3", "4-2", "a", "", [], [1.5], 0])
def test_a_wrong_list_is_refused(bars):
    with pytest.raises(nw.UsageError):
        midi(abc(SCALE), bars=bars)


@pytest.mark.parametrize(
    ("options", "played"),
    [
        ({"bars": "1-4"}, "CDECDF"),
        ({"bars": "1-3"}, "CDE"),
        ({"bars": "2-4"}, "DEDF"),
        ({"bars": "4-6"}, "FGA"),
        ({"bars": "5,7"}, "GBGB"),
        ({"cut_bars": "1,7"}, "DEDFGAGA"),
        ({"cut_bars": "3"}, "CDFGABGAB"),
        ({"cut_bars": "4-5"}, "CDEABAB"),
    ],
)
def test_which_repeats_stay(options, played, tmp_path):
    assert tune_of(midi(abc(REPEATS), **options)) == played
    assert tune_of(by_abc2midi(nw.dumps(abc(REPEATS), "abc", **options), tmp_path)) == played


@pytest.mark.parametrize(
    ("options", "music"),
    [
        ({"bars": "1-2"}, "G | C3 | D3 |]"),
        ({"bars": "4-6"}, "|: A | F3 | G3 | B2 :|"),
        ({"bars": "2,4"}, "D2 || A | F3 |]"),
        ({"bars": "3,5"}, "E2 z || G3 |]"),
        ({"cut_bars": "1,3-6"}, "|: G | D2 :|"),
        ({"bars": "1-3,5"}, "|: G | C3 | D3 |1 E2 :|2 E2 z || G3 |]"),
    ],
)
def test_the_meter_runs_on_through_pickups(options, music):
    assert body(abc(PICKUPS, "3/4"), **options) == music


def test_a_pickup_that_takes_from_a_broken_pair_leaves_plain_notes():
    tune = abc("C/|D<E|F G/|]|:A/|B2|]", "2/4")
    assert body(tune, cut_bars=2).startswith("C/ | D/E |")


def test_a_passage_loops_in_time():
    file = midi(abc(PICKUPS, "3/4"), bars="1-2", times=2, count_in=1, click=True)
    assert onsets(file) == "G@2 C@3 D@6 G@8 C@9 D@12"
    assert re.findall(r"(\d+)!", clicks(file)) == ["0", "3", "6", "9", "12"]


def test_written_bars_have_the_numbers_of_the_sheet():
    tune = nw.read(ROOT / "fixtures/tunebook.abc", tune=1)
    page = nw.engrave(tune)
    for bar, measure in zip(page.bars, page.parts[0].staves[0].measures, strict=True):
        drawn = [note.heads[0].pitch.number for note in measure.voices[0].notes]
        if not bar.is_upbeat:
            assert keys(midi(tune, bars=bar.number, plain=True))[-len(drawn) :] == drawn


def test_timed_bars_have_the_numbers_of_our_mtxt():
    meter_changes = ["0 timesig 1/4", "1 timesig 3/4", "6 timesig 2/4"]
    song = mtxt(*meter_changes, *(f"{i} note {'CDEFGAB'[i % 7]}4" for i in range(10)))
    for number, text in enumerate(nw.dumps(song, "mtxt").split("// bar ")[1:], 1):
        assert text.startswith(f"{number} at")
        assert tune_of(midi(song, bars=number)) == "".join(re.findall(r"note (.)", text))


def test_a_pickup_that_is_told_is_not_counted():
    song = mtxt("0 note G4", "1 note C4 dur=4", "5 note D4 dur=4")
    assert onsets(midi(song, bars=1, pickup=1)) == "G@0 C@1"
    assert clicks(midi(song, bars=2, pickup=1, click=True)) == "0! 1 2 3"


def test_a_written_excerpt_has_what_held_there():
    tune = abc(
        '"F"!p!C4|\nK:G\nM:3/4\nQ:1/4=80\n%%MIDI program 40\n%%MIDI transpose 12\n"D"!ff!D3|F3|]'
    )
    file = midi(tune, bars=3)
    assert (tempos(file), meters(file), programs(file)) == ([(0, 80)], [(0, "3/4")], [(0, 0, 40)])
    assert keys(file, 0) == [78]
    text = nw.dumps(tune, "abc", bars=3)
    assert ("\nK:G\n" in text, text.splitlines()[-1]) == (True, '"D"!ff!F3 |]')


def test_the_latest_tempo_of_any_voice_holds():
    duet = abc("V:1\nC4|D4|E4|\nV:2\nC4|[Q:1/4=60]D4|E4|", more="Q:1/4=100\n")
    assert tempos(midi(duet, bars=3)) == [(0, 60)]


@pytest.mark.parametrize(
    ("music", "options", "left"),
    [
        ("C4-|C4|C4|", {"cut_bars": 2}, "C4 | C4 |]"),
        ("^C4-|C4|", {"bars": 2}, "^C4 |]"),
        ("(C2 D2|E2 F2|G2 A2)|", {"bars": 2}, "(E2 F2) |]"),
        ("C2 (D2|E2) F2|", {"bars": 1}, "C2 D2 |]"),
        ("!<(!C2 D2|E2 !<)!F2|", {"bars": 1}, "!<(!C2 !<)!D2 |]"),
        ("Z4|C4|", {"cut_bars": "1-2"}, "Z2 | C4 |]"),
        ("C4|D4 & F4|E4|", {"bars": 2}, "D4 & F4 |]"),
        ("C4|{e}D4|E4|\nw:one two three", {"bars": 2}, "{e}D4 |] w:two"),
    ],
)
def test_nothing_written_is_left_half(music, options, left):
    assert body(abc(music), **options).replace("crescendo", "<") == left


def test_a_written_pedal_is_pressed_and_lifted():
    file = midi(abc("!ped!C4|D2 D2|!ped-up!E4|"), bars=2)
    assert [value for _, value in controls(file, 64)] == [127, 0]


def test_jumps_and_parts_stay_if_they_can():
    tune = abc("C4|!fine!D4|E4|!D.C.!F4|]")
    assert tune_of(midi(tune, cut_bars=1)) == "DEFD"
    with pytest.warns(nw.NotewrightWarning, match="played in a row.*D.C."):
        assert tune_of(midi(tune, bars="3-4")) == "EF"
    parts = abc("P:A\nC4|D4|\nP:B\nE4|F4|\nP:C\nG4|", more="P:ABCA\n")
    assert tune_of(midi(parts, cut_bars="3,5")) == "CDFCD"
    assert tune_of(midi(parts, bars="1-2")) == "CD"


def test_a_timed_excerpt_has_what_held_there():
    song = mtxt(
        *("0 meta marker Intro", "0 voice flute", "0 note C4", "1 cc volume 0.5", "2 tempo 90"),
        *("3 voice oboe", "3 cc volume 1", "3 cc pitch 1", "4 timesig 3/4", "4 note D4"),
        *("5 meta keysignature D major", "7 meta marker Verse", "7 note E4"),
    )
    file = midi(song, bars=3)
    assert (tempos(file), meters(file), programs(file)) == ([(0, 90)], [(0, "3/4")], [(0, 0, 68)])
    assert (controls(file, 7), messages(file, "key_signature")[0][1].key) == ([(0, 127)], "D")
    assert [m.text for _, m in messages(file, "marker")] == ["Verse"]
    assert [m.type for _, m in messages(file, "pitchwheel", "note_on")] == ["pitchwheel", "note_on"]


def test_a_reset_in_a_gap_undoes_only_what_came_before_it():
    song = mtxt("0 voice oboe", "1 sysex F0 7E 7F 09 01 F7", "2 cc volume 1", "4 note C4")
    sent = messages(midi(song, bars=2), "sysex", "program_change", "control_change")
    assert [message.type for _, message in sent] == ["sysex", "control_change"]


@pytest.mark.parametrize(
    ("note", "left"),
    [
        ("2 note C4 dur=4", [("C4", 2, 2)]),
        ("6 note C4 dur=4", [("C4", 4, 2)]),
        ("2 note C4 dur=8", [("C4", 2, 4)]),
        ("7 note C4 dur=1.1", []),  # only its tail
        ("6 note C4 dur=4 ch=9", []),
        ("3.95 note C4 dur=1", []),  # it is the first note of the bar that goes
        ("7.95 note C4 dur=0.25", [("C4", 4, 0.2)]),
        ("3.875 note C4 dur=0.125", [("C4", 3.875, 0.125)]),
    ],
)
def test_notes_across_a_cut(note, left):
    found = notes(mtxt(note, "11 note G4 dur=1"), cut_bars=2)
    assert [each for each in found if each[0] == "C4"] == left


def test_a_pedal_is_changed_at_a_join_and_lifted_at_the_end():
    song = mtxt("1 cc sustain 1", "0 note C4", "8 note D4", "12 note E4", "15 cc sustain 0")
    assert controls(midi(song, bars="1,3"), 64) == [(1, 127), (4, 0), (4, 127), (8, 0)]


@pytest.mark.parametrize("curve", [0, 0.5])
def test_a_ramp_goes_on_from_the_value_that_it_had(curve):
    glide = f"transition_time=12 transition_curve={curve}"
    song = mtxt("0 cc volume 0", f"12 cc volume 1 {glide}", "0 note C4 dur=12")
    whole, cut = (controls(midi(song, **options), 7) for options in ({}, {"cut_bars": 2}))

    def level(changes, at):
        return [value for time, value in changes if time <= at][-1]

    for before, after in [(1, 1), (3.5, 3.5), (8, 4), (10, 6), (12, 8)]:
        assert level(cut, after) == pytest.approx(level(whole, before), abs=1)


def test_a_ritardando_is_joined_in_its_middle():
    song = mtxt("0 tempo 120", "8 tempo 60 transition_time=8", "0 note C4 dur=8")
    found = tempos(midi(song, bars=2))
    assert (found[0], found[-1]) == ((0, 90), (4, 60))


def test_silent_bars_at_the_end_of_a_passage_count():
    song = mtxt("0 note C4", "8 note D4")
    assert onsets(midi(song, bars="1-2", times=2)) == "C@0 C@8"
