"""Progress at a pseudo-terminal. A step is made long by holding it until the test lets it go."""

import os
import re
import subprocess
import sys

import pytest
from support import DATA, ENVIRONMENT

if os.name != "posix":
    pytest.skip("Windows has no pseudo-terminal that pexpect can drive", allow_module_level=True)

import pexpect

HELD = """
import importlib, os, sys, time
from care.cli import main, progress
progress._QUIET_SECONDS = float(sys.argv[1])
module, name = sys.argv[2].rsplit(".", 1)
module = importlib.import_module(module)
step = getattr(module, name)
def held(*arguments, **keywords):
    if keywords.get("progress"):
        keywords["progress"](1, 4)
    time.sleep(0.2)
    while os.path.exists("hold"):
        time.sleep(0.02)
    return step(*arguments, **keywords)
setattr(module, name, held)
status = main.care(sys.argv[3:])
sys.exit(99 if "rich" in sys.modules and progress._QUIET_SECONDS > 60 else status)
"""
EXAMPLE = str(DATA / "example1.dat")
READ = "care.api.reading.load_table"
ERASED = r"\x1b\[2K"


@pytest.fixture
def terminal(tmp_path):
    children = []

    def start(quiet, step, *words):
        (tmp_path / "hold").touch()
        arguments = ["-c", HELD, str(quiet), step, *words]
        environment = ENVIRONMENT | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        children.append(
            pexpect.spawn(
                sys.executable, arguments, 90, cwd=tmp_path, env=environment, encoding="utf-8"
            )
        )
        return children[-1]

    yield start
    for child in children:
        child.close(force=True)


def finish(child):
    child.expect(pexpect.EOF)
    child.close()
    return child.exitstatus


@pytest.mark.parametrize(
    ("step", "command", "shown"),
    [
        (READ, "markov", r"Reading.* \d+ s"),
        ("care.api.markov", "markov", r"Fitting.* \d+ s"),
        ("care.api.loglinear", "loglinear", r"Fitting.* 25%.* \d+ s"),
    ],
)
def test_a_long_step_shows_a_line_and_erases_it(terminal, tmp_path, step, command, shown):
    child = terminal(0.05, step, command, EXAMPLE, "-o", "out.txt")
    child.expect(shown)
    (tmp_path / "hold").unlink()
    assert finish(child) == 0
    assert re.search(ERASED + r"Saved in out.txt\r\n$", child.before)


def test_a_quick_run_shows_nothing_and_does_without_rich(terminal, tmp_path):
    child = terminal(600, READ, "loglinear", EXAMPLE, "-o", "out.txt")
    (tmp_path / "hold").unlink()
    assert finish(child) == 0
    assert child.before == "Saved in out.txt\r\n"


def test_the_line_is_gone_before_a_question_and_stays_away(terminal, tmp_path):
    (tmp_path / "short.csv").write_text("ch\n101\n11\n1\n110\n111\n10\n")
    child = terminal(0.05, READ, "markov", "short.csv")
    child.expect("Reading")
    (tmp_path / "hold").unlink()
    child.expect(ERASED + "short.csv")
    child.expect("How many occasions")
    assert child.expect(["Reading", pexpect.TIMEOUT], timeout=0.6) == 1


def test_ctrl_c_erases_the_line(terminal):
    child = terminal(0.05, READ, "markov", EXAMPLE)
    child.expect("Reading")
    child.sendintr()
    assert finish(child) == 130
    assert re.search(ERASED + r"\r\nStopped", child.before)


def test_a_pipe_gets_no_progress(tmp_path):
    words = [sys.executable, "-c", HELD, "0", READ, "markov", EXAMPLE, "-o", "out.txt"]
    done = subprocess.run(words, cwd=tmp_path, env=ENVIRONMENT, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"Saved in out.txt\n")
