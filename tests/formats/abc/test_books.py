import pytest

import notewright as nw
from notewright.model.events import MeterChange
from notewright.model.notation import Chord


def book(tmp_path, text):
    path = tmp_path / "book.abc"
    path.write_text(text)
    return list(nw.read_all(path))


def test_fields_between_tunes_are_defaults_for_those_after(tmp_path):
    scores = book(
        tmp_path,
        "M:6/8\nR:jig\n\nX:1\nK:C\nC\n\nAnd now a bag of reels.\n\nM:4/4\nR:reel\n\n"
        "X:02\nK:C\nC\nX:7\nR:march\nM:2/4\nK:C\nC",
    )
    found = [(s.number, s.texts("rhythm"), str(next(s.events(MeterChange)).meter)) for s in scores]
    assert found == [(1, ["jig"], "6/8"), (2, ["reel"], "4/4"), (7, ["march"], "2/4")]
    assert [len(list(score.events(Chord))) for score in scores] == [1, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "CDE",
        "K:C\nCDE",
        "T:Scale\nL:1/4\nCDE|",
        "\n\nX:1\n\nT:Scale\nK:C\n\nCDE|",
        "Dear all, here is a tune.\n\nT:Scale\nK:C\nCDE|\n\nBe glad,\nA friend",
        "X:1\nK:C\n%%begintext\nfaded cabbage\n%%endtext\nCDE",
    ],
)
def test_a_lone_tune_may_lack_its_fields(text):
    assert [c.heads[0].pitch.letter for c in nw.loads(text, "abc").events(Chord)] == list("CDE")


@pytest.mark.parametrize(
    ("rest", "line"),
    [
        ("G|A|", 5),
        ("% second half\nG|A|", 6),
        ("% second half\n\n%%newpage\n\nG|A|", 9),
        ("P:B\nK:G\nG|A|", 7),
        ("T:Trio\n[K:G]G|A|", 6),
    ],
)
def test_music_that_goes_on_after_a_blank_line_is_read_with_a_warning(tmp_path, rest, line):
    first, _ = book(tmp_path, f"X:1\nK:C\nC|\n\n{rest}\n\nX:2\nK:C\nD|")
    assert [chord.heads[0].pitch.letter for chord in first.events(Chord)] == list("CGA")
    assert [(d.code, d.line) for d in first.diagnostics] == [("abc-outside-tune", line)]


def test_music_after_other_text_is_reported_and_not_played():
    score = nw.loads("X:1\nK:C\nC|\n\nSome play the turn like this:\nGABc|cBAG|", "abc")
    assert len(list(score.events(Chord))) == 1
    assert [(d.code, d.line) for d in score.diagnostics] == [("abc-outside-tune", 6)]


@pytest.mark.parametrize("text", ["", "This is nothing like a tune."])
def test_a_file_with_no_tune_is_an_error(text):
    with pytest.raises(nw.ReadError):
        nw.loads(text, "abc")


def test_a_tune_past_a_limit_does_not_stop_the_book(tmp_path):
    path = tmp_path / "book.abc"
    path.write_text("X:1\nP:((A999)999)999\nK:C\nP:A\nC|\n\nX:2\nK:C\nD|")
    first, second = nw.convert(path, f"{tmp_path}/")
    assert (first.path, first.diagnostics[0].code) == (None, "limit-parts")
    assert second.path == tmp_path / "book-2.mid"


@pytest.mark.parametrize("stray", ["defg|", "d8|]", "w:la", "W:A verse"])
def test_what_a_blank_line_cuts_off_is_reported(tmp_path, stray):
    [score] = book(tmp_path, f"X:1\nK:C\nC8|\n\n{stray}\n")
    assert [(said.code, said.line) for said in score.diagnostics] == [("abc-outside-tune", 5)]


def test_a_tune_with_no_number_is_reported_and_takes_no_other_tunes(tmp_path):
    scores = book(tmp_path, "X:1\nK:C\nC8|\n\nK:G\nG8|\n\nX:2\nK:C\nD8|\n")
    assert [score.number for score in scores] == [1, 3, 2]
    assert [said.code for score in scores for said in score.diagnostics] == ["abc-no-number"]


def test_headings_and_comments_between_tunes_go_with_the_next_tune_alone(tmp_path):
    scores = book(tmp_path, "X:1\nK:C\nC\n\n%%text Reels\n% fast\n\nX:2\nK:C\nC\n\nX:3\nK:C\nC")
    texts = [nw.dumps(score, "abc") for score in scores]
    assert ["%%text Reels\n% fast\n" in text for text in texts] == [False, True, False]


@pytest.mark.parametrize("text", ["CDEF GABc|cBAG FEDC|", "|:C2D EFG|AB2 c3:|"])
def test_a_tune_with_no_header_is_known_as_abc(text):
    assert str(next(nw.loads(text).events(Chord)).heads[0].pitch) == "C4"
    assert "abc-outside-tune" not in [said.code for said in nw.loads(text).diagnostics]
