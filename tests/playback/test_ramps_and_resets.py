from itertools import pairwise

import pytest
from formats.sequences import controls, heard, messages, pitches, refusal, warnings_of

VOLUME = 7


def volume_at(text, beat):
    return [value for tick, value in controls(text, VOLUME) if tick <= beat * 480][-1]


def test_a_ramp_passes_through_every_value_once():
    steps = controls("0 cc volume 0\n5 cc volume 1 transition_time=4", VOLUME)
    assert [value for _, value in steps] == list(range(128))
    assert 480 < steps[1][0] < steps[-1][0] <= 2400


# By the specification's formula: half way, s^4 is 1/16.
@pytest.mark.parametrize(("curve", "share"), [(0, 0.5), (1, 1 / 16), (0.5, 9 / 32), (-0.5, 9 / 32)])
def test_curves(curve, share):
    text = f"0 cc volume 0\n4 cc volume 1 transition_time=4 transition_curve={curve}"
    assert volume_at(text, 2) == pytest.approx(127 * share, abs=1)


def test_the_interval_is_in_milliseconds_at_the_tempo_of_the_moment():
    text = "0 tempo 60\n1 tempo 120\n0 cc volume 0\ntransition_interval=500\n"
    text += "3 cc volume 1 transition_time=3"
    assert [tick for tick, _ in controls(text, VOLUME)] == [0, 240, 480, 960, 1440]


def test_the_tempo_glides_from_120_unless_another_is_given():
    tempos = messages("4 tempo 60 transition_time=4 transition_interval=100", "set_tempo")
    assert all(a.tempo < b.tempo for a, b in pairwise(tempos))
    assert (tempos[0].time, tempos[0].tempo) == (96, round(60e6 / 117))
    assert (tempos[-1].time, tempos[-1].tempo) == (1920, 1_000_000)


def test_a_slight_glide_on_a_wide_range_repeats_no_position():
    text = "0 cc pitch 12\n1 cc pitch 0\n5 cc pitch 0.05 transition_time=4"
    assert [m.pitch for m in messages(text, "pitchwheel")] == [8191, *range(35)]


def test_a_new_ramp_takes_over_at_the_current_value():
    text = "0 cc volume 0\n4 cc volume 1 transition_time=4\n6 cc volume 0 transition_time=4"
    assert [volume_at(text, beat) for beat in (2, 4, 6)] == pytest.approx([63, 32, 0], abs=1)


def test_of_two_ramps_the_one_that_ends_later_prevails():
    text = "0 cc volume 0\n8 cc volume 1 transition_time=8\n4 cc volume 0 transition_time=2"
    assert [volume_at(text, beat) for beat in (4, 8)] == pytest.approx([63, 127], abs=1)
    assert warnings_of(text) == ["ramp-overruled"]


def test_a_jump_inside_a_ramp_is_heard_and_the_ramp_still_arrives():
    text = "0 cc volume 1\n4 cc volume 1 transition_time=4\n2 cc volume 0"
    assert [volume_at(text, beat) for beat in (2, 3, 4)] == pytest.approx([0, 63, 127], abs=1)


def test_a_ramp_may_begin_before_the_piece():
    text = "0 cc volume 0\n2 cc volume 1 transition_time=9"
    assert [volume_at(text, beat) for beat in (0, 1, 2)] == pytest.approx([0, 63, 127], abs=1)


def test_a_ramp_needs_an_earlier_value():
    (error,) = refusal("4 cc volume 1 transition_time=2\n0 cc volume 0 ch=1")
    assert (error.code, error.line, error.column) == ("mtxt-transition", 3, 15)


def test_a_very_long_ramp_costs_no_more_than_its_values():
    assert len(controls("0 cc volume 0\n400000 cc volume 1 transition_time=400000", VOLUME)) == 128


def test_ramps_with_too_many_steps_are_refused():
    ramps = (f"{200 * n} cc pitch {12 * (-1) ** n} transition_time=200\n" for n in range(1, 100))
    assert refusal("0 cc pitch 0\n" + "".join(ramps))[-1].code == "limit-events"


def test_a_reset_ends_the_notes_of_its_channel_or_of_all():
    text = "0 on C4\n0 on E4 ch=1\n1 note G4 dur=8 ch=1\n2 reset ch=1\n4 reset\n4 note D4"
    assert [pitches(text, beat) for beat in (1, 2, 4)] == [[60, 64, 67], [60], [62]]


def test_a_reset_puts_controls_and_tuning_back():
    text = "0 cc volume 0.2\n0 cc pitch 1\n0 cc sustain 1\n0 tuning C +50\n1 reset all\n1 note C4"
    assert heard(text, 1) == [(60, 60, 0, 0, 100)]
    assert (controls(text, 121), controls(text, 64)[-1]) == ([(480, 0)], (480, 0))


def test_an_off_after_a_reset_belongs_to_the_later_on():
    sent = messages("0 on C4\n1 reset\n2 on C4\n3 off C4", "note_on", "note_off")
    assert [(m.type[5:], m.time // 480) for m in sent] == [
        ("on", 0),
        ("off", 1),
        ("on", 2),
        ("off", 3),
    ]


@pytest.mark.parametrize(
    ("lines", "volume"),
    [
        ("4 cc volume 0 transition_time=4\n4 reset", 100),
        ("4 cc volume 0\n4 reset", 100),
        ("4 reset\n4 cc volume 0", 0),
    ],
)
def test_at_one_time_the_later_line_prevails(lines, volume):
    assert heard(f"0 cc volume 1\n{lines}\n5 note D4", 5)[0].volume == volume


def test_a_reset_ends_mono_mode():
    assert controls("0 cc polyphony 1\n1 reset\n2 note C4", 127) == [(480, 0)]


def test_a_melodic_voice_on_a_further_ports_drum_channel_is_reported():
    assert warnings_of("0 voice ch=25 flute\n0 note C4 ch=25") == ["mtxt-drum-channel"]
