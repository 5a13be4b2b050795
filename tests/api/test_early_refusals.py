"""What multiplies a small input past the limit on events is counted before it is built."""

import pytest

import notewright as nw
from notewright.formats.abc.reader.macros import Macros
from notewright.formats.mascii.reader.one.voice import VoiceInterpreter
from notewright.formats.mascii.reader.two.part import PartInterpreter
from notewright.formats.mish.reader.interpreter import Interpreter
from notewright.formats.mtxt.reader.interpreter import LineInterpreter
from notewright.formats.musicxml import document
from notewright.model import Note, limits
from notewright.playback.performer import Performer

MOST = 4000
CHORDS = "X:1\nL:1/4\nP:A{}\nK:C\nP:A\n[CEGceg]40|\n"


@pytest.fixture(autouse=True)
def _low_limit(monkeypatch):
    monkeypatch.setattr(limits, "EVENTS", limits.Limit("events", MOST, "events"))


@pytest.mark.parametrize(
    ("format", "text", "builder"),
    [
        ("abc", CHORDS.format(700), (Performer, "perform")),
        ("abc", "X:1\nL:1/4\nK:C\nTC4000|\n", (Performer, "perform")),
        ("abc", "X:1\nL:1/4\nK:C\n!//!C4000|\n", (Performer, "perform")),
        ("abc", f"X:1\nm:~C={'C' * 50}\nK:C\n" + "~C\n" * 90, (Macros, "expand")),
        ("mascii", "| (cdefgab cdefgab)" * 300, (VoiceInterpreter, "play_bar")),
        ("mascii", "| c13 c13" * 300, (VoiceInterpreter, "play_bar")),
        ("mascii2", "4cdefgab | " * 600, (PartInterpreter, "play_row")),
        ("mish", "1234567 " * 600, (Interpreter, "run")),
        ("mtxt", "mtxt 1.0\n" + "0 note C4\n" * (MOST + 1), (LineInterpreter, "take")),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_it_is_refused_before_any_note_is_built(format, text, builder, monkeypatch):
    monkeypatch.delattr(*builder)
    with pytest.raises(nw.LimitError, match="limit on events"):
        nw.play(nw.loads(text, format))


@pytest.mark.parametrize(
    ("format", "text", "options", "notes"),
    [
        ("abc", CHORDS.format(600), {}, 3600),
        ("abc", "X:1\nL:1/4\nK:C\n" + "[CEGceg]9-" * 3 + "[CEGceg]|\n", {"times": 300}, 1800),
        ("abc", "X:1\nL:1/4\nK:C\nTC4000|\n", {"ornaments": False}, 1),
        ("mascii", "| c!e!g! c*e*g*" * 900, {}, 2700),
        ("mish", "1234567 " * 550, {}, 3850),
    ],
    ids=["chords", "ties", "no ornaments", "releases", "mish"],
)
def test_what_is_within_the_limit_is_played(format, text, options, notes):
    assert len(list(nw.play(nw.loads(text, format), **options).events(Note))) == notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_only_elements_count_as_elements(encoding, monkeypatch):
    monkeypatch.setattr(document, "_ELEMENTS", limits.Limit("elements", 3, "XML elements"))
    text = "<?x <y>?><!DOCTYPE a><a><!-- <b/><b/> --><b><![CDATA[<b/>]]></b><b/>{}</a>"
    assert len(document.parse(text.format("").encode(encoding), nw.Report()).root) == 2
    with pytest.raises(nw.LimitError, match="limit on elements"):
        document.parse(text.format("<b/>").encode(encoding), nw.Report())
