"""Repeats are found, and play back as they were."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from transcription.performances import JIG, REEL, abc, changed, music, replayed, sounds, timed

import notewright as nw
from notewright.model import KeyChange, Lyric, MeterChange, Note, Tempo, Track
from notewright.model.beats import Beats

SEVEN_BARS = REEL.rpartition("|")[0]
OTHER = "g2fg edBd|egfa gedB|g2fg edBd|egfa g4"


def bare(text):
    return text.replace(" ", "")


@pytest.mark.parametrize(
    ("body", "meter", "key"),
    [
        (f"{REEL}:|", "4/4", "G"),
        (f"{OTHER}:|", "4/4", "G"),
        (f"{REEL}::{OTHER}:|", "4/4", "G"),
        (f"{SEVEN_BARS}|1G2B2 d4:|2G2B2 G4||{OTHER}|]", "4/4", "G"),
        (f"{JIG}:|", "6/8", "D"),
        (f"{JIG}::e|fga afd|gab bge|fga agf|efd cBA|fga afd|gab bge|Adf gec|d3 d2:|", "6/8", "D"),
    ],
)
def test_a_tune_gets_its_repeats_back(body, meter, key):
    assert music(timed(body, meter, key)).replace(":||:", "::") == bare(body)


def test_short_repeats_and_literal_pages_are_written_out():
    assert ":" not in music(timed("G2BG dGBG|A2cA eAcA:|g8|a8|b8|g8|", key="G"))
    assert ":" not in music(timed(f"{REEL}:|", key="G"), literal=True)


def test_every_part_must_repeat():
    assert ":|" in abc(timed(f"V:1\n{OTHER}:|\nV:2\nG,8|C8|D8|G,8:|", key="G"))
    twice = f"V:1\n{OTHER}|{OTHER}|\nV:2\nG,8|C8|D8|G,8|E,8|A,8|D8|G,8|"
    assert ":|" not in abc(timed(twice, key="G"))


@pytest.mark.parametrize("sign", [Tempo(Beats(20), Beats(90)), Lyric(Beats(20), "la ")])
def test_a_second_pass_with_a_sign_of_its_own_is_written_out(sign):
    score = timed(f"{OTHER}:|", key="G")
    assert ":|" not in abc(replace(score, tracks=(*score.tracks, Track((sign,)))))


def test_a_softer_second_pass_is_written_out():
    score = timed(f"{OTHER}:|", key="G")
    assert ":|" not in abc(
        changed(score, lambda n: replace(n, velocity=45 if n.time >= 16 else 95))
    )


def test_an_exact_source_is_folded_too():
    score = nw.loads("c d e f | g a b g | a f d B | c | " * 2, "mascii")
    assert ":|" in abc(score)
    assert [(t, key) for t, _, key in replayed(score)] == [(t, key) for t, _, key in sounds(score)]


BARS = st.sampled_from(
    ["C2E2 G2E2", "D6 A2", "E6 B2", "z6 A2", "z8", "F4 c4-|c4 z4", "[Q:1/4=90]G8", "[Q:1/4=60]A8",
     "[K:A]c4 f2A2", "[K:F]B4 f2A2", "[M:3/4]d4 A2|[M:4/4]d6 A2"]
)  # fmt: skip
SECTIONS = st.tuples(st.lists(BARS, min_size=3, max_size=8), BARS, BARS)


@given(st.sampled_from(["", "z6 A2|"]), st.lists(SECTIONS, min_size=1, max_size=3))
def test_whatever_is_folded_plays_back_with_its_tempos(lead, sections):
    passes = (f"{'|'.join(bars)}|{last}|" for bars, *ends in sections for last in ends)
    score = timed(f"{lead}{''.join(passes)}c8|", key="D", says=(MeterChange, KeyChange, Tempo))
    again = nw.play(nw.loads(abc(score, pickup=0), "abc"))
    assert sounds(again) == sounds(score)
    assert tempos(again) == tempos(score)


def tempos(score):
    changes = sorted((tempo.time, tempo.bpm) for tempo in score.events(Tempo))
    times = sorted(note.time for note in score.events(Note))
    return [[bpm for start, bpm in changes if start <= time][-1] for time in times]
