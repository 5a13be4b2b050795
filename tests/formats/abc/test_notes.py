"""Pitches and lengths. The values are those of ABC 2.1 and the 1.6 description."""

import pytest
from tunes import notes, pitches, ticks, written

import notewright as nw
from notewright.model.marks import Mark, OtherMark
from notewright.model.notation import BarLine, BarStyle, Chord, Graces, Rest, Tuplet


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C,, C, C c c' c'' c, C'", "C2 C3 C4 C5 C6 C7 C4 C5"),
        ("^^C __D =E ^B _c", "C##4 Dbb4 E4 B#4 Cb5"),
        ("^F f F, | F", "F#4 F#5 F#3 F4"),
        ("^F =F F", "F#4 F4 F4"),
        ("^F2-|F2 F2", "F#4 F4"),
        ("{^F}G F", "F#4 G4 F#4"),
        ("^C [K:G] C", "C#4 C4"),
        ("^/C _/4E ^^/F ^3/2G", "C4+50 E4-25 F#4+50 G4+150"),
        ("%%propagate-accidentals octave\n^F f F", "F#4 F5 F#4"),
        ("%%propagate-accidentals not\n^F F", "F#4 F4"),
        ("%%MIDI nobarlines\n^F F\n%%MIDI barlines\n^G G", "F#4 F4 G#4 G#4"),
        ("c\u2019\xa0d", "C6 D5"),
    ],
)
def test_pitches(body, expected):
    assert pitches(body) == expected


def test_the_option_sets_how_far_accidentals_reach():
    chords = written("^F f", propagate_accidentals="octave").events(Chord)
    assert [str(chord.heads[0].pitch) for chord in chords] == ["F#4", "F5"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C2 D/ E// F3/2 G/4", "C4@0+480 D4@480+120 E4@600+60 F4@660+360 G4@1020+60"),
        ("C>D E<F", "C4@0+360 D4@360+120 E4@480+120 F4@600+360"),
        ("C>>D E<<<F", "C4@0+420 D4@420+60 E4@480+30 F4@510+450"),
        ("C>.D (E>)F", "C4@0+360 D4@360+60 E4@480+360 F4@840+120"),
        ("C>z D", "C4@0+360 D4@480+240"),
        ("(3CDE F", "C4@0+160 D4@160+160 E4@320+160 F4@480+240"),
        ("(3:2:2C2D E", "C4@0+320 D4@320+160 E4@480+240"),
        ("(3::2C2D E", "C4@0+320 D4@320+160 E4@480+240"),
        ("(2CD (4EFGA", "C4@0+360 D4@360+360 E4@720+180 F4@900+180 G4@1080+180 A4@1260+180"),
        ("(5CDEFG", "C4@0+96 D4@96+96 E4@192+96 F4@288+96 G4@384+96"),
        ("(3:2:4C3(3D3/2E3/2F3/2", "C4@0+480 D4@480+160 E4@640+160 F4@800+160"),
        ("C z x y D", "C4@0+240 D4@720+240"),
        ("Z2|X|C", "C4@5760+240"),
        ("[M:3/8]Z2|C", "C4@1440+240"),
        ("[C2E2]3/2 D", "C4@0+720 E4@0+720 D4@720+240"),
        ("[C2E] D", "C4@0+480 E4@0+480 D4@480+240"),
        ("+CE+2 D", "C4@0+480 E4@0+480 D4@480+240"),
        ("C2-C -C D", "C4@0+960 D4@960+240"),
        ("[C-E][CF]", "C4@0+480 E4@0+240 F4@240+240"),
        ("C>-C", "C4@0+480"),
        ("C[L:1/4]D\nL:1/16\nE", "C4@0+240 D4@240+480 E4@720+120"),
        ("C ! D * E $ F`G", "C4@0+240 D4@240+240 E4@480+240 F4@720+240 G4@960+240"),
    ],
)
def test_lengths(body, expected):
    assert ticks(body) == expected


@pytest.mark.parametrize(("meter", "beats"), [("6/8", 1.5), ("3/4", 1.5), ("C", 1), ("none", 1)])
def test_a_quintuplet_follows_the_meter(meter, beats):
    assert sum(note.length for note in notes("(5CDEFG", f"M:{meter}\nL:1/8\nK:C")) == beats


@pytest.mark.parametrize(
    ("meter", "beats"), [("2/4", 0.25), ("3/4", 0.5), ("C|", 0.5), ("2+3/8", 0.25), ("none", 0.5)]
)
def test_the_headers_meter_sets_the_unit_length(meter, beats):
    assert [note.length for note in notes("C[M:4/4]C", f"M:{meter}\nK:C")] == [beats, beats]


def test_the_page_keeps_marks_beams_and_tuplets():
    first, second, third, fourth = written("!p!(3(.Au+trill+B!odd!c) d").events(Chord)
    assert first.marks == (Mark.P, Mark.SLUR_START, Mark.STACCATO)
    assert second.marks == (Mark.UP_BOW, Mark.TRILL)
    assert third.marks == (OtherMark("odd"), Mark.SLUR_END)
    assert [chord.beamed for chord in (first, second, third, fourth)] == [False, True, True, False]
    assert (first.tuplets, third.tuplets) == (
        (Tuplet(3, 2, first=True),),
        (Tuplet(3, 2, last=True),),
    )


def test_marks_before_graces_belong_to_the_main_note():
    score = written("(T{/ga}B c)")
    (graces,) = score.events(Graces)
    assert graces.slashed
    assert [str(chord.heads[0].pitch) for chord in graces.chords] == ["G5", "A5"]
    assert next(score.events(Chord)).marks == (Mark.SLUR_START, Mark.TRILL)


def test_every_bar_line():
    lines = written("C8|C8||C8|]C8[|C8.|C8[|]C8!fermata!|").events(BarLine)
    assert [(line.style, line.marks) for line in lines] == [
        *((style, ()) for style in BarStyle),
        (BarStyle.SINGLE, (Mark.FERMATA,)),
    ]


def test_rests_keep_how_they_are_shown():
    rests = written("z4 x4|Z2|X|").events(Rest)
    assert [(r.visible, r.bars) for r in rests] == [(True, 0), (False, 0), (True, 2), (False, 1)]


def test_a_tune_can_define_its_own_letters():
    header = 'U:T=!nil!\nU:k=!tenuto!\nU:W="^solo"\nK:C'
    assert [chord.marks for chord in written("TA kB Wc", header).events(Chord)] == [
        (),
        (Mark.TENUTO,),
        (),
    ]


@pytest.mark.parametrize(
    ("macro", "body", "expected"),
    [
        ("~G3 = G{A}G{F}G", "~G3", "G4 A4 G4 F4 G4"),
        ("~n2 = (3o/n/m/ n", "~c2 ~B,2", "D5 C5 B4 C5 C4 B3 A3 B3"),
        ("A = AA", '"^A"A', "A4 A4"),
    ],
)
def test_macros(macro, body, expected):
    assert pitches(body, f"m:{macro}\nL:1/8\nK:C") == expected


@pytest.mark.parametrize("body", ["({ga}B)", "{(ga}B)"])
def test_a_slur_may_lead_from_graces_to_their_note(body):
    score = written(body)
    assert next(score.events(Graces)).chords[0].marks == (Mark.SLUR_START,)
    assert next(score.events(Chord)).marks == (Mark.SLUR_END,)


def test_a_tie_joins_two_spellings_of_one_pitch():
    assert ticks("_E2-^D2") == "Eb4@0+960"


@pytest.mark.parametrize(
    ("body", "heard"),
    [
        ("C2 (& E2|F2 & G2|A2 &) B2|", "C4@0 E4@480 G4@480 F4@960 A4@960 B4@1440"),
        ("(&C2 & E2 & G2 &) | D2|", "C4@0 E4@0 G4@0 D4@480"),
        ("(&C2|D2| & E2|F2| & G2|A2&)|B2|", "C4@0 E4@0 G4@0 D4@480 F4@480 A4@480 B4@960"),
    ],
)
def test_overlays_in_brackets_start_at_the_bracket(body, heard):
    assert ticks(body, "M:none\nL:1/8\nK:C").replace("+480", "") == heard
    again = nw.dumps(written(body, "M:none\nL:1/8\nK:C"), "abc")
    assert nw.dumps(nw.loads(again), "midi") == nw.dumps(
        written(body, "M:none\nL:1/8\nK:C"), "midi"
    )
