"""No text of a user's can close a string, open a comment or run Scheme."""

import re
from fractions import Fraction

import pytest
from formats.musicxml.documents import document, pitch, read
from heard import abc
from pypdf import PdfReader

import notewright as nw
from notewright.model import (
    Annotation,
    Chord,
    ChordSymbol,
    Ending,
    Info,
    InfoKind,
    NoteName,
    OtherMark,
    PartLabel,
    Remark,
    Syllable,
    Tempo,
    TextRun,
)

pytestmark = pytest.mark.filterwarnings("ignore::notewright.NotewrightWarning")

SCHEME = '#(ly:warning "intruder")'
TEXTS = [
    f'" {SCHEME} "',
    f'\\" {SCHEME} \\',
    f"}} {SCHEME} $intruder \\intruder {{",
    f"%{{ intruder\n{SCHEME}\r#}} %}}",
    f"intruder\n}}\n\n  \\layout {{\n  copyright = {SCHEME}",
    f'intruder\u2028\x85\0\udca2\udcdc" {SCHEME}',
    "intruder\\",
    "intruder#",
]
STRING = re.compile(r'"(?:[^"\\\n]|\\["\\])*"')


def everywhere(text):
    """A score with this text in each place that holds one."""
    score, zero = abc("|: C4 |1 D4 :|2 E4 |]"), Fraction(0)
    runs = (TextRun(text, italic=True),)

    def changed(event):
        if isinstance(event, Chord):
            marks = (OtherMark("fingering", text), OtherMark(text))
            return nw.replace(event, lyrics=(Syllable(text),), marks=marks)
        return nw.replace(event, text=text) if isinstance(event, Ending) else event

    signs = [
        Annotation(zero, text),
        Annotation(zero, text, runs=runs),
        Remark(zero, InfoKind.NOTES, text),
        PartLabel(zero, text),
        Tempo(zero, 100, beat=Fraction(1), words=text, figure=text),
        ChordSymbol(zero, NoteName("C"), text),
    ]
    [track] = score.tracks
    events = (*signs, *map(changed, track.events))
    track = nw.replace(track, events=events, name=text, short_name=text)
    info = tuple(Info(kind, text) for kind in (*InfoKind, InfoKind.TITLE, text))
    return nw.replace(score, tracks=(track,), info=info)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("texts") / "book.ly"
    nw.write([everywhere(text) for text in TEXTS], path)
    return path.read_text("utf-8")


def outside_strings(text):
    """A variable is named after its part, by a word of plain letters and an ending of ours."""
    return re.sub("intruder(Music|Words)", "", STRING.sub("", text))


@pytest.mark.parametrize("text", TEXTS)
def test_a_text_stays_inside_strings(text):
    written = nw.dumps(everywhere(text), "lilypond")
    assert written.count("intruder") >= 30
    assert not re.search('intruder|ly:warning|["%$]', outside_strings(written))


def test_a_text_stays_inside_strings_in_a_book(book):
    assert not re.search('intruder|ly:warning|["%$]', outside_strings(book))
    assert outside_strings(book).count(r"\header") == len(TEXTS)


def test_lilypond_prints_the_texts_and_runs_none(book, compiled):
    folder, warnings = compiled({"book": book})
    assert "intruder" not in warnings
    printed = "".join(page.extract_text() for page in PdfReader(folder / "book.pdf").pages)
    assert "ly:warning" in printed


def test_a_tilde_in_a_syllable_is_no_tie():
    score = read(document(pitch("C4", more="<lyric><text>a~b</text></lyric>")))
    assert r'\markup \line { "a~b" }' in nw.dumps(score, "lilypond")
