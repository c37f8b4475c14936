"""Typing at the real programs, in a pseudo-terminal of 80 columns."""

import os
import re
import shlex
import shutil

import pytest
from support import DATA, ENVIRONMENT, command, run, sample

if os.name != "posix":
    pytest.skip("pseudo-terminals need POSIX", allow_module_level=True)

import pexpect

READY = "\x1b[?2004h"  # prompt_toolkit turns on bracketed paste as each prompt opens.


@pytest.fixture
def terminal(tmp_path):
    shutil.copytree(DATA, tmp_path / "data")
    children = []

    def start(program, *arguments):
        environment = ENVIRONMENT | {
            "TERM": "xterm",
            "HOME": str(tmp_path),
            "PROMPT_TOOLKIT_NO_CPR": "1",
        }
        executable, *rest = command(program)
        child = pexpect.spawn(
            executable,
            [*rest, *arguments],
            cwd=tmp_path,
            env=environment,
            encoding="utf-8",
            timeout=90,
        )
        children.append(child)
        return child

    yield start
    for child in children:
        child.close(force=True)


def answer(child, *pairs):
    for question, keys in pairs:
        child.expect(r"\s+".join(map(re.escape, question.split())))
        child.expect_exact(READY)
        child.send(keys + "\r")


def finish(child):
    child.expect(pexpect.EOF)
    child.close()
    assert "Traceback" not in child.before
    return child.exitstatus


def test_mistakes_are_asked_again_and_the_run_can_be_repeated(terminal, tmp_path):
    shutil.copy(DATA / "example1.dat", tmp_path / "my voles.dat")
    (tmp_path / "old.txt").write_text("keep")
    child = terminal("care4")
    answer(
        child,
        ("method for analysis", "7"),
        ("not a choice", "1"),
        ("distinct individuals", "100"),
        ("sampling occasions", "5"),
        ("capture history", "absent.dat"),
        ("does not exist", "'~/my voles.dat'"),
        ("has 104 distinct individuals, but you gave 100", "y"),
        ("save the output", "old.txt"),
        ("Overwrite it", "n"),
        ("save the output", "new.txt"),
    )
    assert finish(child) == 0
    assert (tmp_path / "old.txt").read_text() == "keep"
    report = (tmp_path / "new.txt").read_text()
    assert "MM1b(CMLE)     106.36" in report and "MM1b(CMLE)     106.36" in child.before
    (tmp_path / "new.txt").unlink()
    run(*shlex.split(child.before.strip().splitlines()[-1])[1:], cwd=tmp_path)
    assert (tmp_path / "new.txt").read_text() == report


@pytest.mark.parametrize("name", ["care4-example2", "care3-times", "lists", "open", "robust"])
def test_each_menu_choice_and_the_command_that_repeats_it(terminal, tmp_path, name):
    keys = sample(f"{name}.answers").read_text().split()
    child = terminal("care")
    answer(child, *(("", key) for key in ["3"] * name.startswith("care3") + keys))
    assert finish(child) == 0
    repeated = run(*shlex.split(child.before.strip().splitlines()[-1])[1:-2], cwd=tmp_path)
    expected = sample(f"{name}.txt").read_text()
    assert (tmp_path / "out.txt").read_text() == repeated.stdout == expected


def test_tab_completes_a_path(terminal):
    child = terminal("care")
    answer(child, ("method", "5"))
    child.expect_exact(READY)
    child.send("data/simulated-op\t")
    child.expect_exact("en.csv")
    child.send("\r")
    child.expect_exact("Read 905 animals on 7 occasions")


def test_a_newcomer_picks_an_example(terminal):
    child = terminal("care4")
    answer(child, ("No data file yet?", "example"), ("choose an example", "2"))
    assert finish(child) == 0 and "MM*tbh" in child.before


def test_a_long_question_breaks_between_words(terminal):
    child = terminal("care4")
    child.expect_exact(READY)
    assert "1. Analysis without covariates. 2.\r\nAnalysis with covariates." in child.before


@pytest.mark.parametrize("key", ["c", "d"])
def test_ctrl_c_and_ctrl_d(terminal, key):
    child = terminal("care3")
    child.expect_exact(READY)
    child.sendcontrol(key)
    assert finish(child) == 130


def test_an_ambiguous_file_becomes_a_question(terminal, write):
    write("id,date\na,3/1/24\na,1/2/24\nb,2/1/24\nb,3/1/24\n")
    child = terminal("care", "markov", "data.csv")
    answer(child, ("In what order are day, month and year", "dmy"))
    assert finish(child) == 0 and "2024-01-02 to 2024-02-01" in " ".join(child.before.split())


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_in_mid_bootstrap_leaves_the_earlier_report(terminal, tmp_path, jobs):
    (tmp_path / "out.txt").write_text("earlier")
    flags = (
        f"continuous data/coul.dat --covariates 1,2 --replications 2000000 --jobs {jobs} -o out.txt"
    )
    child = terminal("care", *flags.split())
    child.expect(r"Bootstrap.*\d%")
    child.sendcontrol("c")
    assert finish(child) == 130
    assert (tmp_path / "out.txt").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data", "out.txt"]
