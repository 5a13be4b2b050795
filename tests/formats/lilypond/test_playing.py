"""LilyPond compiles our text with no warning, and plays the notes that we play."""

import mido
import pytest
from formats.languages import FIXTURES
from formats.musicxml.documents import direction, document, pitch, read
from heard import abc, midi, strikes

import notewright as nw

pytestmark = pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")

PEDALLED = direction('<pedal type="start"/>', "<staff>2</staff>") + pitch("C3", staff=2) * 3
PEDALLED += pitch("C5") + direction('<pedal type="stop"/>', "<staff>2</staff>")
PIECES = {
    "endings": abc("G|: C4 |1 D3 G :|2 E3 |: A | F4 |1,3 G3 :|2,4 B3 :|"),
    "one_ending": abc("|: C4 |1 D4 :| E4 |]"),
    "three_times": abc("|:: C4 ::| D4 |: E4 |"),
    "tie_into_endings": abc("|: C2 D2- |1 D4 :|2 D2 E2 |]"),
    "respelled_tie": abc("^F2- _G2 |]"),
    "jumps": abc("C4 |!segno! D4 !fine!|: E4 :| F4 !D.S.!|]"),
    "odd_bars": abc("C4 | D2 |: E4 | F2 :| G5 |[M:(2+3)/8] C2 D/ |[M:none] CDEFGAB |]"),
    "never_played": abc("C4 :|2 D4 !D.C.!| E4 :|3"),
    "chords_before_a_grace": abc('"C"C4 |: {g}"G"D | E4 :|'),
    "rhythms": abc("(3CDE (5:4:5C/D/E/F/G/ | {g}C>D {/ab}E2- | E [CEG]3 |]", key="F#m"),
    "voices": abc('V:1\n|: "C"cdef & G4 :|\nw:a b c-d\nV:2 clef=bass\n|: {D,}C,2 z G,, :|'),
    "clarinet": abc("V:1 transpose=-2\nCDEF|[K:clef=treble-8]GABc|"),
    "drums": abc("%%MIDI channel 10\nC,, D,, [C,,^F,,] C,,,|"),
    "across_staves": read(document(PEDALLED, attributes="<staves>2</staves>")),
    "mascii": nw.loads("| c (d e f) [c e] g |\n| C * G * |", "mascii"),
    "tunebook": next(iter(nw.read_all(FIXTURES / "tunebook.abc"))),
}


@pytest.fixture(scope="module")
def played(compiled):
    texts = {name: nw.dumps(score, "lilypond", plain=True) for name, score in PIECES.items()}
    return compiled(texts, "-dno-print-pages")


def attacks(file):
    found = strikes(file) + strikes(file, 9)
    first = min(time for time, _ in found)
    return sorted((time - first, message.note) for time, message in found)


@pytest.mark.parametrize("name", PIECES)
def test_lilypond_plays_the_same_notes(name, played):
    theirs = mido.MidiFile(played[0] / f"{name}.mid")
    assert attacks(theirs) == attacks(midi(PIECES[name], plain=True))


def test_lilypond_has_nothing_to_warn_of(played):
    assert played[1] == ""
