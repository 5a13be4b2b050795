import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from commands import BIN, BOOK, ENDLESS, TUNE, book_of, files_in, keys_in, needs_posix, run, save

import notewright as nw

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")


def contents(folder):
    return {name: Path(folder, name).read_bytes() for name in files_in(folder)}


def wait_for(found):
    deadline = time.monotonic() + 60
    while not (value := found()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


@contextmanager
def long_run(count):
    """A conversion in a process group of its own, and its workers once they have started."""
    save("book.abc", book_of(count))
    words = [BIN / "notewright", "convert", "book.abc", "-o", "out/", "--jobs", "2"]
    with (
        Path("said").open("w") as said,
        subprocess.Popen(words, stderr=said, start_new_session=True) as process,
    ):
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        try:
            wait_for(lambda: len(children.read_text().split()) == 2)
            yield process, [int(pid) for pid in children.read_text().split()]
        finally:
            process.kill()
    assert "Traceback" not in Path("said").read_text()


def has_ended(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    return True


def test_all_cores_give_the_same_bytes_and_messages_as_one():
    save("book.abc", book_of(400))
    one, many = (run(f"convert book.abc -o {jobs}/ --jobs {jobs}") for jobs in (1, 3))
    assert one.stderr.endswith("400 pieces converted, 40 warnings\n")
    assert (many.stderr, contents("3")) == (one.stderr, contents("1"))


@on_linux
def test_a_killed_workers_pieces_are_done_again():
    with long_run(800) as (process, workers):
        os.kill(workers[0], signal.SIGKILL)
        assert process.wait() == 0
    assert "a worker was lost" in Path("said").read_text()
    assert len(files_in("out")) == 800


@on_linux
def test_ctrl_c_leaves_whole_files_and_no_workers():
    with long_run(5000) as (process, workers):
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait() == 130
    assert "interrupted" in Path("said").read_text()
    assert all(map(has_ended, workers))
    assert {len(keys_in(f"out/{name}")) for name in files_in("out")[::10]} == {201}


@on_linux
@pytest.mark.parametrize("how", ["SIGTERM", "SIGKILL"])
def test_workers_do_not_outlive_the_command(how):
    with long_run(5000) as (process, workers):
        process.send_signal(signal.Signals[how])
        assert process.wait() != 0
    assert wait_for(lambda: all(map(has_ended, workers)))


@needs_posix
def test_a_write_that_fails_half_way_harms_no_file():
    import resource

    save("a.abc", TUNE)
    old = save("out/a.mid", "from before")
    done = run(
        "convert a.abc -o out/a.mid",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (done.returncode, files_in("out"), old.read_text()) == (1, ["a.mid"], "from before")
    assert "cannot write out/a.mid" in done.stderr


@pytest.mark.parametrize("fault", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_stops_the_run_with_one_message(fault, monkeypatch):
    def refuse(*_):
        raise OSError(fault, os.strerror(fault))

    book = save("book.abc", BOOK)
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(nw.WriteError, match=os.strerror(fault)):
        nw.convert(book, "out/")
    assert files_in("out") == []


def test_a_folder_that_cannot_be_made_stops_the_run_with_one_message():
    save("book.abc", BOOK)
    done = run("convert book.abc -o book.abc/out/")
    assert (done.returncode, done.stderr.count("error:")) == (1, 1)


@pytest.mark.parametrize(
    "command",
    ["convert - --to mtxt -o -", "info -", "check - --json", "--help", "--version", "formats"],
)
@needs_posix
def test_a_closed_pipe_is_quiet(command):
    reading, writing = os.pipe()
    os.close(reading)
    done = run(command, input=TUNE, stdout=writing)
    os.close(writing)
    assert done.returncode == 1
    assert done.stderr == ""


@needs_posix
def test_work_goes_on_when_nobody_reads_the_messages():
    save("book.abc", book_of(20))
    reading, writing = os.pipe()
    os.close(reading)
    done = run("convert book.abc -o out/", stderr=writing)
    os.close(writing)
    assert (done.returncode, len(files_in("out"))) == (0, 20)


@needs_posix
def test_a_terminal_sees_a_progress_bar():
    save("book.abc", book_of(20_000))
    near, far = os.openpty()
    with subprocess.Popen([BIN / "notewright", "check", "book.abc"], stderr=far) as process:
        os.close(far)
        seen = b""
        while b"%" not in seen:
            seen += os.read(near, 4096)
        process.kill()
    os.close(near)
    assert b"---] " in seen


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("command", ["--help", "convert --help", "--version", "formats"])
def test_help_into_a_full_disk_gives_one_message(command):
    with Path("/dev/full").open("w") as full:
        done = run(command, stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "cannot write standard output" in done.stderr


def test_a_long_run_shows_a_few_warnings_of_a_kind_and_counts_the_rest():
    book = save("book.abc", book_of(120) + "\n" + ENDLESS * 7)
    done = run("convert book.abc -o out/ --report run.jsonl")
    assert (done.stderr.count("warning:"), done.stderr.count("error:")) == (5, 7)
    assert "\n7 more warnings like" in done.stderr
    assert Path("run.jsonl").read_text().count('"warning"') == 12
    assert run("check book.abc").stderr.count("warning:") == 12
    assert sum(len(result.diagnostics) for result in nw.convert(book, "again/")) == 12 + 7


def test_one_piece_shows_all_its_warnings():
    save("a.mtxt", "mtxt 1.0\nch=0\n" + "0 note C4 dur=0\n" * 9)
    assert run("convert a.mtxt").stderr.count("warning:") == 9


@pytest.mark.parametrize(
    "line",
    [
        "convert a.abc -o x.mid --output y.mid",
        "convert a.abc --quiet --transpose 1 --transpose 2",
        "convert a.abc -q 4 --quantize 8",
        "info a.abc --encoding cp1251 --encoding utf-8",
        "check a.abc --json -j 1 --jobs 2",
    ],
)
def test_a_value_that_a_second_one_replaces_is_never_dropped_in_silence(line):
    save("a.abc", TUNE)
    done = run(line)
    assert (done.returncode, done.stderr.count("is given more than once")) == (0, 1)


def test_mid2mtxt_takes_the_flags_of_the_formats_own_converter():
    save("a.mtxt", "mtxt 1.0\n0.3 note C4 ch=0\n")
    done = run("a.mtxt - -v -q 0 --transpose +2", program="mid2mtxt", text=False)
    assert done.stderr == b"reading a.mtxt as mtxt\nwriting - as midi\n"
    assert b"\x81\x10\x90\x3e" in done.stdout  # D4, after 144 ticks
    assert run("a.mtxt b.mid --verbose -q 2000", program="mid2mtxt").returncode == 2
    assert run("-V", program="mid2mtxt").stdout == f"notewright {nw.__version__}\n"
