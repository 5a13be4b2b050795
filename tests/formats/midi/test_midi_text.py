"""Code pages, karaoke and RIFF."""

import subprocess
import sys

import pytest
from formats.sequences import END, by_track, load, read, smf, text_event, to_midi, to_mtxt
from msgspec.structs import replace

import notewright as nw
from notewright.model import Info, Lyric

NOTE = "00 903C40 8360 803C00 "

TITLES = {
    "cp1251": ["Катюша", "Мороз и солнце, день чудесный", "Щедрик"],
    "koi8-r": ["Подмосковные вечера"],
    "cp1253": ["Μισιρλού"],
    "cp1255": ["הבה נגילה"],
    "cp1250": ["Szła dzieweczka do laseczka", "Ach synku, tatíček se ptá, kolečko se mi zlámalo"],
    "cp932": ["さくら", "荒城の月"],
    "gbk": ["茉莉花"],
    "cp949": ["고향의 봄"],
    "cp1252": ["© 1998", "Sí Beag, Sí Mór", "Så är det på ön", "Caffè è così", "Bjørn", "“Hi”"],
}


def titled(data):
    return smf(text_event(3, data) + NOTE + END)


@pytest.mark.parametrize(("encoding", "title"), [(e, t) for e in TITLES for t in TITLES[e]])
def test_a_code_page_is_detected_and_its_bytes_come_back(encoding, title):
    data = titled(title.encode(encoding))
    assert read(data).title == title
    assert to_midi(data) == to_midi(to_mtxt(data)) == data
    tune = nw.loads(f"X:1\nT:{title}\nK:C\nCDEF|".encode(encoding), "abc")
    said = [] if encoding == "cp1252" else ["encoding-guessed"]
    assert (tune.title, [warning.code for warning in tune.diagnostics]) == (title, said)


def test_a_doubtful_guess_is_warned_of_and_encoding_settles_it():
    data = titled("Dvořák".encode("cp1250"))
    assert [said.code for said in nw.loads(data).diagnostics] == ["encoding-guessed"]
    score = nw.loads(data, encoding="cp1250")
    assert (score.title, score.diagnostics, nw.dumps(score, "midi")) == ("Dvořák", (), data)


@pytest.mark.parametrize("encoding", ["cp932", "ascii", "utf-8", "utf-16", "iso2022_jp", "big5"])
def test_a_wrong_encoding_gives_the_same_bytes_back(encoding):
    data = titled(b"\x87\x90 \xff\x81")
    assert to_midi(to_mtxt(nw.loads(data, encoding=encoding))) == data


def test_western_text_is_read_with_no_detector_and_no_warning():
    data = titled("Gånglåt från Äppelbo ©".encode("cp1252"))
    check = "import sys, notewright as nw\n"
    check += f"print(nw.loads({data}).diagnostics, 'chardet' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "() False\n"


def texts(*words, wait=0):
    return "".join(text_event(1, word, wait) for word in words)


KARAOKE = smf(
    text_event(3, b"Soft Karaoke") + texts(b"@KMIDI KARAOKE FILE", b"@V0100") + END,
    texts(b"@LENGL", b"@TSkye", b"@TA Rower", b"@ISlowly", b"\\Speed") + END,
    NOTE + END,
)


def test_tags_give_the_title_and_credits_and_never_reach_the_page():
    for score in (read(KARAOKE), read(to_mtxt(KARAOKE))):
        facts = [(fact.kind, fact.text) for fact in nw.engrave(score).info]
        assert facts == [("title", "Skye"), ("composer", "A Rower"), ("notes", "Slowly")]
        assert nw.dumps(score, "midi") == nw.dumps(score, "kar") == KARAOKE


def test_a_new_title_goes_into_its_tag():
    score = replace(read(KARAOKE), info=(Info("title", "Mull"),))
    assert to_midi(score) == KARAOKE.replace(b"Skye", b"Mull")


def test_what_is_written_as_kar_has_tags_and_words(tmp_path):
    tune = "X:1\nT:Row\nC:Trad.\nL:1/4\nK:C\nCDEF|GABc|\nw:Mer-ri-ly, mer-ri-ly, down stream"
    nw.write(nw.loads(tune), path := tmp_path / "row.kar")
    mark, words, melody = by_track(path.read_bytes())
    assert "@KMIDI KARAOKE FILE" in [m.text for m in mark if m.type == "text"]
    assert [m.text for m in words if m.type == "text"] == [
        *("@TRow", "@TTrad.", "\\Mer", "ri", "ly,", " mer", "ri", "ly,", "/down", " stream")
    ]
    assert [m.time for m in words if m.type == "text"][2:] == list(range(0, 3840, 480))
    assert "lyrics" not in [m.type for m in melody]
    again = nw.read(path)
    assert again.info == (Info("title", "Row"), Info("composer", "Trad."))
    assert "".join(each.text for each in again.events(Lyric)) == "Merrily, merrily, down stream "


def test_a_kar_made_of_a_type_0_file_has_its_line_breaks():
    words = (b"one\r", b"two-", b"fold", b"\n", b"three")
    data = smf("".join(text_event(5, word, 10) for word in words) + END, file_type=0)
    made = load(nw.dumps(read(data), "kar"))
    assert made.type == 1
    assert [m.text for m in made.tracks[1] if m.type == "text"] == [
        "\\one",
        "/two",
        "fold",
        "/three",
    ]


def test_what_is_written_as_rmi_is_riff(tmp_path):
    data = titled(b"ab")
    nw.write(read(data), path := tmp_path / "song.rmi")
    riff, size = path.read_bytes(), len(data).to_bytes(4, "little")
    assert len(data) % 2
    assert (
        riff == b"RIFF" + (len(riff) - 8).to_bytes(4, "little") + b"RMIDdata" + size + data + b"\0"
    )
    assert nw.read(path).diagnostics == ()


def test_type_0_with_several_tracks_becomes_type_1():
    score = nw.loads(smf(NOTE + END, NOTE + END, file_type=0))
    assert [said.code for said in score.diagnostics] == ["midi-header"]
    assert to_midi(score) == smf(NOTE + END, NOTE + END)
