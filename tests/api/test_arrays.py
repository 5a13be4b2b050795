import subprocess
import sys
from collections import defaultdict

import mido
import pandas
import pytest
from commands import ROOT, TUNE

import notewright as nw
from notewright.model import Note, Track

SLOWING = """mtxt 1.0
0 tempo 60
2 tempo 30
0 voice flute ch=1
0 note E4 ch=1 dur=1 vel=1
0 note C4 ch=0 dur=3 vel=0.5
2 voice oboe ch=1
2.5 note G4 ch=1 dur=0.5 vel=1
3 note A4 ch=1 dur=1 vel=0
"""


def test_the_fields_of_each_note():
    table = pandas.DataFrame(nw.note_array(nw.loads(SLOWING)))
    assert " ".join(table) == "onset length start end pitch velocity channel program track"
    assert table.drop(columns="track").values.tolist() == [
        [0, 3, 0, 4, 60, 64, 0, 0],
        [0, 1, 0, 1, 64, 127, 1, 73],
        [2.5, 0.5, 3, 4, 67, 127, 1, 68],
    ]


@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
def test_seconds_and_tracks_are_those_that_mido_finds_under_a_glide_of_tempo():
    score = nw.read(ROOT / "fixtures/lullaby.mtxt")
    file = nw.to_mido(score)
    now, times = 0, defaultdict(list)
    for message in file:
        now += message.time
        times[message.type].append(now)
    for notes in map(nw.note_array, (score, nw.from_mido(file))):
        assert sorted(notes["start"]) == pytest.approx(times["note_on"], abs=1e-3)
        assert sorted(notes["end"]) == pytest.approx(times["note_off"], abs=1e-3)
    struck = [sum(message.type == "note_on" for message in track) for track in file.tracks]
    assert [sum(notes["track"] == number) for number in range(len(struck))] == struck


def test_a_written_score_is_played_as_asked():
    tune = nw.loads('X:1\nM:2/4\nL:1/4\nK:C\n|:"C"c d:|\n')
    assert nw.note_array(tune, plain=True, transpose=1)["pitch"].tolist() == [73, 75, 73, 75]
    assert set(nw.note_array(tune)["channel"]) == {0, 1, 2}


def test_a_reset_ends_a_note():
    score = nw.loads("mtxt 1.0\n0 note C4 ch=0 dur=8\n2 reset all\n")
    assert nw.note_array(score)["length"].tolist() == [2]


def test_no_notes_make_empty_arrays():
    assert list(pandas.DataFrame(nw.note_array(nw.Score([]))))[:2] == ["onset", "length"]
    assert nw.piano_roll(nw.Score([])).shape == (128, 0)


def test_the_piano_roll():
    notes = [Note(0, 1, 60, 100), Note(0.5, 1, 60, 50), Note(1.9, 0.01, 62, 70)]
    roll = nw.piano_roll(nw.Score([Track(notes)]), 2)
    assert roll.shape == (128, 5)
    assert roll[60:63].tolist() == [[100, 100, 50, 0, 0], [0] * 5, [0, 0, 0, 0, 70]]
    assert roll.sum() == 320


def test_a_note_with_no_row_is_warned_of():
    with pytest.warns(nw.NotewrightWarning, match="left out"):
        assert nw.piano_roll(nw.Score([Track([Note(0, 1, -1), Note(0, 1, 60)])])).sum() == 4 * 80


def test_a_huge_or_senseless_piano_roll_is_refused():
    with pytest.raises(nw.LimitError, match="2,000,000 steps"):
        nw.piano_roll(nw.loads(TUNE), 1_000_000)
    with pytest.raises(nw.UsageError, match="steps_per_beat"):
        nw.piano_roll(nw.loads(TUNE), 0)


def test_importing_us_loads_no_large_library():
    code = "import sys, notewright; print({'numpy', 'mido', 'music21'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_mido_file_points_to_from_mido():
    with pytest.raises(nw.UsageError, match="from_mido"):
        nw.note_array(mido.MidiFile())
