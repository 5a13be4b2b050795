"""What a score tells, and how a script builds or changes one."""

import warnings

import pytest
from commands import ROOT, TUNE

import notewright as nw
from notewright.model import Chord, Info, Meter, Note, Rest, Track

JIG = "X:1\nT:Jig\nT:Subtitle\nM:6/8\nL:1/8\nQ:3/8=60\nK:Edor\n|:EFG ABc:|[K:D][M:3/4]d6|\n"


@pytest.mark.parametrize("format", ["abc", "musicxml", "midi", "mtxt"])
def test_a_score_tells_its_first_meter_and_tempo_and_its_length(format):
    score = nw.loads(nw.dumps(nw.loads(JIG), format), format)
    assert (score.meter, score.tempo, score.key.fifths) == (Meter(6, 8), 90, 2)
    assert score.seconds == pytest.approx(6, abs=0.01)  # three bars of two slow beats


def test_what_is_not_stated_is_none():
    score = nw.Score([Track([Note(0, 4, 60)])])
    assert (score.key, score.meter, score.tempo, score.seconds) == (None, None, None, 2)
    assert nw.Score([]).seconds == 0


def test_a_tempo_in_words_is_the_one_that_is_played():
    score = nw.loads('X:1\nL:1/4\nQ:"Grave"\nK:C\nCD|')
    assert (score.tempo, score.seconds) == (40, 3)


def test_of_two_tempos_at_the_start_the_second_holds():
    score = nw.loads("mtxt 1.0\n0 tempo 120\n0 tempo 60\n0 note C4 ch=0 dur=1\n")
    assert (score.tempo, score.seconds) == (60, 1)


def test_repr_is_one_short_line():
    score = nw.loads(JIG)
    assert repr(score) == "<Score 'Jig': written, 1 track, E dorian, 6/8>"
    assert repr(Track([Note(0, 1, 60)], "Bass")) == "<Track 'Bass': 1 event>"
    long = repr(score.with_title("line\n" * 1000))
    assert "\n" not in long
    assert len(long) < 140
    assert repr(nw.Score(None)) == "<Score with wrong values>"


@pytest.mark.parametrize(
    "ask", [lambda score: list(score.events(Note)), lambda score: score.with_changed(Note, print)]
)
def test_asking_a_written_score_for_notes_is_warned_of(ask):
    with pytest.warns(UserWarning, match=r"play\(score\)") as heard:
        ask(nw.loads(TUNE))
    assert [warning.filename for warning in heard] == [__file__]


def test_a_program_that_makes_losses_errors_can_still_look_for_notes():
    with warnings.catch_warnings(record=True):
        warnings.simplefilter("error", nw.NotewrightWarning)
        assert list(nw.loads(TUNE).events(Note)) == []


def test_a_new_title_reaches_the_file_and_keeps_the_subtitle():
    score = nw.loads(JIG)
    assert "T:Reel\nT:Subtitle\n" in nw.dumps(score.with_title("Reel"), "abc")
    song = nw.loads(nw.dumps(score, "midi")).with_title("Song")
    assert nw.to_mido(song).tracks[0].name == "Song"
    assert score.with_title("").info == (Info("title", "Subtitle"),)


def test_notes_are_changed_added_and_removed():
    score = nw.loads("| c d e f |", "mascii")

    def change(note):
        if note.time == 0:
            return nw.replace(note, time=3.5, pitch="Bb4")
        return None if note.time == 1 else [note, nw.replace(note, pitch=note.pitch.number + 12)]

    changed = score.with_changed(Note, change)
    assert [str(note.pitch) for note in changed.events(Note)] == ["E4", "E5", "F4", "F5", "Bb4"]
    assert len(list(score.events(Note))) == 4


def test_a_written_score_stays_written_when_its_chords_change():
    changed = nw.loads(TUNE).with_changed(Chord, lambda c: Rest(1, 1) if c.time == 1 else c)
    assert "CzEF" in nw.dumps(changed, "abc").replace(" ", "")


def test_a_change_that_gives_no_event_is_refused():
    with pytest.raises(nw.UsageError, match="must be an Event"):
        nw.read(ROOT / "fixtures/round.mish").with_changed(Note, lambda note: note.pitch)
