"""Hands on a keyboard, and hands and feet on drums."""

from random import Random

from transcription.pages import heard, note, page
from transcription.performances import timed

import notewright as nw
from notewright.model import Chord, Note, Score, Stage, Track


def keys_by_staff(*tracks):
    return [{key for *_, key in heard(Score((t,)))} for t in page(*tracks).tracks]


def notes_of(body):
    return list(timed(body).events(Note))


def test_a_bass_figure_stays_in_the_left_hand_above_middle_c():
    left = notes_of("C/G/E/G/ " * 4 + "|" + "B,/G/D/G/ " * 2 + "C,/G,/E,/G,/ " * 2 + "|")
    right = notes_of("c4 e4|f4 e4|")
    assert keys_by_staff(left + right) == [{72, 76, 77}, {note.pitch.number for note in left}]


def test_a_melody_stays_in_the_right_hand_below_middle_c():
    right, left = notes_of("gecG ECB,A,|B,CEG c4|"), notes_of("[C,,C,]8|[G,,,G,,]4 [C,,C,]4|")
    assert keys_by_staff(left + right)[0] == {note.pitch.number for note in right}


def test_a_singer_is_not_taken_for_a_pianist_s_right_hand():
    voice, right, left = map(notes_of, ("c4 d4|e8|", "[EGc]4 [FGB]4|[EGc]8|", "C,4 G,,4|C,,8|"))
    for tracks in ([voice, right, left], [voice, right + left]):
        score = Score(tuple(Track(tuple(sorted(t, key=lambda n: n.time))) for t in tracks))
        assert [len(part.staves) for part in nw.engrave(score).parts] == [1, 2]


def test_drums_have_stems_up_for_hands_and_down_for_feet():
    strokes = [(0, 42), (0, 36), (1, 38), (2, 44), (4, 38), (8, 36)]
    score = Score((Track(tuple(note(time, 0.1, key, channel=9) for time, key in strokes)),))
    measures = nw.engrave(score).parts[0].staves[0].measures
    notes = (drawn for measure in measures for voice in measure.voices for drawn in voice.notes)
    stems = {(head.pitch.number, drawn.stem_up) for drawn in notes for head in drawn.heads}
    assert stems == {(42, True), (38, True), (36, False), (44, False)}


def test_a_drummer_s_flams_are_no_quick_notes():
    random = Random(0)
    meant = [(step / 2, key) for step in range(32) for key in (42, 38)[: 1 + step % 2]]
    notes = [
        note(round(abs(t + random.uniform(-0.05, 0.05)), 3), 0.1, k, channel=9) for t, k in meant
    ]
    assert {chord.length for chord in page(notes, stage=Stage.PLAYED).events(Chord)} == {0.5}
