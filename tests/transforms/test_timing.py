from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import notewright as nw
from notewright.model import BarLine, Bend, Chord, Note, Program, Stage, Tempo


def abc(music, header="M:4/4"):
    return nw.loads(f"X:1\n{header}\nL:1/8\nK:C\n{music}\n", "abc")


def mtxt(*lines):
    return nw.loads("\n".join(["mtxt 1.0", "ch=0", *lines]), "mtxt")


def times(score, kind=Note):
    return sorted(event.time for event in score.events(kind))


def lengths(score):
    return [note.length for note in score.events(Note)]


@pytest.mark.parametrize(
    ("grid", "snapped"), [(4, 1), (8, Fraction(3, 2)), (16, Fraction(5, 4)), (12, Fraction(4, 3))]
)
def test_the_grid_is_a_note_value(grid, snapped):
    score = nw.quantize(mtxt("1.3 note C4 dur=0.4"), grid)
    assert (times(score), lengths(score)) == ([snapped], [Fraction(2, 5)])


def test_a_snapped_note_does_not_run_into_the_next_on_its_key():
    score = nw.quantize(mtxt("0.8 note C4 dur=1.3", "2.2 note C4 dur=1"), 4)
    assert (times(score), lengths(score)) == ([1, 2], [1, 1])


def test_an_instrument_stays_before_its_note_and_a_bend_stays_put():
    score = mtxt("1.1 voice flute", "1.2 note C4 dur=1", "1.6 cc pitch 0.5")
    snapped = nw.quantize(score, 4)
    assert [type(e) for e in snapped.events((Program, Note))] == [Program, Note]
    assert (times(snapped, Program), times(snapped, Bend)) == ([1], [Fraction(8, 5)])


def test_comments_follow_their_notes():
    score = mtxt("// above", "0.9 note C4 // beside", "2 note D4")
    lines = nw.dumps(score, "mtxt", quantize=4).splitlines()
    at = next(n for n, line in enumerate(lines) if "note C4" in line)
    assert lines[at].endswith("// beside")
    assert "// above" in lines[:at]


@pytest.mark.parametrize(
    ("amount", "late"), [(0, Fraction(1, 2)), (0.5, Fraction(7, 12)), (1, Fraction(2, 3))]
)
def test_swing_delays_the_second_eighth_and_keeps_notes_joined(amount, late):
    score = nw.swing(abc("CDEF"), amount)
    assert times(score) == [0, late, 1, 1 + late]
    assert lengths(score) == [late, 1 - late] * 2


def test_swing_counts_from_the_bar_line_after_a_pickup():
    assert times(nw.swing(abc("G|CDE6|"))) == [0, Fraction(1, 2), Fraction(7, 6), Fraction(3, 2)]


def test_swing_leaves_triplets_and_starts_again_in_each_bar():
    assert times(nw.swing(abc("(3CDE FG"))) == [
        0,
        Fraction(1, 3),
        Fraction(2, 3),
        1,
        Fraction(5, 3),
    ]
    assert times(nw.swing(abc("C4D|EFG3|", "M:5/8"))) == [
        0,
        2,
        Fraction(5, 2),
        Fraction(19, 6),
        Fraction(7, 2),
    ]


def test_swing_follows_the_quantize_grid():
    text = nw.dumps(mtxt("0 note C4 dur=0.2", "0.27 note D4 dur=0.2"), "midi", quantize=16, swing=1)
    assert times(nw.loads(text)) == [0, Fraction(1, 3)]


def test_a_seed_gives_the_same_times_and_another_seed_others():
    tune = abc("CDEF GABc")
    one, same, other = (times(nw.humanize(tune, 1, seed=seed)) for seed in (1, 1, 2))
    assert one == same != other


@given(st.sets(st.integers(0, 64), min_size=1, max_size=12), st.integers())
def test_humanized_notes_keep_their_order_and_stay_near(starts, seed):
    score = mtxt(*(f"{start / 16} note C4 dur=0.0625" for start in sorted(starts)))
    moved = list(nw.humanize(score, 1, seed=seed).events(Note))
    for before, after in zip(score.events(Note), moved, strict=True):
        assert abs(after.time - before.time) <= Fraction(1, 8)
    assert moved[0].time >= 0
    assert all(a.time + a.length <= b.time for a, b in pairwise(moved))


def test_an_offset_leaves_the_set_up_at_the_start():
    score = nw.offset(mtxt("0 tempo 90", "0 note C4", "4 tempo 60"), 1.5)
    assert (times(score), times(score, Tempo)) == ([Fraction(3, 2)], [0, Fraction(11, 2)])


def test_an_offset_moves_the_music_against_the_bar_lines():
    page = nw.loads(nw.dumps(nw.loads("| c d e f | g a b c |", "mascii"), "abc", offset=1))
    assert times(page, BarLine) == [4, 8, 12]


def test_a_negative_offset_removes_notes_but_not_instruments():
    score = nw.offset(mtxt("0 note C4", "1 voice flute", "3 note D4"), -2)
    assert (times(score), times(score, Program)) == ([1], [0])


def test_a_negative_offset_shortens_a_ramp_that_it_cuts():
    score = mtxt("0 cc volume 0", "4 cc volume 1 transition_time=4", "4 note C4")
    assert times(nw.loads(nw.dumps(score, "midi", offset=-3))) == [1]


@pytest.mark.parametrize(
    ("header", "bpm"), [("Q:1/4=100", 50), ("M:4/4", 60), ('Q:"Andante"', 44), ('Q:"Gently"', 60)]
)
@pytest.mark.parametrize("format", ["abc", "midi"])
def test_the_tempo_is_scaled_whether_or_not_it_is_given(header, bpm, format):
    again = nw.loads(nw.dumps(abc("CDEF", header), format, tempo_scale=0.5))
    assert [tempo.bpm for tempo in again.events(Tempo)] == [bpm]


def test_channels_are_kept_or_left_out():
    score = mtxt(
        "0 tempo 90", "0 note C4", "0 note D4 ch=1", "0 voice ch=1 flute", "0 note C2 ch=9"
    )
    without = nw.exclude_channels(score, [1])
    assert [note.channel for note in without.events(Note)] == [0, 9]
    assert not list(without.events(Program))
    only = nw.include_channels(score, [1])
    assert [note.channel for note in only.events(Note)] == [1]
    assert times(only, Tempo) == [0]


def test_choosing_no_note_at_all_is_warned_of():
    with pytest.warns(nw.NotewrightWarning, match="count from 0"):
        nw.include_channels(mtxt("0 note C4"), [1])


def test_channels_choose_the_voices_of_a_page():
    duet = abc("V:1\nC8|\nV:2\nE8|")
    again = nw.loads(nw.dumps(duet, "abc", include_channels=[1]))
    assert [chord.heads[0].pitch.number for chord in again.events(Chord)] == [64]


@pytest.mark.parametrize("format", ["abc", "musicxml"])
def test_a_voice_that_is_chosen_alone_keeps_the_tempos(format):
    duet = abc("V:1\nC8|[Q:1/4=60]D8|\nV:2\nE8|F4G4|", "M:4/4\nQ:1/4=88")
    again = nw.loads(nw.dumps(duet, format, include_channels=[1]))
    assert [(tempo.time, tempo.bpm) for tempo in again.events(Tempo)] == [(0, 88), (4, 60)]


def test_a_page_is_not_swung_and_says_so():
    tune = abc("CDEF")
    with pytest.warns(nw.NotewrightWarning, match="--swing"):
        assert nw.dumps(tune, "abc", swing=1) == nw.dumps(tune, "abc")


def test_quantize_is_the_grid_of_a_page():
    score = mtxt("0 note C4 dur=0.9", "1.3 note D4 dur=0.8", "2.1 note E4 dur=2")
    with pytest.warns(nw.NotewrightWarning):
        page = nw.loads(nw.dumps(score, "abc", quantize=4))
    assert times(page, Chord) == [0, 1, 2]


def test_only_transposing_and_tempo_keep_a_score_written():
    tune = abc("|:CDEF:|")
    assert nw.scale_tempo(nw.transpose(tune, 1), 2).stage is Stage.WRITTEN
    assert len(times(nw.offset(tune, 1))) == 8
