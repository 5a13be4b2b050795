"""Writing Mish. The expected text follows its description, in the spellings of its compiler."""

import pytest
from formats.languages import tune, written

import notewright as nw
from notewright.model import Control, Lyric, Note, Tempo


def lines(source, **options):
    return [line for line in written(source, "mish", **options)[0].split("\n") if line]


@pytest.mark.parametrize(
    "typed",
    [
        "1 2 3 1   5- 3-",
        ",7 +4 -7 '1",
        "135 - 1-35-",
        "1 2! 3~ 4<",
        "1 2 3 4   5- 6-   beat=12 3 4 5 beat=4 6 7-   1 2 3 4",
        '"la " 1 marker="A" tempo=90 2 prog=41 3 cc(11)=1 4',
        "1---   time+8 2",
    ],
)
def test_what_is_typed_simply_comes_back_as_it_was(typed):
    assert lines(f"note=61 {typed}") == ["note=61", typed]


@pytest.mark.parametrize(
    ("music", "key", "head", "degrees"),
    [
        ("DEFG ABcd|", "D", "note=63", "1 2 3 4 5 6 7 '1"),
        ("G,,A,,B,,C, D,4|", "G", "note=44", "1 2 3 4 5---"),
        ("Acea ^gecA|", "Am", "note=73", ",6 1 3 6 +5 3 1 ,6"),
        ("E^F^GA B^c^dB|", "C", "note=65", "1 2 3 4 5 6 7 5"),
    ],
)
def test_the_base_note_needs_few_signs(music, key, head, degrees):
    assert lines(tune(music, key=key)) == [f"{head} vel=96 art=leg beat=8", degrees]


def test_each_voice_is_a_track_and_drums_go_by_number():
    music = 'V:1 name="Pipe"\n%%MIDI program 73\n!p!C4 LD4|\nV:2\n%%MIDI channel 10\nC,,2 z2 D,,4|'
    assert lines(tune(music, fields="T:March\nQ:1/4=100\n")) == [
        "# March",
        "tempo=100",
        "# Pipe",
        "track=1 chan=1 time=1 prog=74 note=61 vel=51 art=leg",
        "1- 2-<",
        "track=2 chan=10 time=1 vel=96",
        "[37] - [39]-",
    ]


def test_ramps_get_a_pass_of_their_own():
    source = "note=61 1 2 3 4 time=2 cc(12)=1 --cc(12)=128 time=1 ----tempo=60"
    back = nw.loads("\n".join(lines(source)))
    for kind in (Control, Tempo):
        assert set(back.events(kind)) == set(nw.loads(source).events(kind))


def test_a_lyric_is_escaped():
    source = r'note=61 "say \"1\" # \\ " 1'
    back = nw.loads(written(source, "mish")[0])
    assert [lyric.text for lyric in back.events(Lyric)] == ['say "1" # \\ ']


def test_a_very_long_note_is_a_beat_of_its_own():
    source = "note=61 beat=3 beat/1001 1"
    assert lines(source) == ["note=61 beat=3 beat/1001", "1"]


def test_many_controllers_are_not_taken_for_mascii():
    source = "1 " + " ".join(f"cc(8)={value} -" for value in range(1, 99))
    assert len(list(nw.loads("# A fade\n" + written(source, "mish")[0]).events(Note))) == 1


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (tune('"C"C8|'), "mish-chords"),
        (tune("C6|", "3/4"), "mish-meter"),
        (tune("C8|\nw: one\nw: two"), "mish-verses"),
        ('mark="verse one" 1', "mish-text"),
    ],
)
def test_each_loss_has_one_warning(source, code):
    assert written(source, "mish")[1] == [code]
