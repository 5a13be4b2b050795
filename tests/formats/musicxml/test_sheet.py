import sys
from xml.etree.ElementTree import fromstring

import pytest
from formats.musicxml.documents import abc

import notewright as nw
from notewright.formats.svg import writer as sheet
from notewright.model.diagnostics import Report, WriteError
from notewright.options import Options

SVG = "{http://www.w3.org/2000/svg}"


def drawn(score):
    pytest.importorskip("verovio")
    return sheet.write(score, Options(), Report())


def words(svg):
    return [
        "".join(text.itertext()).strip().replace("\xa0", " ")
        for text in fromstring(svg).iter(f"{SVG}text")
    ]


def test_the_sheet_is_the_same_every_time():
    svg = drawn(abc("CDEF|"))
    assert svg == drawn(abc("CDEF|"))
    assert svg.count('class="note"') == 4


def test_text_stays_text():
    odd = "<script>&x;"
    score = abc(f'"^{odd}"C4|\nw:{odd}\nW:{odd}', f"T:{odd}\nM:4/4\nL:1/4\nV:1 name={odd}\nK:C")
    svg = drawn(score)
    assert words(svg).count(odd) >= 4
    assert "<script" not in svg


def test_signs_in_text_need_no_music_font():
    svg = drawn(abc('"Bb7b9"C4|', "Q:3/8=60\nM:4/4\nL:1/4\nK:C"))
    assert {"B♭7b9", "♩. = 60"} <= set(words(svg))


def test_a_key_of_one_staff_alone_is_not_lost():
    svg = drawn(abc("V:1\nC4|F4|\nV:2\nC4|[K:G]F4|"))
    assert svg.count('class="keyAccid"') == 2
    assert "#E261" in svg  # the upper staff's F natural


def test_without_verovio_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    with pytest.raises(WriteError, match=r'pip install "\.\[sheet\]"'):
        sheet.write(abc("C|"), Options(), Report())


def test_the_drum_staff_has_no_key_signature():
    voice = "V:1\nC4|[K:E]E4|\n"
    drums = "V:2 clef=perc\nD,,4|D,,4|\n"
    svg = nw.dumps(nw.loads(f"X:1\nM:4/4\nL:1/4\nK:C\n{voice}{drums}"), "svg")
    assert svg.count('class="keyAccid"') == 4
