"""The page for a format that has no repeat signs, and no transposing parts."""

import pytest

import notewright as nw
from notewright.model.events import KeyChange
from notewright.model.harmony import ChordSymbol
from notewright.model.notation import BarStyle, Clef, Jump
from notewright.page import PageRules

RULES = PageRules(repeat_signs=False, transposing_parts=False)


def page_of(music, key="C"):
    return nw.engrave(nw.loads(f"X:1\nM:2/4\nL:1/4\nK:{key}\n{music}\n"), RULES)


def measures(page):
    return page.parts[0].staves[0].measures


def notes(page):
    return [note for measure in measures(page) for note in measure.voices[0].notes]


def pitches(page):
    return " ".join(str(head.pitch) for note in notes(page) for head in note.heads)


def signs(page, kind):
    return [sign for measure in measures(page) for sign in measure.signs if type(sign) is kind]


@pytest.mark.parametrize(
    ("music", "played"),
    [
        ("|: C2 |1 D2 :|2 E2 |]", "C4 D4 C4 E4"),
        ("C2 !fine!| D2 !D.C.!|]", "C4 D4 C4"),
        ("C2 |!segno! D2 | E2 !D.S.!|]", "C4 D4 E4 D4 E4"),
    ],
)
def test_repeats_and_jumps_are_written_out(music, played):
    page = page_of(music)
    assert pitches(page) == played
    assert not any(bar.starts_repeat or bar.repeat_times or bar.ending for bar in page.bars)
    assert signs(page, Jump) == []


def test_a_double_bar_stands_where_the_music_turns_back():
    styles = [bar.style for bar in page_of("|: C2 |1 D2 :|2 E2 |]").bars]
    assert styles == [BarStyle.SINGLE, BarStyle.DOUBLE, BarStyle.SINGLE, BarStyle.FINAL]


def test_a_repeat_brings_back_its_key_and_clef():
    page = page_of("|: F2 | [K:G clef=bass] F,2 :|", key="C clef=treble")
    assert [change.key.fifths for change in signs(page, KeyChange)] == [0, 1, 0, 1]
    assert [clef.sign for clef in signs(page, Clef)] == ["G", "F", "G", "F"]


def test_the_passes_take_the_verses_in_turns():
    page = page_of("|: C2 | D2 :|\nw: one all\nw: two\nw: three\nw: four")
    sung = [[(each.verse, each.text) for each in note.lyrics] for note in notes(page)]
    assert sung == [
        [(0, "one"), (1, "three")],
        [(0, "all")],
        [(0, "two"), (1, "four")],
        [(0, "all")],
    ]


def test_a_transposing_part_is_written_as_it_sounds():
    page = page_of('%%MIDI transpose -2\n"D"D F |\n%%MIDI transpose 0\nD F |', key="D")
    assert pitches(page) == "C4 E4 D4 F#4"
    assert [measure.key.fifths for measure in measures(page)] == [0, 2]
    assert [str(symbol) for symbol in signs(page, ChordSymbol)] == ["C"]
    assert page.parts[0].transpositions == ()
