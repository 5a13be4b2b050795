"""The public page, and that every notation gets the same one."""

import pytest
from formats.musicxml.documents import abc, document, note, read, texts, values, written
from msgspec.structs import replace

import notewright as nw
from notewright.model import Clef, ClefSign, Jump, Layout, Mark, Meter
from notewright.page import Beam, PageRules

EIGHTHS = "M:4/4\nL:1/8\nK:C"


def notes_of(page, part=0):
    measures = page.parts[part].staves[0].measures
    return [note for measure in measures for voice in measure.voices for note in voice.notes]


def test_a_page_has_shared_bars_and_drawn_notes():
    page = nw.engrave(abc("G|:(3AB^c d2 c3/2e/ z2|1c8:|2{d}c8|]", EIGHTHS))
    assert [(bar.number, bar.is_upbeat, bar.ending) for bar in page.bars] == [
        (0, True, ()),
        (1, False, ()),
        (2, False, (1,)),
        (3, False, (2,)),
    ]
    assert (page.bars[0].meter, page.bars[1].starts_repeat) == (Meter(4, 4), True)
    _, a, _, sharp, _, dotted, short, rest, _, last = notes_of(page)
    assert (a.value * 2, a.length * 3, a.tuplets[0].first, a.beams) == (1, 1, True, (Beam.START,))
    assert [note.heads[0].shows_accidental for note in (a, sharp, dotted)] == [False, True, False]
    assert (dotted.dots, dotted.undotted_value * 2) == (1, 1)
    assert (short.beams, rest.heads) == ((Beam.STOP, Beam.HOOK_LEFT), ())
    assert [(grace.length, str(grace.heads[0].pitch)) for grace in last.graces] == [(0, "D5")]


def test_a_page_cannot_be_changed():
    page = nw.engrave(abc("C2 (3DEF|"))
    assert hash(page) == hash(nw.engrave(abc("C2 (3DEF|")))
    with pytest.raises(AttributeError):
        notes_of(page)[0].value = 1


@pytest.mark.parametrize("music", ["C2 A5 B|", "C A5 B2|", "A5 B3|", "C3 A5|", "A9 B7|"])
@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
def test_a_length_that_no_note_has_is_tied_alike_from_abc_and_after_playing(music):
    score = abc(music.replace("A9 B7", "A8-|A B2 A5"), EIGHTHS)
    direct, played = (notes_of(nw.engrave(each)) for each in (score, nw.play(score, plain=True)))
    lengths = [
        [n.length for n in notes if n.heads[0].pitch.letter == "A"] for notes in (direct, played)
    ]
    assert lengths[0] == lengths[1]


def test_a_caesura_stays_at_the_end_of_a_note_that_abc_must_cut():
    later = "<harmony><root><root-step>G</root-step></root><kind>major</kind><offset>24</offset>"
    stop = "<notations><articulations><caesura/></articulations></notations>"
    text = nw.dumps(read(document(later + "</harmony>" + note("E", 48, stop))), "abc")
    assert 'E4- "G"!caesura!E4' in text


def test_a_slur_that_ends_where_the_next_begins_is_not_crossed_by_a_tie():
    assert values(written(abc("(C2 (A5) B)|", EIGHTHS)), "slur", "type") == ["start", "stop"] * 2


def test_rules_say_what_a_format_cannot_do():
    five = abc("c4 & A4 & G4 & E4 & C4|")
    assert [len(s.measures[0].voices) for s in nw.engrave(five).parts[0].staves] == [5]
    staves = nw.engrave(five, PageRules(most_voices=4)).parts[0].staves
    assert [len(staff.measures[0].voices) for staff in staves] == [4, 1]
    ordered = abc("P:A\nC4|\nP:B\nD4|", "P:ABA\nM:4/4\nL:1/4\nK:C")
    kept = nw.engrave(ordered, PageRules(playing_order=True))
    assert (len(nw.engrave(ordered).bars), len(kept.bars), kept.part_order) == (3, 2, (*"ABA",))


def test_a_jump_stands_in_the_bar_that_it_ends():
    [staff] = nw.engrave(abc("C4!fine!|!D.C.!D4|")).parts[0].staves
    jumps = [[s.mark for s in measure.signs if isinstance(s, Jump)] for measure in staff.measures]
    assert jumps == [[Mark.FINE], [Mark.DA_CAPO]]


@pytest.mark.parametrize(
    ("music", "sign"),
    [("C,D,E,F,|", ClefSign.F), ("G,A,B,C|", ClefSign.G), ("[K:treble]C,4|", ClefSign.G)],
)
def test_a_low_voice_with_no_clef_gets_a_bass_clef(music, sign):
    signs = nw.engrave(abc(music)).parts[0].staves[0].measures[0].signs
    assert [clef.sign for clef in signs if isinstance(clef, Clef)] == [sign]


def test_a_tie_is_kept_if_a_repeat_leads_to_its_note():
    assert texts(written("|:C2 D C-:|E4|"), "tie") == [None]
    assert texts(written("|:D2 D C-:|E4|"), "tie") == []


def test_only_typed_abc_keeps_its_author_s_lengths():
    score = abc("C2 A5 B|", EIGHTHS)
    assert score.layout is Layout.TYPED
    assert "A5" in nw.dumps(score, "abc")
    assert "A5" not in nw.dumps(replace(score, layout=Layout.PRINTED), "abc")


def test_endings_that_take_turns_keep_their_signs():
    bars = nw.engrave(abc("|:C4|1,3D4:|2,4E4:|F4|")).bars
    assert [bar.ending for bar in bars] == [(), (1, 3), (2, 4), ()]
    assert [bar.repeat_times for bar in bars] == [None, 4, 2, None]  # as MuseScore needs them


def test_endings_can_stand_for_the_count_of_a_repeat():
    page = nw.engrave(abc("|::C4|D4::|E4|"), PageRules(counted_repeats=False))
    assert [(bar.ending, bar.repeat_times) for bar in page.bars] == [
        ((), None),
        ((1, 2), 3),
        ((3,), None),
        ((), None),
    ]
    assert [note.heads[0].pitch.letter for note in notes_of(page)] == list("CDDE")
