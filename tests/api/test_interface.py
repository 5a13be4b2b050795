import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from commands import BOOK, ENDLESS, FAULTY, TUNE, book_of, files_in, keys_in, save

import notewright as nw
from notewright.model import Note, Program

LOSSY = "mtxt 1.0\nch=0\n0 note C4\n0 cc my_own_knob 0.5\n"


def test_convert_gives_each_pieces_path_and_diagnostics():
    results = nw.convert(save("book.abc", f"{FAULTY}\n{ENDLESS}\n{BOOK[len(TUNE) :]}"), "midi/")
    assert [(r.number, r.path, len(r.diagnostics)) for r in results] == [
        (1, Path("midi/book-1.mid"), 1),
        (9, None, 1),
        (7, Path("midi/book-7.mid"), 0),
    ]
    assert keys_in("midi/book-7.mid") == [69, 67, 66]


def test_read_takes_exactly_one_piece():
    book = save("book.abc", BOOK)
    assert nw.read(book, tune=7).title == "Down"
    with pytest.raises(nw.ReadError, match="tune="):
        nw.read(book)
    with pytest.raises(nw.ReadError, match="no tune 3"):
        nw.read(book, tune=3)


def test_read_all_is_lazy_and_goes_past_a_bad_tune():
    scores = nw.read_all(save("book.abc", f"{TUNE}\n{ENDLESS}\n{TUNE}"))
    with warnings.catch_warnings(action="error"):
        assert next(scores).title == "Up"
    with pytest.warns(nw.NotewrightWarning, match="limit"):
        assert [score.title for score in scores] == ["Up"]


@pytest.mark.parametrize("read", [nw.read, nw.convert, lambda path: list(nw.read_all(path))])
def test_a_missing_file_raises(read):
    with pytest.raises(nw.ReadError, match=r"missing\.abc"):
        read("missing.abc")


def test_a_score_carries_what_was_said_in_reading_it():
    [warning] = nw.read(save("slip.abc", FAULTY)).diagnostics
    assert (warning.file, warning.line, warning.column) == ("slip.abc", 6, 3)


def test_dumps_gives_text_or_bytes_and_loads_knows_both():
    score = nw.loads("| c e g >c |", "mascii")
    text, data = nw.dumps(score, "mtxt"), nw.dumps(score, "midi")
    assert (type(text), type(data)) == (str, bytes)
    for content in (text, data):
        assert [note.pitch.number for note in nw.loads(content).events(Note)] == [60, 64, 67, 72]


def test_a_loss_reaches_the_caller():
    with pytest.warns(nw.NotewrightWarning, match="my_own_knob") as heard:
        losses = nw.write(nw.loads(LOSSY), "a.mid")
    assert heard[0].filename == __file__
    assert heard[0].message.diagnostics == losses


def test_a_loss_that_is_made_an_error_writes_nothing():
    with warnings.catch_warnings(action="error"), pytest.raises(nw.NotewrightWarning):
        nw.write(nw.loads(LOSSY), "a.mid")
    assert files_in(".") == []


def test_the_playback_switches_reach_the_player():
    tune = nw.loads('X:1\nM:2/4\nL:1/4\nK:C\n|:"C"{e}c d:|\n')

    def count(**choices):
        return len(list(nw.play(tune, **choices).events(Note)))

    assert count(plain=True) == 4
    assert count(plain=True, times=3) == 12
    assert count(accompaniment=False) == 6
    assert count(accompaniment=False, ornaments=False, repeats=False) == 2
    for instrument in ("Flute", 73, "73"):
        played = nw.play(tune, instrument=instrument, accompaniment=False)
        assert [program.program for program in played.events(Program)] == [73]


@pytest.mark.parametrize(
    "choices",
    [
        {"swing": 2},
        {"humanize": float("nan")},
        {"quantize": 0},
        {"transpose": 1.5},
        {"tempo_scale": 0},
        {"times": 0},
        {"instrument": "flugelkazoo"},
        {"instrument": 128},
        {"include_channels": [-1]},
        {"offset": None},
        {"transposed": 1},
    ],
)
def test_a_wrong_choice_is_refused(choices):
    with pytest.raises(nw.UsageError):
        nw.dumps(nw.loads(TUNE), "midi", **choices)


def test_scores_are_handed_to_mido_and_music21():
    score = nw.loads(TUNE)
    assert nw.to_mido(score).length == pytest.approx(2)
    assert [pitch.midi for pitch in nw.to_music21(score, transpose=2).pitches] == [62, 64, 66, 67]


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_same_results(pool):
    book = save("book.abc", book_of(70))
    alone = nw.convert(book, "out/", jobs=1)
    written = [result.path.read_bytes() for result in alone]
    with pool(2) as executor:
        assert nw.convert(book, "out/", executor=executor) == alone
    assert [result.path.read_bytes() for result in alone] == written


def test_an_executor_that_refuses_work_fails_the_pieces_and_not_the_call():
    with ThreadPoolExecutor(1) as executor:
        pass
    results = nw.convert(save("book.abc", BOOK), "out/", executor=executor)
    assert [result.diagnostics[0].code for result in results] == ["worker-lost"] * 2


def test_a_tune_is_converted_without_the_slow_imports():
    script = (
        "import sys, notewright.cli\n"
        "sys.argv[1:] = ['convert', 'a.abc', '--tune', '1']\n"
        "try: notewright.cli.main()\n"
        "finally: print(*sys.modules)"
    )
    save("a.abc", TUNE)
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"music21", "pydantic", "rich", "multiprocessing", "distributed"} & set(loaded)


@pytest.mark.parametrize(
    "call",
    [
        lambda score: nw.dumps([score, score], "midi"),
        lambda score: nw.dumps(score, None),
        lambda score: nw.dumps(score, "midi", exclude_channels=0),
        lambda score: nw.transpose("tune.abc", 2),
        lambda score: nw.loads("X:1\nK:C\nC", tune=1.5),
    ],
)
def test_an_argument_of_the_wrong_kind_is_a_wrong_call(call):
    with pytest.raises(nw.UsageError):
        call(nw.loads("X:1\nK:C\nC"))
