from formats.musicxml.documents import document, note, played, read

import notewright as nw


def test_a_dynamic_within_a_long_note_does_not_move_the_voice_below():
    soft = "<direction><direction-type><dynamics><p/></dynamics></direction-type></direction>"
    upper = note("G", 48, "<voice>1</voice>") + "<backup><duration>48</duration></backup>"
    lower = note("C", 24, "<voice>2</voice>") + soft + note("D", 24, "<voice>2</voice>")
    text = nw.dumps(read(document(upper + lower)), "abc")
    assert played(nw.loads(text, "abc")) == [(0, 60, 2), (0, 67, 4), (2, 62, 2)]
