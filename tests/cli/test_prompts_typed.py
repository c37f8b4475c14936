"""Typing at the real programs, in a pseudo-terminal of 80 columns."""

import os
import re
import shlex
import shutil

import pytest
from support import DATA, ENVIRONMENT, command, run, sample

if os.name != "posix":
    pytest.skip("Windows has no pseudo-terminal that pexpect can drive", allow_module_level=True)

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


def paste(child, text, marked=True):
    child.expect_exact(READY)
    child.send(f"\x1b[200~{text}\x1b[201~" if marked else text)


def last_screen(child):
    """What is left in view on 24 rows of 80 columns, above the shell's prompt."""
    lines = child.before.splitlines()
    rows = [line[i : i + 80] for line in lines for i in range(0, len(line) or 1, 80)]
    return "\n".join(rows[-23:])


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


@pytest.mark.parametrize(("marked", "end"), [(True, "\r"), (True, "\r\n"), (False, "\r")])
def test_a_pasted_script_and_its_last_screen(terminal, tmp_path, marked, end):
    child = terminal("care4")
    paste(child, sample("care4-example1.answers").read_text().replace("\n", end), marked)
    assert finish(child) == 0
    assert (tmp_path / "out.txt").read_text() == sample("care4-example1.txt").read_text()
    for part in ("N = 107", "WARNING (open)", "WARNING (misfit)", "is in out.txt", "care markov"):
        assert part in last_screen(child)


@pytest.mark.parametrize("marked", [True, False])
def test_a_refusal_drops_the_rest_of_a_paste(terminal, marked):
    child = terminal("care4")
    paste(child, "1\rmany\r5\rdata/example1.dat\r", marked)
    answer(child, ("pasted after that one were not used", "104"), ("sampling occasions", "5"))
    child.expect_exact("capture history")


def test_a_paste_waits_for_a_question_that_it_did_not_foresee(terminal, tmp_path):
    child = terminal("care4")
    paste(child, "1\r100\r5\rdata/example1.dat\rout.txt")
    answer(child, ("Go on with 104", ""), ("save the output", ""))
    assert finish(child) == 0 and "MM1b(CMLE)     106.36" in (tmp_path / "out.txt").read_text()


@pytest.mark.parametrize(
    "script",
    [
        "1|104|5|data/example1.dat",
        "2|171|10|2|0|data/example2-1.dat|1|0|data/example2-2.dat|n",
        "3|1|176|9|2|2|data/simulated-times.dat|0",
        "4|data/simulated-lists.csv|3|Mt|n",
        "5|data/simulated-open.csv|1|n",
        "6|data/simulated-robust.csv|3,4,3,3|M0",
        "8|data/simulated-closed.csv|none|more|sex|none",
        "9|data/simulated-lists.csv",
        "10|data/simulated-survival.csv|1,1,2,1,1,1|year|none|1|1|more|t|none|none",
        "11|120|95|23",
        "12|data/simulated-schnabel.csv",
        "13|84,47,22|equal",
    ],
    ids=lambda script: script.split("|")[0],
)
def test_every_question_is_explained_and_back_leads_to_the_menu(terminal, script):
    def asked():
        child.expect_exact(READY)
        return child.before

    child = terminal("care")
    child.delaybeforesend = None
    questions, explanations = [], set()
    asked()
    for keys in script.split("|"):
        child.send("?\r")
        explanation = asked().split("\r\n\r\n")[-2]
        assert len(explanation.split()) > 12
        explanations.add(explanation)
        child.send(keys + "\r")
        questions.append(asked().split("\r\n")[-2])
    assert len(explanations) == len(questions) and "save the output" in child.before
    for question in reversed(["Run a bundled example.", *questions[:-1]]):
        child.send("back\r")
        assert question in asked() and "Read " not in child.before
    child.send("back\r")
    assert "no question to go back to" in asked()


def test_back_mends_a_wrong_count_of_covariates(terminal, tmp_path):
    child = terminal("care4")
    answer(child, *(("", keys) for keys in ["2", "171", "10", "1", "0", "data/example2-1.dat"]))
    answer(
        child,
        ("Go on with 11 occasions", ""),
        ("The answer is empty", "back"),
        ("containing the capture history", "back"),
        ("continuous individual", "back"),
        ("categorical individual", "2"),
        ("continuous individual", ""),
        ("containing the capture history", ""),
        *(("", keys) for keys in ["1", "", "data/example2-2.dat", "n", "out.txt"]),
    )
    assert finish(child) == 0
    assert (tmp_path / "out.txt").read_text() == sample("care4-example2.txt").read_text()


def test_a_file_named_first_gives_the_defaults(terminal):
    child = terminal("care4")
    answer(child, ("method", "2"), ("individuals", "data/simulated-closed.csv"))
    answer(child, ("Besides the captures it has sex", ""), *[("", "")] * 5, ("time effects", "n"))
    answer(child, ("save the output", ""))
    assert finish(child) == 0
    assert "--history 2-8 --categorical 9" in child.before
    assert "is in simulated-closed-report.txt" in last_screen(child)


def test_without_a_header_the_occasions_are_not_guessed(terminal):
    child = terminal("care4")
    answer(child, ("method", "2"), ("individuals", "data/example2-1.dat"))
    answer(child, ("171 individuals. Its 12 columns", ""), ("The answer is empty", "10"))


def test_more_asks_for_groups_and_a_plot(terminal, tmp_path):
    pytest.importorskip("matplotlib")
    child = terminal("care")
    paste(child, "5\rdata/simulated-survival.csv\r\r\rmore\rsex\rsexes.svg\rout.txt\r")
    assert finish(child) == 0 and (tmp_path / "sexes.svg").exists()
    assert "sex = F" in last_screen(child) and "sex = M" in last_screen(child)
    report = (tmp_path / "out.txt").read_text()
    words = shlex.split(child.before.strip().splitlines()[-1])
    assert words[3:] == ["--by", "sex", "--plot", "sexes.svg", "-o", "out.txt"]
    assert run(*words[1:5], cwd=tmp_path).stdout == report


def test_a_refusal_by_the_fit_leads_back_to_the_questions(terminal):
    child = terminal("care")
    paste(child, "10\rdata/simulated-survival.csv\r\r\r1\r1\rmore\rrain\r\r\rout.txt\r")
    answer(child, ("type back to change", "back"), ("for the plot", "back"), ("groups", "back"))
    answer(child, ("arrivals depend", "t"), *[("", "")] * 3)
    assert finish(child) == 0 and "--arrivals t" in child.before


def test_the_menu_fits_the_screen(terminal):
    child = terminal("care")
    child.expect_exact(READY)
    lines = child.before.splitlines()
    assert len(lines) <= 23 and "New to CARE" in lines[0]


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
