from fractions import Fraction

import pytest
from formats.languages import FIXTURES, Language
from hypothesis import given
from hypothesis import strategies as st

import notewright as nw
from notewright.formats.mascii.reader.one import read
from notewright.model.controls import Control, Program
from notewright.model.events import KeyChange, MeterChange, Note, Tempo
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarLine

mascii = Language(read)


@pytest.mark.parametrize(
    ("text", "pitches"),
    [
        ("| c 2d e >f <<g og Og |", "C4 D2 E2 F3 G1 G2 G1"),
        ("| c A c 5B |", "C4 A3 C4 B4"),
        ("5| c >(d e)< f .> g |", "C5 D6 E6 F5 G6"),
        ("| f+ F 5f f= | f b-- b | b+ c- |", "F#4 F#3 F#5 F5 F5 Bbb5 Bbb5 B#5 Cb5"),
        ("f+ g a b f", "F#4 G4 A4 B4 F#4"),
        ('"key:D"| c f f- | f |', "C#4 F#4 Fb4 F#4"),
        ('"key=CM"| e a |', "Eb4 Ab4"),
        ('"key:F#"| e b |', "E#4 B4"),
        ('"key:Bb"| b e a |', "Bb4 Eb4 A4"),
        ('"key:bbm"| g |', "Gb4"),
        ('"key:Dmaj"| c |', "C#4"),
        ('"key:Edor"| c g |', "C#4 G4"),
        ('"key:G+"| g f |', "Ab4 G4"),
        ('"key:D mankey:cb-"| c f b |', "C4 F#4 Bb4"),
        ('"c+f+"| c d e f |', "C#4 D4 E4 F#4"),
        ('| g+ "key:F" g b |', "G#4 G4 Bb4"),
        ('"key:F tr:2"| f b b= | "tr:-12" f |', "G4 C5 C#5 F3"),
        ('"transpose:1"| c f |', "Db4 Gb4"),
        ("| A7B c5d |", "A3 B6 C7 D5"),
        ("| ce >x d x |", "C4 E4 C4 E4 D5 D5"),
        ("| c xe x |", "C4 C4 E4 E4"),
        ("| (c d)e x |", "C4 E4 D4 D4"),
    ],
)
def test_pitches(text, pitches):
    assert mascii.pitches(text) == pitches
    assert mascii.warnings(text) == []


@pytest.mark.parametrize(
    ("text", "rhythm"),
    [
        ("| c d e |", "0+4/3 4/3+4/3 8/3+4/3"),
        ("| (c (d e)) . | () f", "0+1 1+1/2 3/2+1/2 6+2"),
        ("| (c d)e_f |", "0+1 0+2 1+1 2+2"),
        ("| [c d e] | [c] |", "0+2 2+2/3 8/3+4/3 4+4"),
        ("| ~[c d] | {c d} |", "0+1 1+3 4+1 5+3"),
        ('"[]:1/0/2/1 {}:1/7"| [c d e] | ~[c d] |', "0+1 1+2 3+1 4+1/2 9/2+7/2"),
        ("| [(c d) e] |", "0+3/2 3/2+3/2 3+1"),
        ('"time:6/8"| c d | e |', "0+3/2 3/2+3/2 3+3"),
        ('| c | d |\n| e | "time:3/4" f |', "0+3 3+3 0+3 3+3"),
        ('"time:3/4" c (d e)', "0+3/4 3/4+3/8 9/8+3/8"),
        ("c d\n| e |", "0+2 2+2 0+4"),
        ('"second time, voice 1"| c |', "0+4"),
        ('| c | "x" |> | d', "0+4 4+4"),
        ('| c "x" d | "y" e "z"', "0+2 2+2 4+4"),
        ("| (c\n\nd) e |", "0+1 1+1 2+2"),
        ("| c |\n  # aside\n| d |", "0+4 0+4"),
        ("/ c d / e \\ f", "0+2 2+2 4+4 8+4"),
        ("/c d/e f/", "0+2 2+2 4+2 6+2"),
        ("| d f! * d |", "0+1 1+2 3+1"),
        ("| c!e! c* | e* . |", "0+4 0+6"),
        ("| c! x* |", "0+4"),
        ("| c! . *c . |", "0+2 2+1"),
        ("| c!c * |", "0+4"),
    ],
)
def test_rhythm(text, rhythm):
    assert mascii.rhythm(text) == rhythm
    assert mascii.warnings(text) == []


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("c", "9/10"),
        ('| c "feel:50" d |', "9/5 1"),
        ("| c! . . * |", "39/10"),
        ("| c! c c * |", "95/96 95/96 19/10"),
        ("| c! . *c . |", "191/96 9/10"),
        ("| c! d | e |", "8 9/5 18/5"),
    ],
)
def test_sounding_lengths(text, lengths):
    assert mascii.sounding(text) == lengths


@pytest.mark.parametrize(
    ("symbol", "numbers", "printed"),
    [
        ("c/", [60, 64, 67], "C"),
        ("c:", [60, 64, 67], "C"),
        ("c5", [60, 67], "C5"),
        ("c8", [60, 64, 67, 72], "C"),
        ("c75-", [60, 66, 70], "C(b5,7)"),
        ("cm6", [60, 63, 67, 68], "Cm(addb6)"),
        ("c9", [60, 64, 67, 70, 74], "C9"),
        ("c79-", [60, 64, 67, 70, 73], "C7b9"),
        ("c13", [60, 64, 67, 70, 74, 77, 81], "C13"),
        ("cmaj7", [60, 64, 67, 71], "Cmaj7"),
        ("cM7", [60, 64, 67, 71], "Cmaj7"),
        ("cDim7", [60, 63, 66, 69], "Cdim7"),
        ("chdim7", [60, 63, 66, 70], "Cm7b5"),
        ("e-aug", [63, 67, 71], "Ebaug"),
        ("A72", [57, 59, 61, 64, 67], "A7(add2)"),
        ("csus", [60, 65, 67], "Csus4"),
        ("csus2", [60, 62, 67], "Csus2"),
        ("csus7", [60, 65, 67, 70], "C7sus4"),
        ("c7sus4/G", [55, 58, 60, 65], "C7sus4/G"),
        ("c/e", [64, 67, 72], "C/E"),
        ("c/c", [60, 64, 67, 72], "C/C"),
        ("c9/e", [64, 67, 70, 72, 86], "C9/E"),
        ("d/oa", [81, 86, 90], "D/A"),
        ('"tr:2" cm/g', [69, 74, 77], "Dm/A"),
    ],
)
def test_chord_symbols(symbol, numbers, printed):
    assert mascii.numbers(symbol) == numbers
    assert [str(chord) for chord in mascii.events(symbol, ChordSymbol)] == [printed]


def test_chord_tones_are_spelled_from_the_root_and_ignore_the_key():
    assert mascii.pitches('"key:F"| g/ | F+7 |') == "G4 B4 D5 F#3 A#3 C#4 E4"


def test_releasing_a_chord_prints_no_second_symbol():
    assert len(mascii.events("| cm! cm* |", ChordSymbol)) == 1
    assert mascii.rhythm("| cm! cm* |") == "0+4 0+4 0+4"


def test_slashes_of_both_kinds_in_one_piece():
    assert mascii.rhythm("/ c d/ e /") == "0+2 2+2 4+4"
    assert mascii.numbers("/ c/e / g /") == [64, 67, 72, 67]
    assert mascii.numbers("/ c/ / dm /") == [60, 64, 67, 62, 65, 69]


def test_instructions_act_in_order_where_they_stand():
    score = mascii.score('"vc:25_ch=3 instr:41 vol:80 tempo:90"| c | d "tempo:60 track:10" e |')
    assert list(score.events(Program)) == [Program(0, 24, 0), Program(0, 40, 2)]
    assert list(score.events(Control)) == [Control(0, 7, 80, 2)]
    assert list(score.events(Tempo)) == [Tempo(0, 90), Tempo(6, 60)]
    assert [(n.channel, n.velocity) for n in score.events(Note)] == [(2, 64), (2, 64), (9, 64)]


def test_nothing_is_set_unless_asked_for():
    assert {type(e) for t in mascii.score("c").tracks for e in t.events} == {MeterChange, Note}


def test_voices_skip_the_drum_channel_and_share_nothing():
    notes = mascii.events('"key:D feel:50" 5f\n' + "f\n" * 15, Note)
    assert [note.channel for note in notes] == [*range(9), *range(10, 16), 0]
    assert (str(notes[1].pitch), notes[1].sounds_for) == ("F4", Fraction(9, 10))


def test_voices_in_different_keys_keep_their_own():
    score = mascii.score('"key:Bm"| c |\n"key:Bm"| c |\n"b-e-"| c |\n"key:F tr:2"| c |')
    keys = [[e.key.fifths for e in t.events if isinstance(e, KeyChange)] for t in score.tracks]
    assert keys == [[2], [2], [2], [-2], [1]]


def test_a_key_that_the_voices_share_is_the_conductors_alone():
    assert len(mascii.events('"key:D"| c |\n"key:D"| c |', KeyChange)) == 1


def test_a_later_time_is_only_a_signature():
    text = '"time:3/4"| c | "time:6/8" d | "time:2/4" e |'
    meters = [(change.time, str(change.meter)) for change in mascii.events(text, MeterChange)]
    assert meters == [(0, "3/4"), (3, "6/8"), (6, "2/4")]
    assert [line.time for line in mascii.events(text, BarLine)] == [3, 6, 9]
    assert mascii.warnings(text) == [("mascii-later-time", 1, 33)]


def test_values_out_of_range_are_brought_into_it():
    assert mascii.events('"tempo:999" c', Tempo) == [Tempo(0, 300)]
    assert mascii.numbers("| 9b 0c <<d |") == [119, 12, 2]


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("| c d! |", "hold-not-released", 1, 5),
        ("| c * |", "release-frees-nothing", 1, 5),
        ('"oboe tmepo:90"| c |', "unknown-instruction", 1, 7),
        ('"tempo: 90"| c |', "bad-value", 1, 2),
        ('"tempo 90"| c |', "bad-value", 1, 2),
        ('"key:H"| c |', "bad-value", 1, 2),
        ('"time:3/5"| c |', "bad-value", 1, 2),
        ('"[]:0/0"| c |', "bad-value", 1, 2),
        ('"feel:5"| c |', "range", 1, 2),
        ('"key:D instrument:41"\n| c d |\n\n| g a |', "instruction-line", 1, 1),
        ('| c |\n| e | g |\n\n| d |\n "chorus"\n| f | a |', "instruction-line", 5, 2),
        ('"key:D"\n| c d |', "instruction-line", 1, 1),
        ("| c | d |\n| e |", "unequal-voices", 2, 5),
        ("| x c |", "nothing-to-repeat", 1, 3),
        ("| cm7b |", "figure-or-octave", 1, 3),
        ("c d/ e f", "slash", 1, 4),
        ('"[]:2/1"| ~[c d] |', "reverse-split", 1, 11),
        ("9b", "pitch-range", 1, 2),
    ],
)
def test_warnings(text, code, line, column):
    assert mascii.warnings(text) == [(f"mascii-{code}", line, column)]


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("| c 3 g |", "mascii-syntax", 1, 5),
        ("| c> d |", "mascii-syntax", 1, 4),
        ("| 4>c |", "mascii-syntax", 1, 3),
        ("\n\t| (f# g) |", "mascii-syntax", 2, 6),
        ("| (c | d |", "mascii-bracket", 1, 3),
        ("| c) |", "mascii-bracket", 1, 4),
        ("| [c) |", "mascii-bracket", 1, 5),
        ('"key:D | c |', "mascii-quote", 1, 1),
        ('"key:D"', "mascii-no-music", 1, 1),
        pytest.param("(" * 99, "limit-nesting", 1, 33, id="nesting"),
        pytest.param("c\n" * 2000, "limit-tracks", 1025, 1, id="voices"),
        pytest.param(f'"tempo:{"9" * 5000}" c', "limit-number-size", 1, 2, id="digits"),
        ('"time:9999999/4"| c |', "limit-length", 1, 17),
    ],
)
def test_errors(text, code, line, column):
    assert mascii.errors(text) == [(code, line, column)]


def test_groups_nest_as_deep_as_the_limit():
    assert mascii.rhythm("|" + "(" * 32 + "c d" + ")" * 32) == "0+2 2+2"


def test_a_group_goes_on_in_the_next_line_of_its_voice():
    text = "| (c\n| G |\n\n# a comment\n  d{} |"
    assert mascii.score(text.format(")")) == mascii.score("| (c d) |\n| G |")
    assert mascii.errors(text.format("]")) == [("mascii-bracket", 5, 4)]


def test_groups_that_differ_only_in_their_letters_keep_their_own_notes():
    assert mascii.pitches("(c d) (e F) (gdim/d a)") == "C4 D4 E4 F3 D4 G4 Bb4 Db5 A4"


def test_one_run_finds_the_mistake_in_each_group():
    assert [column for *_, column in mascii.errors("(c d#) (e f#) (g | a)")] == [5, 12, 15, 21]


def test_a_word_processors_marks_change_nothing():
    typed = "\n\n\u201ckey:D\u00a0feel:50\u201d|\tc\u00a0f | \n\u00a0\n| g |"
    assert mascii.score(typed) == mascii.score('"key:D feel:50"| c f | g |')


def test_the_sample_piece():
    text = (FIXTURES / "two-hands.mascii").read_text()
    assert mascii.warnings(text) == []
    assert [track.events[-1] for track in mascii.score(text).tracks[1:]] == [BarLine(24)] * 2


def _group(elements):
    brackets = st.sampled_from(["({})", "[{}]", "~[{}]"])
    return st.builds(str.format, brackets, st.lists(elements, min_size=1, max_size=7).map(" ".join))


BARS = st.lists(st.recursive(st.sampled_from("cdeGA"), _group, max_leaves=12), min_size=1)


@given(BARS, st.lists(st.integers(1, 99), min_size=1, max_size=4), st.integers(1, 12))
def test_a_bars_slices_add_up_to_the_bar(elements, ratio, eighths):
    text = f'"time:{eighths}/8 []:{"/".join(map(str, ratio))}"| {" ".join(elements)} |'
    time = 0
    for note in mascii.events(text, Note):
        assert note.time == time
        time += note.length
    assert time == Fraction(eighths, 2)


@given(BARS, st.integers(-12, 12), st.integers(10, 100))
def test_transposition_and_feel_leave_the_written_rhythm_alone(elements, semitones, feel):
    bar = f"| {' '.join(elements)} |"
    changed = mascii.events(f'"tr:{semitones} feel:{feel}"{bar}', Note)
    for plain, note in zip(mascii.events(bar, Note), changed, strict=True):
        assert (note.time, note.length) == (plain.time, plain.length)
        assert note.pitch.number == plain.pitch.number + semitones
        assert note.sounding_length == plain.length * Fraction(feel, 100)


PIECES = [*'cEgx.!*|/()[]+-=<>079m"\n', " ", " ", "sus", "(c d!)", '"key:A+ tr:5"', '"c++f-"']


@given(st.lists(st.sampled_from(PIECES)).map("".join) | st.text())
def test_any_input_gives_a_score_or_an_error(text):
    mascii.check_any_input(text)


@pytest.mark.parametrize(
    ("text", "code"),
    [('"key:Eb minor" | g |', "mascii-bad-value"), ("| C6/9 | c |", "mascii-figure-or-octave")],
)
def test_habits_from_other_notations_are_reported(text, code):
    assert [said.code for said in nw.loads(text, "mascii").diagnostics] == [code]


def test_a_piece_with_no_key_and_no_accidental_gets_no_signature():
    assert "K:C\n" in nw.dumps(nw.loads("| c d e f | g a f f |", "mascii"), "abc")


@pytest.mark.parametrize(
    "text", ['"key:D"\n\n| c d |', '"tempo:90 Air"\n| c |', '| c |\n"the end"']
)
def test_a_line_of_quotes_that_does_no_harm_gets_no_warning(text):
    assert mascii.warnings(text) == []
