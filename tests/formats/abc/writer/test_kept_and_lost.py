"""Each sign of a printed score is either in the ABC or named in its warning."""

import shutil

import peers
import pytest
from formats.abc.writer.conversions import (
    TWO_STAVES,
    abc_and_warnings,
    dynamic,
    forward,
    lyric,
    music_in,
    rest,
    score_of,
    signed,
    slur,
)
from formats.musicxml.documents import backup, direction, pitch, played
from msgspec.structs import fields

import notewright as nw
from notewright.formats.abc.writer.from_page import coverage
from notewright.page import DrawnNote

WHOLE = pitch("C4", 48)
CHORD = "<chord/>"
HEADING = (
    '<direction directive="yes"><direction-type><words>{}</words></direction-type></direction>'
)
HARMONY = "<harmony><root><root-step>C</root-step></root><kind>{}</kind></harmony>"
TRILL = "<ornaments><trill-mark/></ornaments>"
REPEAT = '<repeat direction="backward"/>'
SLASH = "<stem>none</stem><notehead>slash</notehead>"
BAR_REPEAT = '<measure-style><measure-repeat type="start">1</measure-repeat></measure-style>'


def ending(number, music, *, words="", end=""):
    start = f'<barline location="left"><ending number="{number}" type="start">{words}</ending>'
    return (
        f'{start}</barline>{music}<barline><ending number="{number}" type="stop"/>{end}</barline>'
    )


def line(name, start, music, more=""):
    """A direction that starts before the music and stops after it."""
    ends = (direction(f'<{name} type="{kind}" {more}/>') for kind in (start, "stop"))
    return music.join(ends)


def halves(first, second):
    return signed("C4", 24, first) + signed("G4", 24, second)


def in_voices(*names):
    return backup(48).join(pitch(name, 48, voice=number) for number, name in enumerate(names, 1))


# The score, and the music or the lines that its ABC must hold.
KEPT = {
    "nested slurs": (
        score_of(
            signed("C4", 12, slur("start"))
            + signed("D4", 12, slur("start", 2))
            + signed("E4", 12, slur("stop", 2))
            + signed("F4", 12, slur("stop"))
        ),
        ["(C (D E) F) |"],
    ),
    "portamento": (
        score_of(halves('<slide type="start"/>', '<slide type="stop"/>')),
        ["!-(!C4 !-)!G4 |"],
    ),
    "no stem": (score_of(pitch("C4", 24, "<stem>none</stem>") + rest(24)), ["!stemless!C4 z4 |"]),
    "hidden note": (
        score_of(pitch("C4", 48, attributes='print-object="no"')),
        ["!invisible!C8 |"],
    ),
    "tremolo": (
        score_of(signed("C4", 48, "<ornaments><tremolo>3</tremolo></ornaments>")),
        ["!///!C8 |"],
    ),
    "tied trill with an accidental": (
        score_of(
            signed("F#4", 48, '<tied type="start"/>', TRILL),
            signed("F#4", 48, '<tied type="stop"/>', TRILL),
        ),
        ["%%deco tr 3 trl 11 4 4", "!tr!^F8- | !tr!F8 |"],
    ),
    "dynamic outside the standard": (
        score_of(dynamic("fp") + WHOLE),
        ["%%deco fp 6 pf 18 5 11 fp", "!fp!C8 |"],
    ),
    "head": (
        score_of(pitch("C4", 48, "<notehead>x</notehead>")),
        ["%%deco head-x 0 dsh0 0 0 0", "!head-x!C8 |"],
    ),
    "bracketed accidental": (
        score_of(pitch("C4", 48, '<accidental parentheses="yes">natural</accidental>')),
        ["!courtesy!=C8 |"],
    ),
    "slash": (score_of(pitch("B4", 24, SLASH) + pitch("C4", 24)), ["!head-slash!x4 C4 |"]),
    "syllable under a rest": (
        score_of(rest(24, lyric("hush")) + pitch("C4", 24, lyric("now"))),
        ['"_hush"z4 C4 |', "w:now"],
    ),
    "syllables over a second voice": (
        score_of(
            pitch("C5", 24, lyric("sing"))
            + pitch("D5", 24, lyric("on"))
            + backup(48)
            + pitch("E4", 48, voice=2)
        ),
        ["%%score (1 2)", "V:1\nc4 d4 |\nw:sing on\nV:2\nE8 |"],
    ),
    "words of an ending": (
        score_of(
            WHOLE, ending(1, WHOLE, end=REPEAT), ending(2, pitch("D4", 48), words="last time")
        ),
        ['C8 |1 C8 :|2 "^last time"D8 |'],
    ),
    "second voice before an ending": (
        score_of(in_voices("C5", "E4"), ending(1, WHOLE, end=REPEAT), ending(2, WHOLE)),
        ["|: c8 |1 C8 :|2 C8 |\nV:2\n|: E8 |1 X :|2 X |"],
    ),
    "gap of five eighths": (
        score_of(WHOLE + backup(48) + forward(30) + pitch("A3", 18, voice=2)),
        ["V:2\nx4 x A,3 |"],
    ),
    "gap of a third": (
        score_of(WHOLE + backup(48) + forward(4) + pitch("A3", 8, voice=2)),
        ["V:2\n(3:2:2x/ A, x3 |"],
    ),
    "hairpin within a note": (
        score_of(WHOLE + backup(36) + line("wedge", "crescendo", forward(24)) + forward(12)),
        ["V:1\nC8 |\nV:2\nx2 !<(!x4 !<)!yx2 |"],
    ),
    "dynamic for both hands": (
        score_of(
            dynamic("p", "<staff>1</staff>")
            + WHOLE
            + backup(48)
            + pitch("C3", 48, voice=2, staff=2),
            attributes=TWO_STAVES,
        ),
        ["!p!C8 |", "%%MIDI beat 60 50 35 1\nC,8 |"],  # the velocities of abc2midi's !p!
    ),
    "pedal": (
        score_of(line("pedal", "start", pitch("C4", 24)) + line("pedal", "start", pitch("D4", 24))),
        ["!ped!C4 !ped-up!!ped!D4 !ped-up!|"],
    ),
    "five voices on a staff": (
        score_of(in_voices("C6", "G5", "C5", "G4", "C4")),
        ["%%score {(1 2 3 4) | 5}"],
    ),
    "chord that abc2midi lacks": (
        score_of(HARMONY.format("half-diminished") + WHOLE),
        ["%%MIDI chordname m7b5 0 3 6 10", '"Cm7b5"C8 |'],
    ),
    "no chord": (
        score_of(HARMONY.format("major") + WHOLE, HARMONY.format("none") + WHOLE),
        ['"C"C8 | [I:MIDI gchordoff]"^N.C."C8 |'],
    ),
    "tempo in words": (
        score_of(HEADING.format("Andante mosso") + WHOLE, HEADING.format("Freely") + WHOLE),
        ['Q:"Andante mosso" 1/4=88', 'C8 | "^Freely"C8 |'],
    ),
}

# By the words of the warning: the score, and all the music of its ABC.
LOST = {
    "slurs that change voice or overlap": (
        score_of(
            signed("C4", 12, slur("start"))
            + signed("D4", 12, slur("start", 2))
            + signed("E4", 12, slur("stop"))
            + signed("F4", 12, slur("stop", 2))
        ),
        "(C D E) F |",
    ),
    "dashes after words": (
        score_of(direction("<words>cresc.</words>") + line("dashes", "start", WHOLE)),
        '"^cresc."C8 |',
    ),
    "octave lines": (score_of(line("octave-shift", "down", pitch("C6", 48), 'size="8"')), "c'8 |"),
    "the small size of notes": (score_of(pitch("C4", 48, '<type size="cue">whole</type>')), "C8 |"),
    "ties that let a note ring": (score_of(signed("C4", 48, '<tied type="let-ring"/>')), "C8 |"),
    "the arrows of arpeggios": (
        score_of(
            signed("C4", 48, '<arpeggiate direction="down"/>') + pitch("E4", 48, before=CHORD)
        ),
        "!arpeggio![CE]8 |",
    ),
    "the mark 'doit'": (
        score_of(signed("C4", 48, "<articulations><doit/></articulations>")),
        "C8 |",
    ),
    "velocities of single notes": (score_of(pitch("C4", 48, attributes='dynamics="50"')), "C8 |"),
}
SCORES = {name: score for name, (score, _) in (KEPT | LOST).items()}


@pytest.mark.parametrize("name", KEPT)
def test_what_abc_can_say_is_kept(name):
    score, expected = KEPT[name]
    text, warnings = abc_and_warnings(score)
    assert [piece for piece in expected if f"\n{piece}\n" not in text] == [], text
    assert warnings == []


@pytest.mark.parametrize("words", LOST)
def test_the_rest_is_named_with_its_bar(words):
    score, expected = LOST[words]
    text, warnings = abc_and_warnings(score)
    assert music_in(text) == expected
    assert warnings == [("abc-unwritten", f"left out: {words} (bar 1)")]


def test_a_slur_to_another_voice_is_named():
    lower = forward(24) + signed("E4", 24, slur("stop"), voice=2)
    text, warnings = abc_and_warnings(
        score_of(signed("C5", 48, slur("start")) + backup(48) + lower)
    )
    assert music_in(text) == "V:1\nc8 |\nV:2\nx4 E4 |"
    assert warnings == [("abc-unwritten", "left out: slurs that change voice or overlap (bar 1)")]


def test_a_cue_note_becomes_an_unseen_rest():
    score = score_of(pitch("G4", 24, before="<cue/>") + pitch("C4", 24))
    text, [(_, message)] = abc_and_warnings(score)
    assert music_in(text) == "x4 C4 |"
    assert "cue notes (bar 1)" in message


def test_a_bar_under_a_repeat_sign_is_written_out():
    text, warnings = abc_and_warnings(score_of(WHOLE, f"<attributes>{BAR_REPEAT}</attributes>"))
    assert music_in(text) == "C8 | C8 |"
    assert warnings == [("abc-unwritten", "left out: bar repeat signs (bar 2)")]


@pytest.mark.parametrize("name", SCORES)
def test_the_abc_reads_back_with_the_same_notes(name):
    back = nw.loads(abc_and_warnings(SCORES[name])[0], "abc")
    assert not back.diagnostics
    assert played(back) == played(SCORES[name])


@pytest.mark.skipif(
    not (shutil.which("abcm2ps") and shutil.which("abc2midi")), reason="needs abcm2ps and abcmidi"
)
@pytest.mark.parametrize("name", SCORES)
def test_other_programs_find_no_error(name, tmp_path):
    path = tmp_path / "score.abc"
    path.write_text(abc_and_warnings(SCORES[name])[0], "utf-8")
    assert peers.errors_in_abc(path) == []


def test_a_field_that_nobody_thought_of_is_named(monkeypatch):
    spelled = coverage.SPELLED[DrawnNote].replace("stemless", "")
    monkeypatch.setitem(coverage.SPELLED, DrawnNote, spelled)
    monkeypatch.setattr(coverage, "_unspelled_fields", coverage._unspelled_fields.__wrapped__)
    _, warnings = abc_and_warnings(SCORES["no stem"])
    assert warnings == [("abc-unwritten", "left out: DrawnNote.stemless (bar 1)")]


@pytest.mark.parametrize("kind", coverage.SPELLED, ids=lambda kind: kind.__name__)
def test_each_field_of_the_page_has_one_fate(kind):
    named = f"{coverage.SPELLED[kind]} {coverage.NEEDLESS.get(kind, '')}".split()
    named += coverage.LOST.get(kind, ())
    assert sorted(named) == sorted(field.name for field in fields(kind))
