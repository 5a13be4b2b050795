"""Details of the MusicXML that our own reader would forgive, and other programs would not."""

import pytest
from commands import ROOT
from formats.musicxml.documents import abc, texts, written
from musicxml_schema import schema_faults

import notewright as nw

TWO_STAVES = "M:4/4\nL:1/4\n%%score {1 2}\nK:D"


@pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")
@pytest.mark.parametrize("path", sorted(ROOT.glob("fixtures/*.*")), ids=lambda path: path.name)
def test_every_fixture_gives_valid_musicxml(path):
    for score in nw.read_all(path):
        assert schema_faults(nw.dumps(score, "musicxml")) == []


def test_the_schema_notices_attributes_out_of_order():
    text = nw.dumps(abc("C4|"), "musicxml")
    divisions = "<divisions>1</divisions>"
    assert schema_faults(text.replace(divisions, "").replace("</clef>", f"</clef>{divisions}"))


def test_attributes_stand_in_the_order_of_the_schema():
    voices = "V:1 transpose=-2 stafflines=4\nC4|\nV:2 transpose=-2 clef=bass\nC,4|"
    tags = [found.tag for found in written(abc(voices, TWO_STAVES)).find(".//attributes")]
    assert " ".join(tags) == "divisions key time staves clef clef staff-details transpose"


def test_channels_programs_and_drums_count_from_one():
    voices = "V:1\n%%MIDI channel 3\n%%MIDI program 40\nC4|\nV:2\n%%MIDI channel 10\nD,,4|"
    root = written(voices)
    assert texts(root, "midi-channel") == ["3", "10"]
    assert texts(root, "midi-program") == ["41"]
    assert texts(root, "midi-unpitched") == ["39"]  # the snare is key 38


@pytest.mark.parametrize(
    ("music", "stems"),
    [
        ("c4 & E4|", ["up", "down"]),
        ("c4 & G4 & E4|", ["up", "down", "up"]),
        ("c4|", []),
        ("V:1 stem=down\nC4|", ["down"]),
        ("V:1 stem=up\nc'4|", ["up"]),
    ],
)
def test_stems_part_the_voices_of_a_staff(music, stems):
    assert texts(written(music), "stem") == stems
