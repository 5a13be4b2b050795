"""What is remembered of one piece changes nothing in the next."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from formats.musicxml.documents import abc, codes, texts, values, written

from notewright.formats.musicxml.writer import fragments
from notewright.model.diagnostics import Report


def test_one_note_has_the_duration_and_voice_of_each_place():
    assert texts(written("C4|"), "note/duration") == ["4"]
    assert texts(written("C4|(3DDD D2|"), "note/duration")[0] == "12"
    assert texts(written("C4 & C4|C4 & C4|"), "voice") == ["1", "2", "1", "2"]


def test_one_note_has_the_words_and_slurs_of_each_place():
    root = written("(CC)CC|\nw: la-di da")
    notes = list(root.iter("note"))
    assert [texts(note, "text") for note in notes] == [["la"], ["di"], ["da"], []]
    assert [values(note, "slur", "type") for note in notes] == [["start"], ["stop"], [], []]


def test_a_loss_is_told_for_every_piece():
    for _ in range(2):
        written(abc("C,,,,,4|"), report := Report())
        assert codes(report) == ["musicxml-range"]


def test_only_so_much_text_is_remembered(monkeypatch):
    monkeypatch.setattr(fragments, "_MOST_CHARACTERS", 2_000)
    words = [f"{letter * 900}" for letter in "uvwxyz"]
    root = written("".join(f'"^{word}"C' for word in words))
    assert texts(root, "words") == words
    assert sum(len(each.text) for each in fragments._fragments.values()) <= 2_000


def test_fragments_are_spelled_as_element_tree_spells_them():
    root = Element("a")
    SubElement(SubElement(root, "b", c="<\"&'>\t\r\n\u00e9", d=""), "e").text = "<\"&'>\t\r\n"
    SubElement(root, "f").text = ""
    text = fragments.text_of([root], level=0)
    indent(root)
    assert text == "\n" + tostring(root, "unicode")
