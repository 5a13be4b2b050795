"""The order of play. The values are ABC 2.1's, and for jumps those of common practice."""

import pytest
from tunes import ONE_NOTE_BARS, letters, notes, played, ticks, warnings

from notewright.model.events import KeyChange, MeterChange, Tempo


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("C|:D|E:|F", "CDEDEF"),
        ("C|D||E:|", "CDECDE"),
        ("C:|D|E:|", "CCDEDE"),
        ("C:|D||E:|", "CCDEE"),
        ("C::D:|", "CCDD"),
        ("|:C:||:D:|\n|:E| :|", "CCDDEE"),
        ("|::C::|D", "CCCD"),
        ("|:C|1D:|2E||F", "CDCEF"),
        ("C|[1D:|\n[2E|]", "CDCE"),
        ("|:C|1,3D:|2E:|4F|]", "CDCECDCF"),
        ("|:C|1-3D:|4E|]", "CDCDCDCE"),
        ("|:C|1D:|E", "CDCE"),
        ("|:C|1D||E:|2F|]", "CDECEF"),
        ("C|1D:|2E||F:|", "CDCEFF"),
        ("C|1D:|2E||F|1G:|2A|]", "CDCEFGFA"),
        ("C|1D:|2E|F|1G:|2A|]", "CDCEFGFA"),
        ("C|1D:|2E|F|G|A:|", "CDCEFGAFGA"),
        ("C|1D:|2E|:F:|", "CDCEFF"),
        ("|:C|D", "CD"),
        ("|:C|1,3D:|2,4E:|", "CDCECDCE"),
        ("|:C|1,2D:|", "CDCD"),
        ("|:C|2D:|E", "CCDCE"),
        ("|:C:|1D:|2E|]", "CDCE"),
        # A first ending with no repeat sign
        ("|:C|[1D|[2E|]", "CDCE"),
        ("C|1D||2E||F|1G||2A|]", "CDCEFGFA"),
        ("|:C|1D|2E||F|1G:|2A|]", "CDCEFGFA"),
        ("|:C|1D:|2E|3F|]", "CDCECF"),
        ("|:C|1D|2E:|", "CDCE"),
        # Endings inside a section
        ("|:[1C]|[2D]|E|F:|", "CEFDEF"),
        ("|:[1C|[2D|E|F|G:|A", "CEFGDEFGA"),
        ("|:C|[1D||[2E||F:|", "CDFCEF"),
        ("|:C|[1D!rbstop!|E:|", "CDECE"),
        ("|:C|[2D]|E:|", "CECDE"),
        ("|:[1C|[2D|E|[1F:|[2G|]", "CEFDEG"),
        ("|:C|[1D!rbstop!|E:|[2F|]", "CDECF"),
        ("|:C|[1D:|[2E]|:F:|", "CDCEFF"),
        # Numbers that go on through the tune, or skip one
        ("|:C|1D:|2E||F|3G:|4A|]", "CDCEFGFA"),
        ("|:C|1D:|3E|]", "CDCE"),
        ("|:C|1D:|1E|]", "CDCE"),
        ("C|2D|E|]", "CDE"),
        # Endings as they are really typed
        ("|:C|1.2 D:|3. E|]", "CDCDCE"),
        ("|:C| 1 D:| 2 E|]", "CDCE"),
        ('|:C|["1st time" D:|["2nd time" E|]', "CDCE"),
        ('|:C|["first & third" D:|["2" E:|["last time" F|]', "CDCECDCF"),
        ('|:C|["1" D:|["2 of 4" E|]', "CDCE"),
        ('["Intro" C ]|:D|["3 times" E:|', "CDEDE"),
    ],
)
def test_repeats(body, order):
    assert letters(body) == order


@pytest.mark.parametrize(
    ("parts", "body", "order"),
    [
        ("A(BA)2.B", "P:A\nC|\nP:B\nD|", "CDCDCD"),
        ("BA", "G|\nP:A\nC:|\nP:B\nD:|", "GDDCC"),
        ("BA", "P:Air\nC|\nP:Burden\nD|", "DC"),
        ("A", "P:A\nC|\nP:B\nD|", "C"),
        ("A3", "P:A\nC|[1D:|[2E:|[3F|]", "CDCECF"),
        ("A2", "P:A\nC|[1D||[2E||", "CDCE"),
        ("A2", "P:A\nC|[1D:|[2E||", "CDCECDCE"),
        ("AB", "P:A\nC|[1D||[2E||\nP:B\nF|", "CDCEF"),
        ("as you like", "P:B\nC|\nP:A\nD|", "CD"),
    ],
)
def test_parts(parts, body, order):
    assert letters(body, f"P:{parts}\n{ONE_NOTE_BARS}") == order


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("C|D!D.C.!|]", "CDCD"),
        ("C|!fine!D||!D.C.!E|]", "CDECD"),
        ("C|SD|E!fine!||F!D.S.!|]", "CDEFDE"),
        ("C|!dacoda!D|!D.C.alcoda!E||OF|]", "CDECDF"),
        ("C|SDO|E!D.S.!||OF|]", "CDEDF"),
        ("|:C|1D:|2E!fine!||F!D.C.!|]", "CDCEFCE"),
        ("|:C!fine!:||:D!D.C.!:|", "CCDDC"),
        ('C"_Fine"||D"_D.C. al Fine"|]', "CDC"),
        ('C|"Segno"D|"To Coda"E|"^Dal Segno al Coda"F||"Coda"G|]', "CDEFDEG"),
        ('C|"D.C. if you like"D|"D C"E|]', "CDE"),
        ("C!fine!||D!D.C. al Fine!|]", "CDC"),
        ("C!fine!||D!D.C.!||E!D.C.!|]", "CDCEC"),
        ("|:C|1D!fine!:|2E||F!D.C.!|]", "CDCEFCD"),
        ("|:C|1D:|2E|3F!fine!||G!D.C.!|]", "CDCEGCF"),
        ("C|1D!D.C.!|2E|]", "CDCE"),
        ("C!dacoda!|D!D.C.!||O|:E|1F:|2G|]", "CDCEFEG"),
    ],
)
def test_jumps(body, order):
    assert letters(body) == order


def test_all_voices_take_one_route():
    assert letters("V:1\n|:c|d:|e|\nV:2\nE|F|G|") == "ECFDECFDGE"


def test_a_tie_reaches_into_both_endings():
    assert ticks("|:^C-|1C:|2C|]", ONE_NOTE_BARS) == "C#4@0+960 C#4@960+960"


def test_a_repeat_brings_back_key_meter_and_tempo():
    conductor = played("|:C|[K:G][M:2/4][Q:1/4=60]D2:|", ONE_NOTE_BARS).tracks[0].events
    assert [(e.time, e.bpm) for e in conductor if isinstance(e, Tempo)] == [
        *((0, 120), (1, 60), (3, 120), (4, 60))
    ]
    assert [e.key.fifths for e in conductor if isinstance(e, KeyChange)] == [0, 1, 0, 1]
    assert [e.meter.numerator for e in conductor if isinstance(e, MeterChange)] == [1, 2, 1, 2]


def test_the_listeners_choices():
    body = "|:C|1D:|2E!D.C.!|]"
    assert letters(body, repeats=False) == "CE"
    assert letters(body, repeats=False, plain=True) == "CDE"
    assert letters("|:C:|D|", times=2) == "CCDCCD"


@pytest.mark.parametrize(
    ("parts", "body", "order", "said"),
    [
        ("AB", "P:A\nC!fine!|]\nP:B\nD!D.C.!|]", "CDC", []),
        ("ABC", "P:A\nSC|\nP:B\nD!D.S.!|\nP:C\nE|]", "CDCDE", []),
        ("ABA", "P:A\nC!fine!|]\nP:B\nD!D.C.!|]", "CDC", ["playback-jump"]),
        ("BA", "P:A\nC|\nP:B\nD|SE!D.S.!|]", "DEEC", []),
        ("AC", "P:Air\nC|\nP:Chorus\nE|\nP:Coda\nF|", "CEF", []),
        ("AB", "P:A\nC|\nP:A\nD|\nP:B\nE|", "CE", ["playback-unplayed"]),
        ("ABA", "P:A\nC|\nP:B\nD|\nP:A\nE|", "CDE", []),
    ],
)
def test_jumps_and_odd_labels_under_a_playing_order(parts, body, order, said):
    header = f"P:{parts}\n{ONE_NOTE_BARS}"
    assert letters(body, header) == order
    assert [warning.code for warning in warnings(body, header)] == said


@pytest.mark.parametrize(
    ("body", "keys"),
    [
        ("|:C|[K:transpose=2]C:|", [60, 62, 60, 62]),
        ("[K:transpose=-3]C!fine!|[K:transpose=2]C!D.C.!|", [57, 62, 57]),
        ("C|[K:transpose=5]!segno!C|[K:transpose=2]C!D.S.!|", [60, 65, 62, 65, 62]),
    ],
)
def test_a_jump_brings_back_the_transposition_of_its_place(body, keys):
    assert [note.pitch.number for note in notes(body, ONE_NOTE_BARS)] == keys
