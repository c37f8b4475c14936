"""Output that is closed, full or read by nobody ends quietly, or with one line."""

import errno
import os
import subprocess
import sys

import pytest
from support import ENVIRONMENT, ROOT, command

from care.cli import main

TWO_SAMPLES = ["two-sample", "--marked", "120", "--caught", "95", "--recaptured", "23"]
RUNS = [("care", TWO_SAMPLES), ("care", ["--help"]), ("care4", ["--version"]), ("care3", ["-h"])]
posix = pytest.mark.skipif(os.name == "nt", reason="It needs a POSIX shell.")


def redirected(program, words, redirection="", answers="", **streams):
    environment = {key: value for key, value in ENVIRONMENT.items() if key != "PYTHONUNBUFFERED"}
    shell = ["sh", "-c", f'exec "$@" {redirection}', "sh"] if redirection else []
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    line = [*shell, *command(program), *words]
    return subprocess.run(line, input=answers, text=True, cwd=ROOT, env=environment, **streams)


@pytest.fixture
def unread():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize(("program", "words"), RUNS)
def test_a_reader_that_has_gone(program, words, unread):
    done = redirected(program, words, stdout=unread)
    assert (done.returncode, done.stderr) == (0, "")


@posix
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize(("program", "words"), RUNS[:3])
def test_output_that_cannot_be_written(program, words, redirection):
    if "full" in redirection and not os.path.exists("/dev/full"):
        pytest.skip("This system has no full device.")
    done = redirected(program, words, redirection)
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "cannot be written" in done.stderr


@posix
def test_a_closed_stderr_keeps_questions_out_of_the_report(tmp_path):
    answers = f"2\n171\n10\n0\ndata/coul2.dat\n0\n{tmp_path / 'out.txt'}\n"
    done = redirected("care3", [], "2>&-", answers)
    assert (done.returncode, done.stdout) == (0, (tmp_path / "out.txt").read_text())


def test_the_file_is_saved_though_nobody_reads_either_stream(tmp_path, unread):
    answers = f"1\n104\n5\ndata/example1.dat\n{tmp_path / 'out.txt'}\n"
    assert redirected("care4", [], answers=answers, stdout=unread, stderr=unread).returncode == 0
    assert "MM2b(UMLE)" in (tmp_path / "out.txt").read_text()


def test_bad_input_keeps_its_status_when_its_message_is_lost(unread):
    assert redirected("care", ["closd"], stderr=unread).returncode == 2


@pytest.mark.parametrize(
    ("platform", "code", "status"),
    [("win32", errno.EINVAL, 0), ("linux", errno.EINVAL, 2), ("win32", errno.ENOSPC, 2)],
)
def test_windows_calls_a_closed_pipe_an_invalid_argument(platform, code, status, cli, monkeypatch):
    def fail(words):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(main, "_dispatch", fail)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        done = cli()
    assert done[0] == status and done[2].count("\n") == bool(status)
