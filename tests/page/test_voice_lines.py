"""The page voice by voice."""

from heard import abc

import notewright as nw
from notewright.model import Clef, Mark
from notewright.page import DrawnNote, Dynamic, PageRules, voice_lines


def lines_of(music):
    return voice_lines(nw.engrave(abc(music)))


def test_a_voice_has_an_unseen_rest_where_it_has_nothing():
    upper, lower = lines_of("c4 | c4 & C4 |")
    assert [note.visible for bar in lower.bars for note in bar.notes] == [False, True]
    assert [[bar.place for bar in line.bars] for line in (upper, lower)] == [[None, 0], [None, 1]]


def test_signs_come_before_their_notes():
    [line] = lines_of("C4 | D2 [K:clef=bass] !p!E2 |")
    assert list(map(type, line.bars[1].items)) == [DrawnNote, Clef, Dynamic, DrawnNote]


def test_a_repeat_is_closed_after_its_last_ending():
    [line] = lines_of("C4 |: D4 |1,2 E4 :|3 F4 |: G4 |")
    assert [bar.opens_repeat for bar in line.bars] == [0, 3, 0, 0, 0]
    assert [bar.closes_repeat for bar in line.bars] == [False, False, False, True, False]


def test_short_bars_that_add_up_are_not_partial():
    [line] = lines_of("C | D3 :: E | F2 | G4 |")
    assert [bar.is_open for bar in line.bars] == [False, True, False, False, False]
    assert [bar.is_partial for bar in line.bars] == [True, False, False, True, False]


def test_chords_fill_their_bar():
    [line] = lines_of('C "G"D3 |')
    assert [(str(chord), length) for chord, length in line.bars[0].chords] == [
        ("None", 1),
        ("G", 3),
    ]


def test_a_verse_has_an_entry_for_each_note():
    [line] = lines_of("(CD) z E | F4 |\nw:la * * end")
    [verse] = line.verses
    assert [each and (each.text, each.held) for each in verse] == [
        ("la", False),
        ("", True),
        None,
        ("end", False),
    ]


def test_a_jump_or_a_tie_that_leads_back_does_not_play_as_drawn():
    assert lines_of("|: C4- | C4 :|")[0].plays_as_drawn
    assert not lines_of("C4 | D4 !D.C.!|")[0].plays_as_drawn
    [line] = lines_of("|: C2 D2 | E2 C2- :| F4 |")
    assert not line.plays_as_drawn
    assert line.bars[1].notes[1].heads[0].marks == (Mark.LET_RING,)


def test_instructions_are_warned_of_only_where_the_format_has_none():
    score = abc("%%MIDI droneon\nC4|")
    for instructions, codes in ((True, []), (False, ["page-playing"])):
        report = nw.Report()
        nw.engrave(score, PageRules(instructions=instructions), report)
        assert [said.code for said in report.diagnostics] == codes
