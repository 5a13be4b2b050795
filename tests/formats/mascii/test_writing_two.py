"""Writing Mascii 2. The expected text follows the rules of the language and its author's habits."""

import pytest
from formats.languages import tune, written

import notewright as nw
from notewright.model import Lyric


def paragraphs(source):
    return written(source, "mascii2")[0].rstrip("\n").split("\n\n")


@pytest.mark.parametrize(
    "typed",
    [
        "c e g E",
        "c__ d e",
        "c. d e f",
        ".c d e.. f",
        "c [d e f] % g",
        "[c d e]__ f g a b c d",
        "c c C c",
        "!c !!E 7c %",
        "c c# c= c@",
        "ceg Dfa",
        "c f#_ | _f# g",
        "c_e_ | % | _* f",
    ],
)
def test_what_is_typed_simply_comes_back_as_it_was(typed):
    assert paragraphs("{key: c}\n" + typed)[1:] == [typed]


def test_the_header_has_the_credits_and_the_parts():
    fields = 'T:The "Best"; {ever}\nC:Anon\nO:Wales\nQ:1/4=90\n'
    music = 'V:1 name="Tune"\n%%MIDI program 73\nB6|\nV:2 clef=bass\n%%MIDI channel 5\nB,,6|'
    header, remarks, block = paragraphs(tune(music, "3/4", "Bb", fields))
    assert header.split("\n")[1:-1] == [
        '    title: "The \u201cBest\u201d; {ever}"',
        '    composer: "Anon"',
        "    key: b@",
        "    time: 3/4",
        "    tempo: 90",
        '    parts: "Tune", "Part 2"',
        "    patch: 74, 1",
        "    channel: 1, 5",
        "    clef: treble, bass",
    ]
    assert (remarks, block) == ("-- Origin: Wales", "b\n!B")


@pytest.mark.parametrize(
    ("music", "meter", "time", "remark", "row"),
    [
        ("C2D EFG|", "6/8", "3/4", "-- In 6/8", "c__ d e f g"),
        ("C4 D4|", "2/2", "4/4", "-- In 2/2", "c d"),
        ("C3 D3 E3|F9|", "9/8", "9/4", "-- In 9/8, 2 bars to one", "[c d e] f"),
    ],
)
def test_a_bar_is_counted_in_quarters_as_the_authors_program_does(music, meter, time, remark, row):
    header, *rest = paragraphs(tune(music, meter))
    assert f"time: {time}" in header
    assert rest == [remark, row]


def test_only_the_key_changes_in_a_later_header():
    source = tune("F8|[K:Cb][Q:1/4=60][M:2/4] F4|")
    assert paragraphs(source)[1:] == ["f", "{key: -7}", "F %"]
    assert written(source, "mascii2")[1] == ["mascii2-meter", "mascii2-tempo"]


def test_verses_stand_under_their_notes():
    source = tune("C2 D2 [EG]2 F2|G8|\nw: Morn-ing has * come\nw: * Eve-ning")
    assert paragraphs(source)[1].split("\n") == [
        " c     d    eg     F | g",
        '"Morn- ing  has %  % | come"',
        '"%     Eve- ning"',
    ]


def test_a_syllable_stays_one_word():
    text, codes = written(tune("C2 D2 E2 F2|\nw: 1.~O \\% a b"), "mascii2")
    sung = [lyric.text.strip() for lyric in nw.loads(text).events(Lyric)]
    assert (sung, codes) == (["1._O", "\uff05", "a", "b"], ["mascii2-text"])


@pytest.mark.parametrize(
    ("music", "code"),
    [
        ('"C"C8|', "mascii2-chords"),
        (".C8|", "mascii2-articulation"),
        ("!p!C8|!f!D8|", "mascii2-dynamics"),
        ("C8|[I:MIDI program 9] D8|", "mascii2-instruments"),
        ("%%MIDI control 7 50\nC8|", "mascii2-controls"),
    ],
)
def test_each_loss_has_one_warning(music, code):
    assert written(tune(music), "mascii2")[1] == [code]


def test_each_version_has_its_own_extension_and_reads_back_under_either(tmp_path):
    source = tmp_path / "air.abc"
    source.write_text(tune("C2 c2 C4|", fields='T:# c d "e\n'))
    [result] = nw.convert(source, f"{tmp_path}/out/", to="mascii2")
    assert result.path.name == "air.mascii2"
    score = nw.read(source)
    for name, format, meant in [
        ("a.mascii", None, "mascii"),
        ("b.mascii2", None, "mascii2"),
        ("c.mascii", "mascii2", "mascii2"),
    ]:
        nw.write(score, tmp_path / name, format)
        assert (tmp_path / name).read_text("utf-8") == nw.dumps(score, meant)
        assert nw.read(tmp_path / name) == nw.read(tmp_path / name, meant)
