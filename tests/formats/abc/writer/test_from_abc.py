"""ABC to ABC."""

import pytest

import notewright as nw
from notewright.formats.abc.writer import join

HEAD = "%abc-2.1\nX:1\nT:Tune\nM:4/4\nL:1/8\n"


def rewritten(text):
    return nw.dumps(nw.loads(text, "abc"), "abc")


@pytest.mark.parametrize(
    "body",
    [
        "K:Ador\nA>B c<d e>>f g2 | A/B/c/4d/4e/ f3/2g/ z4 |]",
        "K:D\n(3ABc (3:2:2A2B (5:4ABcde | Z2 | x8 |]",
        "K:G\n|: G8 |1 A8 :|2 B8 ||\n|: c8 :: d8 :|\n|:: e8 ::|",
        "K:G\n|: G8 |1,3 A8 :|2 B8 :|4 c8 |]",
        "K:D\n(3{d}cBA {d}(3cBA z4 |]",
        "K:G\nG8 || |: A8 :|",
        "K:G\nG8 :| [| A8 |]",
        "K:G\nG8 |]\n[| A8 |]",
        "K:G\n|: [1 G2 ] [2 A2 ] B6 | c8 :|",
        'K:G\n|: G8 | ["1st time" A8 :| ["last time" B8 |]',
        "K:G\n|: G8 |1 A8 !rbstop!| B8 :|",
        'K:G\nG8 "^Fine" || A8 "_Da Capo" |]',
        "K:G\n(,G2 A2) ('B2{cB}) c2-, | c8 |]",
        "K:C\n!8va(!c4 !8va)!d4 | !/!c2 C!trem2!c !~(!C!~)!c !-(!C!-)!c |]",
        "K:C\n[z2C] !stemless!D2 [C!head-x!E]2 !invisible!F !courtesy!=F |]",
        'K:C\n"@-20,30 here""^two;lines"C4 [Q:1/4=ca. 80] D4 |]\n%%text The end',
        "K:G\nG4 [r:edge]A4 |]",
        "K:G\nG8 :| A8 :| |: B8 :|",
        'K:Em\n"Em"{/f}~e2 "^slow""D/F#"(.d.c) "g"!accent!TB2 Hz2 !fine!|]',
        "K:C\n[CEG]4- [C-EG]2 [!1!C!5!c]2 | .(c2 d2) e2.- e2 y |]",
        "K:C\nc8- & E4 G4 | c8 & x4 E4 & C8 |]",
        "K:D exp _B _e ^f\n^/c2 _3/4d2 ^^/e2 __B2 |]",
        "K:Hp\nA8 | [M:(2+3)/8] [L:1/16] A10 | [K:Bbm] [Q:1/4=90] B10 |]",
        "K:F clef=bass transpose=-2\nF,8 | [K:clef=treble-8] c8 |]",
        "K:C\n%%MIDI program 73\n%%MIDI gchord f2czG\nc8 |\nT:Trio\nP:B\nd8 |] % the end",
        "K:C\nc4 \\\n%%MIDI drum d2zd 36 38 100 80\nd4 |]\nW:A verse\nW:\nW:And another",
        "K:C\nC8 |\nw:\nc2 d2 e2 f2 | g4 a4 |]\nw:Sing-ing _ of~the * day\nw:* * re\\-do",
        'K:C\nV:S name="Soprano" stem=up\n|: c8 :|\nV:B clef=bass\nK:F\n|: C,8 :|',
    ],
)
def test_carefully_typed_music_comes_back_letter_for_letter(body):
    assert rewritten(f"{HEAD}{body}\n") == f"{HEAD}{body}\n"


@pytest.mark.parametrize(
    "directive",
    [
        "MIDI program 2 40",
        "MIDI channel 10",
        "MIDI chordprog 24 octave=-1",
        "MIDI control bass 7 90",
        "MIDI pitchbend 0 96",
        "MIDI beat 100 90 70 2",
        "MIDI beatstring fpmp",
        "MIDI chordname ugly 0 1 2",
        "MIDI drone 70 45 33 80 60",
        "MIDI drummap ^F 42",
        "MIDI grace 1/4",
        "MIDI trim 1/8",
        "MIDI ratio 2 1",
        "MIDI chordattack 10",
        "MIDI rtranspose -3",
        "MIDI gchordoff",
        "notewright fermatas tempo",
        "pagewidth 21cm",
    ],
)
def test_a_directive_is_kept(directive):
    tune = f"{HEAD}K:C\nc8 |\n%%{directive}\nd8 |]\n"
    assert rewritten(tune) == tune


def test_every_field_of_the_header_is_kept():
    tune = (
        "%abc-2.1\nX:7\nT:Tune\nT:Another name\nC:Trad.\nO:Ireland\nR:reel\nN:100\\% sure\n"
        '%%abc-copyright none\nY:other\nP:(AB)3\nM:C|\nL:1/8\nQ:"Lively" 1/2=100\n'
        "%%score {1 | 2}\nK:D\nV:1\nV:2\nP:A\nV:1\nd8 |\nV:2\nD8 |\nP:B\nV:1\ne8 |]\nV:2\nE8 |]\n"
    )
    assert rewritten(tune) == tune


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("^c2 C2 c2 C2", "^c2 ^C2 c2 C2"),
        ("^c2 =C2 c2 C2", "^c2 =C2 =c2 C2"),
        ("^c8- | c4 c4", "^c8- | c4 =c4"),
        ("{^c}d4 c4", "{^c}d4 ^c4"),
        ("^c8 & c8", "^c8 & =c8"),
    ],
)
def test_accidentals_hold_whether_or_not_they_are_carried_to_other_octaves(music, expected):
    assert rewritten(f"{HEAD}K:C\n{music} |\n").endswith(f"\n{expected} |\n")


def test_a_tune_whose_accidentals_are_not_carried_is_right_under_every_rule():
    written = rewritten(f"{HEAD}%%propagate-accidentals not\nK:C\n^c2 ^c2 c4 |\n")
    assert written.endswith("\n^c2 ^c2 =c4 |\n")


def test_repeats_among_several_voices_have_their_starts_printed():
    written = rewritten(f"{HEAD}K:C\nV:1\nc8 :|\nd8 :|\nV:2\nC8 :|\nD8 :|\n")
    assert written.endswith("V:1\n|: c8 :|\n|: d8 :|\nV:2\n|: C8 :|\n|: D8 :|\n")


def test_a_fermata_that_slows_all_voices_stands_where_abc2midi_does_not_hold_it():
    written = rewritten(f"{HEAD}%%notewright fermatas tempo\nK:C\nc4 Hd4 |\n")
    assert written.endswith("c4 d4 |\ns:* H\n")
    assert rewritten(written) == written


def test_keys_notes_and_chord_symbols_are_transposed_together():
    score = nw.loads(f'{HEAD}K:D\n"D"d2 "A7/C#"^g2 "Bm"=c2 f2 |\n', "abc")
    written = nw.dumps(nw.transpose(score, 1), "abc")
    assert written.endswith('K:Eb\n"Eb"e2 "Bb7/D"=a2 "Cm"_d2 g2 |\n')


def test_a_book_has_one_version_line_and_distinct_numbers():
    tunes = [rewritten(f"X:{number}\nT:Tune\nK:C\nc8|\n") for number in (1, 1, 2, 9, 9)]
    lines = join(tunes).split("\n")
    assert [line for line in lines if line.startswith("X:")] == ["X:1", "X:3", "X:2", "X:9", "X:4"]
    assert lines.count("%abc-2.1") == 1
    assert all(lines[i - 1] == "" for i, line in enumerate(lines) if line.startswith("X:"))
