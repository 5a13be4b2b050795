from random import Random

import pytest
from msgspec.structs import replace
from transcription.pages import heard, in_a_row, note, page, rhythm

from notewright.model.beats import Fraction
from notewright.model.diagnostics import Report
from notewright.model.notation import BarLine
from notewright.model.score import Stage

TICK = Fraction(1, 480)


def played(notes, **options):
    return page(notes, stage=Stage.PLAYED, **options)


def spans(notes):
    return sorted((n.time, n.length, n.pitch.number) for n in notes)


@pytest.mark.parametrize("seed", range(5))
def test_a_person_s_timing_is_read_straight_or_in_triplets_beat_by_beat(seed):
    random = Random(seed)
    meant = in_a_row("1 1/2 1/2 1/3 1/3 1/3 1/4 1/4 1/4 1/4 3/2 1/2 2")
    performed = [
        replace(n, time=abs(n.time + random.randint(-16, 16) * TICK), length=n.length * 9 / 10)
        for n in meant
    ]
    assert heard(played(performed)) == spans(meant)


@pytest.mark.parametrize(
    "lengths",
    [
        "7/4 z1/4 3/8 z1/8 1/2 7/8 1/8 1 1 2",
        "1/5 1/5 1/5 1/5 1/5 3",
        "1/2 1/3 1/3 1/3 1/2 2",
        "1/12 1/12 1/12 3/4 1/16 1/16 7/8 2",
    ],
)
def test_a_program_s_timing_is_followed_to_the_letter(lengths):
    meant = in_a_row(lengths)
    report = Report()
    ticks = [replace(n, time=n.time + TICK, length=n.length - TICK) for n in meant]
    assert heard(played(ticks, report=report)) == spans(meant)
    assert not report.diagnostics


def test_a_release_one_coarse_tick_early_is_no_rest():
    meant = in_a_row("1/2 " * 8)
    assert heard(played([replace(n, length=n.length - 5 * TICK) for n in meant])) == spans(meant)


def test_small_gaps_and_overlaps_close_and_real_rests_stay():
    notes = [note(0, 0.8, 60), note(1, 1.1, 62), note(2, 0.45, 64), note(3, 0.93, 65)]
    assert rhythm(played(notes)) == "1 1 1/2 z1/2 1"


def test_a_spread_chord_is_one_chord():
    notes = [note(0.02 * index, 1.9, key) for index, key in enumerate((60, 64, 67))]
    assert rhythm(played(notes)) == "2 z2"


def test_a_given_grid_overrides_the_chosen_one():
    assert rhythm(played(in_a_row("2/3 1/3 3"), grid=16)) == "3/4 1/4 3"


def test_a_given_grid_counts_from_the_end_of_a_pickup():
    score = page([BarLine(Fraction(1, 2)), note(0.6, 1.9), note(2.4, 2)], grid=4)
    assert rhythm(score) == "z1/2 | 2 2"


def test_a_warning_says_how_far_notes_moved():
    report = Report()
    played([note(0, 1), note(1.05, 0.95), note(2, 2)], report=report)
    [warning] = report.diagnostics
    assert warning.code == "engraving-snapped"
    assert "starts of 1 of 3 notes" in warning.message
    assert "0.05 at most" in warning.message


def test_drum_strokes_last_to_the_next_stroke_or_beat():
    strokes = [note(time, 0.03, 38, channel=9) for time in (0, 1, 1.5, 3.25)]
    assert rhythm(played(strokes)) == "1 1/2 1/2 z1 z1/4 3/4"


@pytest.mark.parametrize(
    ("last", "length"), [("5/6 z1/6", "3/4"), ("7/10 z3/10", "3/4"), ("2/3 z1/3", "2/3")]
)
def test_a_release_alone_makes_no_tuplet_but_a_triplet(last, length):
    notes = in_a_row("1/2 " * 22 + last + " 4")
    assert str(heard(played(notes))[22][1]) == length
