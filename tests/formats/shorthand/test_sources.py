"""What all three writers make of written, played and absurd music."""

import random
from itertools import pairwise

import pytest
from formats.languages import tune, written

import notewright as nw
from notewright.model import Control, Note, Pitch, Program, Score, Stage, Tempo, Track
from notewright.model.beats import Beats
from notewright.model.controls import Bend

FORMATS = ("mascii", "mascii2", "mish")
every_format = pytest.mark.parametrize("format", FORMATS)


def back(source, format, **options):
    return nw.loads(written(source, format, **options)[0])


def keys(score):
    return [note.pitch.number for note in sorted(score.events(Note), key=lambda note: note.time)]


def timed(*events, stage=Stage.EXACT):
    return Score((Track(tuple(sorted(events, key=lambda event: event.time))),), stage)


@every_format
@pytest.mark.parametrize(
    ("music", "kind"),
    [
        ("{D}C4 ~D4|", "ornaments"),
        ("(C4 HD4)|", "marks"),
        ('"^dolce"C8|', "words"),
        ("%%MIDI drum dd 35 38\n%%MIDI drumon\nC8|", "playing"),
        ("^/C8|", "microtones"),
        ("c''''''8|", "note-range"),
        ("%%MIDI pitchbend 70 0\nC8|", "messages"),
    ],
)
def test_each_loss_has_one_warning(music, kind, format):
    assert written(tune(music), format)[1] == [f"{format}-{kind}"]


@every_format
def test_what_the_options_leave_out_is_no_loss(format):
    assert written(tune('"C"{D}C4 H~D4|'), format, plain=True)[1] == []
    assert written(tune("{D}C4 ~D4|"), format, ornaments=False)[1] == []


@every_format
def test_the_listeners_choices_are_obeyed(format):
    source = tune("|:C8|1D8:|2E8|]")
    assert keys(back(source, format)) == [60, 62, 60, 64]
    assert keys(back(source, format, repeats=False, times=2, transpose=1)) == [61, 65, 61, 65]
    assert [each.program for each in back(source, format, instrument=9).events(Program)] == [9]
    assert written(source, format, repeats=False, times=2, transpose=1, instrument=9)[1] == []


def test_typed_music_can_be_given_a_meter_a_pickup_and_a_key():
    text, _ = written("note=68 ,5 1 2 3 ,7--", "mascii", meter="3/4", pickup=1, key="Em")
    assert text == '"key:Em time:3/4"\n\n| . . d | g a b | f |\n'


def performance():
    """Eight quarter notes, a little off the beat and each at its own velocity."""
    chance = random.Random(1)
    return [
        Note(
            beat + Beats(chance.randint(0, 4), 480), Beats(479, 480), Pitch(60 + beat), 50 + beat, 3
        )
        for beat in range(8)
    ]


@every_format
def test_played_notes_go_to_the_grid_and_keep_their_channel(format):
    source = timed(Program(Beats(0), 40, 3), *performance(), stage=Stage.PLAYED)
    score = back(source, format)
    found = [
        (note.time, note.length, note.pitch.number, note.channel) for note in score.events(Note)
    ]
    assert found == [(beat, 1, 60 + beat, 3) for beat in range(8)]
    assert list(score.events(Program)) == [Program(Beats(0), 40, 3)]


def test_each_player_of_a_band_keeps_its_own_notes_channel_and_velocity():
    def playing(keys, velocity, channel):
        return [
            Note(Beats(b), Beats(1), Pitch(k), velocity, channel) for b in range(8) for k in keys
        ]

    tracks = [
        playing([36, 43, 72, 79], 70, 0),
        playing([72], 90, 1) + playing([72], 40, 2),
        playing([36, 42], 110, 9),
    ]
    source = Score(tuple(timed(*notes).tracks[0] for notes in tracks), Stage.PLAYED)

    def struck(score):
        return sorted((n.time, n.pitch.number, n.channel, n.velocity) for n in score.events(Note))

    assert struck(back(source, "mish")) == struck(source)


def test_mish_keeps_the_velocities_controllers_and_tempos_of_played_notes():
    others = [Control(Beats(5, 2), 64, 127, 3), Tempo(Beats(7, 2), Beats(119))]
    text, codes = written(timed(*others, *performance(), stage=Stage.PLAYED), "mish")
    score = nw.loads(text)
    assert [note.velocity for note in score.events(Note)] == list(range(50, 58))
    assert [*score.events(Control), *score.events(Tempo)] == others
    assert codes == []


def test_a_played_chord_stays_one_chord_in_mish():
    chord = [Note(Beats(0), Beats(4), Pitch(key), key) for key in (60, 64, 67)]
    text, codes = written(timed(*chord, Bend(Beats(0), 0), stage=Stage.PLAYED), "mish")
    assert (text.split()[-1][:3], codes) == ("135", ["mish-dynamics"])


@every_format
def test_channels_of_further_ports_take_free_ones_and_then_share(format):
    def on(channels):
        return timed(*(Note(Beats(0), Beats(4), Pitch(40 + each), 64, each) for each in channels))

    assert [note.channel for note in back(on([0, 16, 25]), format).events(Note)] == [0, 1, 9]
    assert written(on(range(17)), format)[1] == [f"{format}-channels"]


@every_format
def test_an_absurd_rhythm_is_rounded(format):
    times = [Beats(0), Beats(1008, 1009), Beats(2000, 1013), Beats(3000, 1019), Beats(4)]
    source = timed(*(Note(a, b - a, Pitch(60)) for a, b in pairwise(times)))
    text, codes = written(source, format)
    found = [note.time for note in nw.loads(text).events(Note)]
    assert found == [0, 1, Beats(95, 48), Beats(141, 48)]
    assert codes == [f"{format}-rhythm"]


@every_format
@pytest.mark.parametrize(
    ("source", "code"),
    [
        (timed(Note(Beats(0), Beats(900_000), Pitch(60))), "limit-bars"),
        (timed(*(Note(Beats(n), Beats(999), Pitch(60)) for n in range(300))), "limit-voices"),
        (tune("P:A\n|:C8|D8|E8:|", fields="P:((A99)99)\n"), "limit-bars"),
    ],
    ids=["long", "overlapping", "repeated"],
)
def test_a_huge_piece_is_refused(source, code, format):
    with pytest.raises(nw.LimitError) as raised:
        written(source, format)
    assert raised.value.diagnostics[-1].code == code
