from fractions import Fraction

import pytest
from formats.languages import FIXTURES, Language
from hypothesis import given
from hypothesis import strategies as st

from notewright.formats.mascii.reader.two import read
from notewright.model.controls import Program
from notewright.model.events import KeyChange, Lyric, MeterChange, Note, Tempo
from notewright.model.notation import BarLine, Clef, ClefSign
from notewright.model.score import Info

mascii = Language(read)


@pytest.mark.parametrize(
    ("text", "pitches"),
    [
        ("g c B E", "G4 C5 B4 E4"),
        ("G 4C !d !!C", "G3 C4 D5 C3"),
        ("c c !c C C", "C4 C4 C5 C4 C4"),
        ("c c# | 4c c@ | 4C C@ | 4C C#", "C4 C#4 C4 Cb5 C4 Cb4 C4 C#3"),
        ("c# | c", "C#4 C5"),
        ("b# c@", "B#4 Cb5"),
        ("(c g) d [a c] d", "C4 G4 D4 A4 C5 D5"),
        ("(f#) f | 4f", "F#4 F#4 F4"),
        ("{key: b@} b e= e=# 4a@@", "Bb4 E5 E#5 Abb4"),
        ("{key: F#M} f g d", "F#4 G#4 D5"),
        ("{key: c@} f", "Fb4"),
        ("{key: 2}\nf\n\n{key: -1}\nb f", "F#4 Bb4 F5"),
        ("ce x f", "C4 E4 C4 E4 F4"),
        ("c_ d _C e", "C4 D4 E4"),
    ],
)
def test_pitches(text, pitches):
    assert mascii.pitches(text) == pitches
    assert mascii.warnings(text) == []


@pytest.mark.parametrize(
    ("text", "rhythm"),
    [
        ("c__ d e", "0+2 2+1 3+1"),
        ("% c . d | .__ e %", "1+1 3+1 6+1"),
        ("c. d | c.. d", "0+3 3+1 4+7/2 15/2+1/2"),
        (".c d | ..c d", "0+1 1+3 4+1/2 9/2+7/2"),
        ("c__. d e", "0+5/2 5/2+1/2 3+1"),
        ("c. d. e f", "0+3/2 3/2+1 5/2+1/2 3+1"),
        (".c. d", "0+5/2 5/2+3/2"),
        ("[c d]. e", "0+3/2 3/2+3/2 3+1"),
        ("[c d]e f", "0+1 0+2 1+1 2+2"),
        ("| c | | d", "4+4 12+4"),
        ("c |\nd\n\ne\nf", "0+4 8+4 0+4 8+4"),
        ("c -- tune\n-- aside\nd", "0+4 0+4"),
        ("{time: 6/8}\n\nc\n\n{time: 2}\nd | e", "0+3 3+2 5+2"),
        ("c_ d | _*e f", "0+6 2+2 4+2 6+2"),
        ("c___ _c d", "0+3 3+1"),
        ("[c d]___ e", "0+4/3 4/3+4/3 8/3+4/3"),
        ("c_e_ _c _e %", "0+2 0+3"),
        ("c#_\n\n_c#", "0+8"),
        ("c_!c_ _c _* %", "0+2 0+3"),
    ],
)
def test_rhythm(text, rhythm):
    assert mascii.rhythm(text) == rhythm
    assert mascii.warnings(text) == []


def test_a_dot_never_overruns_its_bar():
    assert mascii.rhythm("c d. | e") == "0+2 2+2 4+4"
    assert mascii.rhythm("c .d | e") == "0+2 2+1 4+4"


def test_a_tie_that_is_not_closed_is_not_played():
    assert mascii.rhythm("c_ c_ _c d_") == "1+2"


def test_the_header():
    score = mascii.score(
        '{ Title: "One; two, {three} -- four"; COMPOSER: Trad -- or so\n'
        '  lyrics: "Anon."; copyright: none\n\n'
        "  patches: 41, 43; channel: 2; clefs: alto, bass; parts: Viola, Left hand }\n"
        "c\nC\nC"
    )
    assert score.info == (
        Info("title", "One; two, {three} -- four"),
        Info("composer", "Trad"),
        Info("lyricist", "Anon."),
        Info("copyright", "none"),
    )
    assert list(score.events(Program)) == [Program(0, 40, 1), Program(0, 42, 0), Program(0, 42, 2)]
    assert list(score.events(Clef)) == [Clef(0, ClefSign.C, 3), Clef(0, ClefSign.F, 4)]
    assert [track.name for track in score.tracks] == ["", "Viola", "Left hand", ""]
    assert {(note.velocity, note.sounds_for) for note in score.events(Note)} == {(127, None)}


def test_a_later_header_acts_from_its_block():
    score = mascii.score("c\n\n{tempo: 60; time: 3/8; key: em; patch: 5}\nd\n\n{channel: 10}\ne")
    assert list(score.events(Tempo)) == [Tempo(4, 60)]
    assert [(e.time, str(e.meter)) for e in score.events(MeterChange)] == [(0, "4/4"), (4, "3/8")]
    assert [(e.time, e.key.fifths) for e in score.events(KeyChange)] == [(0, 0), (4, 1)]
    assert list(score.events(Program)) == [Program(4, 4, 0), Program(Fraction(11, 2), 4, 9)]


def test_parts_never_take_the_drum_channel():
    channels = [note.channel for note in mascii.events("c\n" * 16, Note)]
    assert channels == [*range(9), *range(10, 16), 0]


def test_a_part_that_joins_later_starts_at_its_block():
    assert mascii.rhythm("c\n\nd\ne") == "0+4 4+4 4+4"


@pytest.mark.parametrize(
    ("text", "sung"),
    [
        ('c % d_ _d | e\n"one two|three"', [(0, "one ", 0), (2, "two ", 0), (4, "three ", 0)]),
        ('c d\n"% -\n"a -- b" -- aside', [(0, "a ", 1), (2, "- ", 0), (2, "---b ", 1)]),
        ('ce g\n"one % two', [(0, "one ", 0), (2, "two ", 0)]),
        ('c d\n"one\n\ne\n"two', [(0, "one ", 0), (4, "two ", 0)]),
        ("c\n\u201cit\u2019s\u201d ", [(0, "it\u2019s ", 0)]),
    ],
)
def test_lyrics(text, sung):
    assert mascii.events(text, Lyric) == [Lyric(*lyric) for lyric in sung]


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("c d_", "tie-not-closed", 1, 3),
        ("c _d", "closes-nothing", 1, 3),
        ("[c d.] e", "last-dot", 1, 4),
        ("c\n\nd\ne", "new-part", 4, 1),
        ("{\n tmepo: 90 }\nc", "unknown-item", 2, 2),
        ("{key: bb}\nc", "bad-value", 1, 7),
        ("{tempo: 0}\nc", "bad-value", 1, 9),
        ("{time: 3/5}\nc", "bad-value", 1, 8),
        ("{patch: 1, 129}\nc", "bad-value", 1, 12),
        ("{clef: odd}\nc", "bad-value", 1, 8),
        ("c\n\n{tempo: 90}", "header-unused", 3, 1),
        ('%\n"la', "lyrics-unsung", 2, 1),
        ("9c !c", "pitch-range", 1, 4),
    ],
)
def test_warnings(text, code, line, column):
    assert mascii.warnings(text) == [(f"mascii2-{code}", line, column)]


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("c Cm7", "mascii2-syntax", 1, 4),
        ("C7", "mascii2-syntax", 1, 2),
        ("E!", "mascii2-syntax", 1, 2),
        ("4!c", "mascii2-syntax", 1, 1),
        ("\n\tc%", "mascii2-syntax", 2, 3),
        ("c.d", "mascii2-syntax", 1, 3),
        ("[c]_ d", "mascii2-syntax", 1, 4),
        ("[c]_d", "mascii2-syntax", 1, 4),
        ("c __", "mascii2-syntax", 1, 3),
        ("c []", "mascii2-bracket", 1, 3),
        ("(c | d", "mascii2-bracket", 1, 1),
        ("(c]", "mascii2-bracket", 1, 3),
        ("{}\nc", "mascii2-header", 1, 1),
        ("{tempo: 90\nc", "mascii2-header", 1, 1),
        ("{key: c\n tempo 90}\nc", "mascii2-header", 2, 2),
        ("c\n{key: d}\nc", "mascii2-header", 2, 1),
        ('"la"\nc', "mascii2-lyrics", 1, 1),
        ('c\n""', "mascii2-lyrics", 2, 1),
        ("{key: d}", "mascii2-no-music", 1, 1),
        pytest.param("[" * 99, "limit-nesting", 1, 33, id="nesting"),
        pytest.param("c" + "." * 500 + " d", "limit-number-size", 1, 1, id="dots"),
        pytest.param("c\n" * 2000, "limit-tracks", 1025, 1, id="parts"),
        ("{time: 9999999}\nc", "limit-length", 2, 1),
    ],
)
def test_errors(text, code, line, column):
    assert mascii.errors(text) == [(code, line, column)]


def test_groups_nest_as_deep_as_the_limit():
    assert mascii.rhythm("_c[" * 32 + "c d" + "]" * 32) == "0+2 2+2"


def test_one_run_finds_the_mistake_in_each_group():
    assert [column for *_, column in mascii.errors("[c d+] [e f+] [g | a]")] == [5, 12, 15, 21]


def test_a_word_processors_marks_change_nothing():
    typed = "\n\u2014 aside\n{title:\u00a0\u201cAir\u201d}\u00a0\nc\u00a0d\t\u2013 tune\n \ne"
    assert mascii.score(typed) == mascii.score('{title: "Air"}\nc d\n\ne')


def test_the_sample_piece():
    text = (FIXTURES / "song.mascii").read_text()
    score = mascii.score(text)
    assert mascii.warnings(text) == []
    assert [track.events[-1] for track in score.tracks[1:]] == [BarLine(27)] * 2
    tune = [event for event in score.tracks[1].events if isinstance(event, Note)]
    assert [lyric.time for lyric in score.events(Lyric) if lyric.verse] == [n.time for n in tune]


def _row(bodies):
    element = st.tuples(st.sampled_from(["", ".", ".."]), bodies, st.sampled_from(["", "__", "."]))
    return st.builds(
        lambda others, last: " ".join([*map("".join, others), last]),
        st.lists(element, max_size=4),
        bodies,
    )


BAR = _row(st.recursive(st.just("4c"), lambda inner: _row(inner).map("[{}]".format), max_leaves=8))


@given(BAR, st.integers(1, 12))
def test_a_bars_slices_add_up_to_the_bar(bar, eighths):
    time = 0
    for note in mascii.events(f"{{time: {eighths}/8}}\n{bar}", Note):
        assert note.time == time
        time += note.length
    assert time == Fraction(eighths, 2)


@given(st.text("cdefgabCDEFGAB", min_size=2, max_size=5))
def test_small_letters_rise_and_capitals_fall_by_an_octave_at_most(letters):
    numbers = mascii.numbers(" ".join(letters))
    for index in range(1, len(letters)):
        step = (numbers[index] - numbers[index - 1]) * (1 if letters[index].islower() else -1)
        assert step == 0 if letters[index] == letters[index - 1] else 0 < step <= 12


PIECES = [*'cEgx.%!_|()[]#@=4"\n', " ", " ", "_*", "--", "[c d_]", "{key: 7; time: 3}"]


@given(st.lists(st.sampled_from(PIECES)).map("".join) | st.text())
def test_any_input_gives_a_score_or_an_error(text):
    mascii.check_any_input(text)
