"""How printed scores are played. The values follow from what the signs mean to a player."""

import pytest
from formats.musicxml.documents import backup, direction, document, notations, pitch, read, text_of

import notewright as nw
from notewright.model import Control, Note

PIANO = "<staves>2</staves>"
START, STOP = '<tie type="start"/>', '<tie type="stop"/>'
REPEAT = '<barline><repeat direction="backward"/></barline>'


def sounded(text, **options):
    """Our own MusicXML of the score must sound the same."""
    direct, again = (
        sorted(nw.play(score, **options).events(Note), key=lambda n: (n.time, n.pitch.number))
        for score in (read(text), read(text_of(read(text))))
    )
    assert again == direct
    return direct


def notes(*bars, attributes="", **options):
    found = sounded(document(*bars, attributes=attributes), **options)
    return " ".join(f"{note.pitch}@{note.time}+{note.length}" for note in found)


def velocities(*bars, attributes=""):
    return {str(n.pitch): n.velocity for n in sounded(document(*bars, attributes=attributes))}


def dynamic(name, staff=1):
    return direction(f"<dynamics><{name}/></dynamics>", f"<staff>{staff}</staff>")


def tremolo(strokes, kind="single"):
    return notations(f'<ornaments><tremolo type="{kind}">{strokes}</tremolo></ornaments>')


def left(name, duration=12, more=""):
    return pitch(name, duration, more, voice=5, staff=2)


@pytest.mark.parametrize(
    ("bar", "expected"),
    [
        (pitch("C4", 12, tremolo(1)), "C4@0+1/2 C4@1/2+1/2"),
        (pitch("C4", 18, tremolo(1)), "C4@0+1/2 C4@1/2+1/2 C4@1+1/2"),
        (pitch("C4", 6, tremolo(1)), "C4@0+1/4 C4@1/4+1/4"),  # its flag counts as a stroke
        (
            pitch("C4", 12, tremolo(1, "start")) + pitch("E4", 12, tremolo(1, "stop")),
            "C4@0+1/2 E4@1/2+1/2 C4@1+1/2 E4@3/2+1/2",
        ),
    ],
)
def test_a_tremolo_is_played(bar, expected):
    assert notes(bar) == expected


@pytest.mark.parametrize("options", [{"plain": True}, {"ornaments": False}])
def test_the_notes_on_the_page_have_no_tremolo(options):
    assert notes(pitch("C4", 12, tremolo(2)), **options) == "C4@0+1"


def test_cue_notes_and_slashes_are_silent_and_hidden_notes_sound():
    bar = pitch("C4", before="<cue/>") + pitch("B4", more="<notehead>slash</notehead>")
    assert notes(bar + pitch("E4", attributes='print-object="no"')) == "E4@2+1"


def test_a_tie_holds_from_one_hand_to_the_other_and_on():
    first = pitch("E5") + backup(12) + left("C4", 12, START)
    second = pitch("C4", 12, STOP + START) + pitch("C4", 12, STOP)
    assert notes(first, second, attributes=PIANO) == "C4@0+3 E5@0+1"


def test_a_tie_holds_past_other_notes():
    spread = pitch("C4", 6, START) + pitch("E4", 6, START)
    chord = pitch("C4", 12, STOP) + pitch("E4", 12, STOP, "<chord/>")
    assert notes(spread + chord) == "C4@0+2 E4@1/2+3/2"


def test_a_note_that_was_held_from_the_other_hand_is_struck_after_a_repeat():
    start = '<barline location="left"><repeat direction="forward"/></barline>'
    bars = left("C4", 12, START), start + pitch("C4", 12, STOP) + REPEAT
    assert notes(*bars, attributes=PIANO) == "C4@0+2 C4@2+1"


def test_a_tie_from_a_grace_and_a_tie_past_one():
    grace = pitch("C4", more=START, before="<grace/>")
    assert notes(grace + pitch("C4", 12, STOP)) == "C4@0+1"
    assert notes(grace + pitch("C4", 12, STOP), plain=True) == "C4@0+1"
    bar = pitch("C4", 12, START) + pitch("G4", before="<grace/>") + pitch("C4", 12, STOP)
    assert notes(bar) == "C4@0+2 G4@1+1/8"


def test_graces_at_the_end_of_a_bar_take_the_end_of_their_note():
    upper = pitch("C5", 24) + pitch("D5", before="<grace/>")
    bar = upper + backup(24) + pitch("C4", 24, voice=2)
    assert notes(bar, pitch("E5")) == "C4@0+2 C5@0+15/8 D5@15/8+1/8 E5@2+1"


def test_a_dynamic_reaches_both_hands_unless_each_has_its_own():
    shared = dynamic("pp") + pitch("C5") + backup(12) + left("C3")
    own = dynamic("ff") + pitch("D5") + backup(12) + dynamic("p", 2) + left("D3")
    found = velocities(shared, pitch("B4", 24), own, attributes=PIANO)
    assert found["C5"] == found["C3"] < found["D3"] < found["D5"]


def hairpin(kind, inside):
    return direction(f'<wedge type="{kind}"/>') + inside + direction('<wedge type="stop"/>')


def test_a_hairpin_reaches_both_hands():
    right = dynamic("p") + pitch("C5") + hairpin("crescendo", pitch("D5") + pitch("E5"))
    found = velocities(right + backup(36) + left("C3") + left("D3") + left("E3"), attributes=PIANO)
    assert found["D3"] == found["D5"] < found["E5"] == found["E3"]


def test_one_diminuendo_after_another_does_not_fade_to_nothing():
    bars = [hairpin("diminuendo", pitch(f"{step}4") + pitch(f"{step}5")) for step in "CDE"]
    found = velocities(dynamic("mf") + bars[0], *bars[1:])
    assert found["C4"] == found["E4"] > found["E5"] == found["C5"]


def test_a_second_voice_gets_a_dynamic_at_its_time():
    upper = dynamic("p") + pitch("C5") + pitch("D5") + dynamic("f") + pitch("E5")
    found = velocities(upper + backup(36) + "".join(pitch(f"{s}4", voice=2) for s in "CDE"))
    assert found["D4"] == found["D5"] < found["E5"] == found["E4"]


def test_a_note_s_own_velocity_counts_from_forte_at_ninety():
    assert velocities(dynamic("ff") + pitch("C4", attributes='dynamics="50"')) == {"C4": 45}


def test_the_pedal_holds_both_hands_on_their_channels():
    down, up = (direction(f'<pedal type="{t}"/>', "<staff>2</staff>") for t in ("start", "stop"))
    score = read(document(pitch("C5") + backup(12) + down + left("C3") + up, attributes=PIANO))
    found = {(c.channel, c.time, c.value) for c in nw.play(score).events(Control)}
    assert found == {(0, 0, 127), (0, 1, 0), (1, 0, 127), (1, 1, 0)}


@pytest.mark.parametrize(("below", "expected"), [("E3", "E3@0+1"), ("A2", "A2@0+1 E3@0+1")])
def test_tablature_sounds_unless_it_doubles_a_staff(below, expected):
    attributes = PIANO + '<clef number="2"><sign>TAB</sign></clef>'
    assert notes(pitch("E3") + backup(12) + left(below), attributes=attributes) == expected


@pytest.mark.parametrize(
    ("words", "steps"),
    [("Scherzo D.C. al Fine", "CDC"), ("Minuet da capo", "CDC"), ("senza da capo", "CD")],
)
def test_a_jump_within_longer_words(words, steps):
    fine, jump = (direction(f"<words>{text}</words>") for text in ("Fine", words))
    found = sounded(document(pitch("C4") + fine, pitch("D4") + jump))
    assert "".join(note.pitch.letter for note in found) == steps


def test_a_repeat_sign_within_a_bar():
    sign = '<barline location="middle"><repeat direction="backward"/></barline>'
    assert notes(pitch("C4") + sign + pitch("D4")) == "C4@0+1 C4@1+1 D4@2+1"


def test_a_chord_may_be_spread_from_the_top():
    arrow = notations('<arpeggiate direction="down"/>')
    assert notes(pitch("C4", 12, arrow) + pitch("G4", 12, arrow, "<chord/>")).startswith("G4@0+")
