from formats.musicxml.documents import document, note, played, read

import notewright as nw
from notewright.model import ChordSymbol


def test_a_dynamic_within_a_long_note_does_not_move_the_voice_below():
    soft = "<direction><direction-type><dynamics><p/></dynamics></direction-type></direction>"
    upper = note("G", 48, "<voice>1</voice>") + "<backup><duration>48</duration></backup>"
    lower = note("C", 24, "<voice>2</voice>") + soft + note("D", 24, "<voice>2</voice>")
    text = nw.dumps(read(document(upper + lower)), "abc")
    assert played(nw.loads(text, "abc")) == [(0, 60, 2), (0, 67, 4), (2, 62, 2)]


def test_a_chord_symbol_within_a_note_keeps_its_beat():
    later = "<harmony><root><root-step>G</root-step></root><kind>major</kind><offset>24</offset>"
    text = nw.dumps(read(document(later + "</harmony>" + note("E", 48))), "abc")
    again = nw.loads(text, "abc")
    assert [symbol.time for symbol in again.events(ChordSymbol)] == [2]
    assert played(again) == [(0, 64, 4)]


def test_a_staccato_dot_touches_its_note():
    dot = "<notations><articulations><staccato/></articulations></notations>"
    loud = "<direction><direction-type><dynamics><f/></dynamics></direction-type></direction>"
    assert "!f!.C" in nw.dumps(read(document(loud + note("C", more=dot))), "abc")


def test_a_dynamic_in_words_stays_words():
    words = "<dynamics><other-dynamics>sub. p</other-dynamics></dynamics>"
    bar = f"<direction><direction-type>{words}</direction-type></direction>" + note("C")
    assert '"_sub. p"C' in nw.dumps(read(document(bar)), "abc")
