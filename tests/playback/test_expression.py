"""Ornaments, lilt, loudness and lyrics. Unless a test says otherwise, abc2midi gave the values."""

import pytest
from tunes import notes, pitches, played, ticks, warnings

import notewright as nw
from notewright.model.controls import Bend, Control, Program
from notewright.model.events import Lyric, Note, Tempo


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("{de}c2", "D5@0+60 E5@60+60 C5@120+360"),
        ("{d2}c2", "D5@0+120 C5@120+360"),
        ("{d}(3czz", "D5@0+60 C5@60+100"),
        ("(3{d}czz", "D5@0+40 C5@40+120"),
        ("{d}.c2", "D5@0+60 C5@60+180"),
        ("%%MIDI gracedivider 8\n{d}c", "D5@0+30 C5@30+210"),
        ("%%MIDI grace 1/4\n{d2e}c2", "D5@0+80 E5@80+40 C5@120+360"),
        ("~c2", "D5@0+60 C5@60+420"),
        ("~c3-c", "C5@0+240 D5@240+60 C5@300+180 B4@480+60 C5@540+420"),
        ("[K:D]TB", "C#5@0+60 B4@60+60 C#5@120+60 B4@180+60"),
        ("[Q:1/4=240]Tc", "D5@0+120 C5@120+120"),
        ("Tc/-c/", "D5@0+60 C5@60+60 D5@120+60 C5@180+60"),
        ("Rc", "C5@0+48 D5@48+48 C5@96+48 B4@144+48 C5@192+48"),
        (".c !breath!d2", "C5@0+120 D5@240+240"),
        ("c2-.c2", "C5@0+720"),
        ("Hc2 Hz d", "C5@0+960 D5@1440+240"),
        ("%%MIDI fermatafixed\nHc3 d", "C5@0+960 D5@960+240"),
        ("%%MIDI trim 1/4\nc (de)", "C5@0+180 D5@240+240 E5@480+180"),
        ("%%MIDI chordattack 40\n[ceg]2", "C5@0+480 E5@40+440 G5@80+400"),
        ("%%MIDI ratio 2 1\nc>d c<d", "C5@0+320 D5@320+160 C5@480+160 D5@640+320"),
    ],
)
def test_as_abc2midi_plays(body, expected):
    assert ticks(body) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("Mc2", "C5 B4 C5"),
        ("Pc2", "C5 D5 C5"),
        ("!invertedturn!c2", "C5 B4 C5 D5 C5"),
        ("!trill(!c/ !trill)!d/ e/", "D5 C5 E5 D5 E5"),
    ],
)
def test_ornaments_as_the_textbooks_give_them(body, expected):
    assert pitches(body) == expected


def test_graces_too_long_for_their_note_get_half_of_it():
    assert ticks("{defg}c") == "D5@0+30 E5@30+30 F5@60+30 G5@90+30 C5@120+120"
    assert not warnings("{defg}c")


def test_graces_with_no_note_are_reported():
    assert [warning.code for warning in warnings("c z {de}")] == ["playback-graces"]


@pytest.mark.parametrize(
    ("meter", "body", "lengths"),
    [
        ("4/4", "CD E2 F>G z A", [320, 160, 480, 320, 160, 240]),
        ("2/4", "C/D/ EF", [160, 80, 240, 240]),
        ("4/4", "C/ DE", [120, 240, 240]),
    ],
)
def test_a_hornpipe_swings(meter, body, lengths):
    header = f"R:Hornpipe\nM:{meter}\nL:1/8\nK:C"
    assert [note.length * 480 for note in notes(body, header)] == lengths


def test_voices_wait_together_for_a_fermata_that_only_one_has():
    score = played("V:1\nHc2 d2|\nV:2\nC2 D2|")
    assert [(tempo.time, tempo.bpm) for tempo in score.events(Tempo)] == [(0, 60), (1, 120)]
    assert [note.time for note in score.events(Note)] == [0, 1, 0, 1]


@pytest.mark.parametrize(
    ("body", "velocities"),
    [
        ("c2c2c2c2|c2", [105, 80, 95, 80, 105]),
        ("[M:6/8]cccccc", [105, 80, 80, 95, 80, 80]),
        ("c2|c6:|", [105, 105, 80, 105]),
        ("!p!cc!<(!cc !<)!cc!>(!c!>)!c", [60, 35, 65, 50, 80, 65, 65, 35]),
        ("%%MIDI deltaloudness 5\n!<(!c", [110]),
        ("%%MIDI beat 90 70 50 4\nc2c2c2c2", [90, 50, 50, 50]),
        ("%%MIDI beatmod -10\ncc", [95, 70]),
        ("%%MIDI beatstring fpmm\nccc2c2c2", [105, 80, 80, 95, 95]),
        ("%%MIDI nobeataccents\ncc|\n%%MIDI beataccents\ncc", [95, 95, 105, 80]),
    ],
)
def test_velocities(body, velocities):
    assert [note.velocity for note in notes(body)] == velocities


def test_channel_directives():
    body = (
        "%%MIDI channel 3\n%%MIDI program 40\n%%MIDI program 5 7\n%%MIDI control 7 50\n"
        "%%MIDI pitchbend 0 80\n!ped!c"
    )
    *others, note = played(body).tracks[1].events
    assert others == [
        Program(0, 40, 2),
        Program(0, 7, 4),
        Control(0, 7, 50, 2),
        Bend(0, 0.5, 2),
        Control(0, 64, 127, 2),
    ]
    assert note.channel == 2


def test_transposition_adds_up_and_spares_the_drums():
    body = "%%MIDI transpose 2\nC[I:MIDI=rtranspose 3]C[I:MIDI=transpose 0]C"
    assert [note.pitch.number for note in notes(body)] == [62, 65, 60]
    drums = "%%MIDI channel 10\n%%MIDI transpose 2\n%%MIDI drummap ^D 36\nC ^D"
    assert [note.pitch.number for note in notes(drums)] == [60, 36]


def test_each_pass_sings_its_verse():
    body = "|:CD|1E:|2F|\\\nw:a-b c *\nw:d e * f\n|:G:|\nw:la"
    sung = [(lyric.time * 2, lyric.text.rstrip("\r")) for lyric in played(body).events(Lyric)]
    assert sung == list(enumerate(["a", "b ", "c ", "d ", "e ", "f ", "la ", "la "]))


def test_the_switches():
    body, header = '"G"{a}Tc2 .d2 HE2 FG|', "R:hornpipe\nM:4/4\nL:1/8\nK:C"
    assert {note.channel for note in notes(body, header, accompaniment=False)} == {0}
    assert pitches(body, header, ornaments=False, channel=0) == "C5 D5 E4 F4 G4"
    plain = "C5@0+480 D5@480+480 E4@960+480 F4@1440+240 G4@1680+240"
    assert ticks(body, header, plain=True) == plain
    assert len({note.velocity for note in notes(body, header, plain=True)}) == 1
    chosen = played(f"%%MIDI program 5\n{body}", header, instrument=73)
    assert list(chosen.events(Program)) == [Program(0, 73, 0)]


def test_the_switches_apply_to_sounding_notes_too():
    score = nw.loads("mtxt 1.0\nch=0\n0 note C4 dur=3\n", "mtxt")
    twice = nw.play(score, times=2, instrument=40)
    assert [note.time for note in twice.events(Note)] == [0, 4]
    assert {program.program for program in twice.events(Program)} == {40}


def test_the_midi_file_has_a_conductor_and_a_named_track_for_each_voice():
    text = 'X:1\nT:Пісня\nM:3/4\nQ:1/4=100\nK:Gm\nV:1 name="Flute"\nc6|\nV:2\nC6|'
    midi = nw.to_mido(nw.loads(text, "abc"))
    assert midi.type == 1
    assert [track.name for track in midi.tracks[1:]] == ["Flute", "Voice 2"]
    conductor = {message.type: message for message in midi.tracks[0]}
    assert conductor["set_tempo"].tempo == 600_000
    assert conductor["key_signature"].key == "Gm"
    assert conductor["time_signature"].numerator == 3
    assert "Пісня".encode() in nw.dumps(nw.loads(text, "abc"), "midi")
