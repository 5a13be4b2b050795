"""Chords, drums and drones. Unless a test says otherwise, abc2midi gave the values."""

import pytest
from tunes import notes, played, ticks, warnings

from notewright.model.controls import Program
from notewright.model.events import Note


def pattern(body, header="M:4/4\nL:1/8\nK:C"):
    """When the bass and the chord sound, in eighth notes."""
    return [sorted({n.time * 2 for n in notes(body, header, channel=c)}) for c in (1, 2)]


@pytest.mark.parametrize(
    ("meter", "bass", "chord"),
    [
        ("2/4", [0], [2]),
        ("3/4", [0], [2, 4]),
        ("4/4", [0, 4], [2, 6]),
        ("C|", [0, 4], [2, 6]),
        ("5/4", [0, 4], [4, 6]),
        ("6/4", [0, 4, 8], [2, 6, 10]),
        ("3/8", [0], [1, 2]),
        ("6/8", [0, 3], [2, 5]),
        ("7/8", [0, 2], [2, 3, 5]),
        ("9/8", [0, 3, 6], [2, 5, 8]),
        ("12/8", [0, 3, 6, 9], [2, 5, 8, 11]),
    ],
)
def test_each_meter_has_its_pattern(meter, bass, chord):
    assert pattern('"C"Z|', f"M:{meter}\nK:C") == [bass, chord]


@pytest.mark.parametrize(
    ("body", "bass", "chord"),
    [
        ('"C"c2|c4|c8|', [0, 2, 6, 10], [4, 8, 12]),
        ('"C"c12|', [0, 4], [2, 6]),
        ('c2|"C"c6:|', [2, 6, 10, 14], [4, 8, 12]),
        ('"C"Z2|', [0, 4, 8, 12], [2, 6, 10, 14]),
        ('"C"c4[I:MIDI=gchordoff]c4|[I:MIDI=gchordon]c4', [0, 8], [2, 10]),
        ('%%MIDI gchord f3c\n"C"c8|[M:2/4]c4|', [0, 8], [6, 10]),
        ('%%MIDI gchordbars 2\n%%MIDI gchord fccc\n"C"c8|c8|c8|', [0, 16], [4, 8, 12, 20]),
    ],
)
def test_the_pattern_keeps_its_place(body, bass, chord):
    assert pattern(body) == [bass, chord]


@pytest.mark.parametrize(
    ("symbol", "keys"),
    [
        ("C", [36, 48, 52, 55]),
        ("F#m7", [42, 54, 57, 61, 64]),
        ("Bbdim", [46, 58, 61, 64]),
        ("C9", [36, 48, 52, 55, 58, 62]),
        ("G/B", [47, 59, 62, 67]),
        ("G7/f", [41, 65, 67, 71, 74]),
        ("C/D", [38, 48, 52, 55]),
        ("G(Em)", [43, 55, 59, 62]),
        ("g", [43]),
        ("Csus4", [36, 48, 53, 55]),  # abc2midi plays a major triad
        ("N.C.", []),
    ],
)
def test_voicings(symbol, keys):
    assert [n.pitch.number for n in notes(f'%%MIDI gchord b\n"{symbol}"z8|')] == keys


def test_own_chords_instruments_and_volumes():
    body = (
        "%%MIDI chordname open 0 7 12\n%%MIDI chordprog 24 octave=1\n%%MIDI bassprog 32\n"
        '%%MIDI chordvol 50\n%%MIDI bassvol 60\n%%MIDI gchord fgHi\n"Copen"z8|'
    )
    score = played(body)
    assert list(score.events(Program)) == [Program(0, 24, 2), Program(0, 32, 1)]
    assert [(n.pitch.number, n.velocity) for n in score.events(Note)] == [
        *((36, 60), (60, 50), (55, 50), (72, 50))
    ]


def test_channels_go_to_each_voice_and_then_its_accompaniment():
    score = played('V:1\n"C"c8|\nV:2\n%%MIDI channel 2\nC8|\nV:3\nE8|')
    channels = [sorted({event.channel for event in track.events}) for track in score.tracks[1:]]
    assert channels == [[0], [2, 3], [1], [4]]


def test_drums():
    body = "%%MIDI drum d2zd 35 38 100 50\n%%MIDI drumon\nz8|z4[I:MIDI=drumoff]z4|"
    assert ticks(body) == "B1@0+960 D2@1440+480 B1@1920+960"
    assert [(n.channel, n.velocity) for n in notes(body)] == [(9, 100), (9, 50), (9, 100)]
    two_bars = "%%MIDI drumbars 2\n%%MIDI drum dd 40 41\n%%MIDI drumon\nz8|z8|"
    assert ticks(two_bars) == "E2@0+1920 F2@1920+1920"


def test_the_drone_as_its_guide_describes_it():
    assert ticks("z8|[I:MIDI=droneon]z8|[I:MIDI=droneoff]z8|") == "A1@1920+1920 A2@1920+1920"
    score = played("%%MIDI drone 20 50 38 70 60\n%%MIDI droneon\nz8|")
    assert [program.program for program in score.events(Program)] == [20]
    assert [(n.pitch.number, n.velocity) for n in score.events(Note)] == [(50, 70), (38, 60)]


def test_a_transposing_instrument_is_accompanied_in_the_usual_octaves():
    def backing(symbol, words):
        found = notes(f'"{symbol}"z8|', f"M:4/4\nL:1/8\nK:C {words}")
        return [note.pitch.number for note in found]

    assert backing("C/E", "transpose=-14") == backing("Bb/D", "")
    assert backing("G", "transpose=-24") == backing("G", "")


def band(programs):
    return "".join(f'V:{n}\n%%MIDI program {p}\n"C"c8|\n' for n, p in enumerate(programs))


def test_players_with_one_sound_share_a_channel_before_any_spills_over():
    body = band(range(40, 46))
    assert {note.channel for note in notes(body)} == set(range(16)) - {9}
    melodies = [track.events for track in played(body).tracks if ":" not in track.name][1:]
    others = {note.channel for note in notes(body) if note.pitch.number != 72}
    assert len({events[-1].channel for events in melodies} - others) == 6
    assert not warnings(body)


def test_a_spill_to_a_further_port_is_reported():
    assert [said.code for said in warnings(band(range(40, 55)))] == ["playback-channels"]
