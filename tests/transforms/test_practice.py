"""--tempo, --count-in and --click."""

import pytest
from heard import abc, clicks, keys, messages, meters, midi, mtxt, onsets, programs, strikes, tempos

import notewright as nw

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("meter", "quarters"),
    [("4/4", 60), ("6/8", 90), ("C|", 120), ("3/8", 30), ("7/8", 30), ("6/4", 180), ("none", 60)],
)
def test_the_tempo_counts_the_meters_beat(meter, quarters):
    assert tempos(midi(abc("C", meter), tempo=60)) == [(0, quarters)]
    if meter[0].isdigit():
        assert tempos(midi(mtxt(f"0 timesig {meter}", "0 note C4"), tempo=60)) == [(0, quarters)]


def test_later_tempos_keep_their_ratio():
    tune = abc("C4|[Q:1/4=150]D4|", more='Q:"Moderato" 1/4=100\n')
    assert tempos(midi(tune, tempo=60)) == [(0, 60), (4, 90)]
    assert tempos(midi(tune, tempo=60, tempo_scale=0.5)) == [(0, 30), (4, 45)]
    assert tempos(midi(tune, tempo=60, bars=2)) == [(0, 60)]
    assert tempos(midi(abc("C4|D4|", more='Q:"Largo"\n'), tempo=60)) == [(0, 60)]


def test_the_tempo_that_counts_is_the_one_at_the_first_note():
    song = mtxt("0 tempo 200", "4 tempo 100", "4 note C4")
    assert tempos(midi(song, tempo=50)) == [(0, 100), (4, 50)]


def test_a_page_shows_the_tempo_in_beats():
    assert "\nQ:3/8=80\n" in nw.dumps(abc("C3|", "6/8", more="Q:1/8=200\n"), "abc", tempo=80)
    assert "\nQ:1/4=120\n" in nw.dumps(abc("C4|"), "abc", tempo=120)


@pytest.mark.parametrize(
    ("music", "meter", "heard"),
    [
        ("C4|D4|", "4/4", "0! 1 2 3 4! 5 6 7"),
        ("C/|D3|E2 F/|]", "6/8", "0.5! 2 3.5! 5"),
        ("|:C|D3|E2:|", "3/4", "0 1! 2 3 4! 5 6 7! 8 9 10! 11"),
        ("C/|:D2|1E2:|2F3/2||G/|A2|]", "2/4", "0.5! 1.5 2.5! 3.5 4.5! 5.5 6.5! 7.5 8.5! 9.5"),
        ("|:C2|D[1E:|[2F|]", "2/4", "0! 1 2! 3 4! 5 6! 7"),
        ("C2|[M:6/8]D3|[M:2/2]E4|", "2/4", "0! 1 2! 3.5 5! 7"),
        ("C2|!fine!D2|!D.C.!E2|]", "2/4", "0! 1 2! 3 4! 5 6! 7 8! 9"),
        ("Z2|C2|", "2/4", "0! 1 2! 3 4! 5"),
        ("C HD E|F3|", "3/4", "0! 1 3 4! 5 6"),
        ("|:C HD2:|", "3/4", "0! 1 3 5! 6 8"),
        ("C5/2|", "5/8", "0! 0.5 1 1.5 2"),
    ],
)
def test_the_click_keeps_to_the_beats(music, meter, heard):
    tune = abc(music, meter)
    file = midi(tune, click=True)
    assert (clicks(file), onsets(file)) == (heard, onsets(midi(tune)))


def test_the_click_slows_with_a_fermata_that_voices_wait_for():
    file = midi(abc("V:1\nHC D|\nV:2\nE/E/ F|", "2/4"), click=True, count_in=1)
    assert (clicks(file), tempos(file)) == ("0! 1 2! 3", [(0, 120), (2, 60), (3, 120)])


def test_the_groups_of_a_meter_are_stressed():
    file = midi(abc("C7/2|", "2+2+3/8"), click=True)
    assert [m.velocity > 100 for _, m in strikes(file, 9)] == [1, 0, 1, 0, 1, 0, 0]


@pytest.mark.parametrize(
    ("music", "meter", "bars", "heard", "first"),
    [
        ("C4|", "4/4", 1, "0! 1 2 3", 4),
        ("C|D4|", "4/4", 1, "0! 1 2 3", 3),
        ("C/|D3|", "6/8", 2, "0! 1.5 3! 4.5", 5.5),
        ("|:C3/2|D3/2:|", "3/4", 1, "0! 1 2", 1.5),
    ],
)
def test_a_pickup_falls_inside_the_last_bar_of_the_count(music, meter, bars, heard, first):
    file = midi(abc(music, meter, more="Q:1/4=90\n%%MIDI program 73\n"), count_in=bars)
    assert (clicks(file), strikes(file)[0][0]) == (heard, first)
    assert (tempos(file), meters(file), programs(file)) == ([(0, 90)], [(0, meter)], [(0, 0, 73)])


def test_the_count_comes_once_and_the_click_goes_on():
    file = midi(abc("C|D2|E|]", "2/4"), count_in=1, click=True, times=2)
    assert clicks(file) == "0! 1 2! 3 4! 5 6! 7 8!"


def test_timed_notes_are_counted_by_their_meters():
    song = mtxt("0 timesig 3/4", "3 timesig 6/8", "0 note C4", "3 note D4 dur=3.01", "40 cc pan 0")
    assert clicks(midi(song, click=True)) == "0! 1 2 3! 4.5"
    assert clicks(midi(song, click=True, meter="2/4", pickup=1)) == "0 1! 2 3! 4 5! 6"


def test_a_pickup_with_a_meter_of_its_own_completes_the_count():
    file = midi(mtxt("0 timesig 1/4", "1 timesig 3/4", "0 note C4", "1 note D4"), count_in=1)
    assert (clicks(file), onsets(file), meters(file)) == ("0! 1 2", "C@2 D@3", [(0, "3/4")])


def test_mascii_with_no_meter_is_counted_as_its_bars_are_shaped():
    file = midi(nw.loads("c d e | f g a |", "mascii"), click=True)
    assert [time for time, _ in strikes(file, 9)] == [time for time, _ in strikes(file)]


def test_no_other_transform_moves_or_removes_the_clicks():
    song = mtxt("0 timesig 3/8", "0 note C4 dur=3", "0.5 note C2 ch=9")
    others = {"transpose": 5, "swing": 1, "humanize": 1, "quantize": 4, "instrument": "flute"}
    file = midi(song, count_in=1, click=True, exclude_channels=[9], **others)
    assert (clicks(file), 36 in keys(file, 9)) == ("0! 0.5 1 1.5! 2 2.5 3! 3.5 4", False)


def test_an_offset_moves_the_clicks_with_the_music_and_spares_the_count():
    tune = abc("C D|E F|", "2/4")
    assert clicks(midi(tune, count_in=1, offset=0.5)) == "0.5! 1.5"
    file = midi(tune, count_in=1, click=True, offset=-1)
    assert (clicks(file), onsets(file)) == ("0! 1 2! 3", "D@1 E@2 F@3")


def test_the_click_finds_drums_where_channel_9_has_none():
    melodic_ten = "0 sysex F0 41 10 42 12 40 10 15 00 1B F7"
    file = midi(mtxt(melodic_ten, "0 note C4 ch=9"), click=True)
    assert [message.port for _, message in messages(file, "midi_port")][-1] == 1


def test_a_page_has_no_clicks():
    with pytest.warns(nw.NotewrightWarning, match="left as it is by --count-in, --click"):
        assert nw.dumps(abc("C4|"), "abc", count_in=1, click=True) == nw.dumps(abc("C4|"), "abc")
