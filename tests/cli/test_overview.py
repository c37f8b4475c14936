"""`care FILE` fits one screen, and the commands that it advises work as they are printed."""

import datetime
import io
import shlex
import sys

import numpy as np
import pytest
from support import DATA, ROOT, flat, random_histories

from care import api

REFUSED = {
    "example2-1.dat": "--categorical 11,12",
    "simulated-times.dat": "--covariates 1,2 --end-time 2",
    "live-dead.inp": "--pick 1,3,5,7,9",
    "durations-log.csv": "--end-time 72",
    "durations-log.xlsx": "--occasion-length 24",
    "durations-wide.xlsx": "--end-time 72",
    "two-species-log.csv": "--by species",
    "example2-2.dat": None,
    "simulated-survival-effort.csv": None,
    "formulas-no-header.xlsx": None,
    "formulas-with-header.xlsx": None,
    "sixteen-digit-histories.xlsx": None,
}
"""The files that cannot be read as they are, and the flags that settle them, if any do."""
FILES = sorted([*DATA.glob("*.csv"), *DATA.glob("*.dat"), *ROOT.glob("tests/faults/*/*")])
QUICK = {"closed": ["--model", "M0"], "survival": ["--survival", "1", "--capture", "1"]}
"""The whole sets of models read a file in the same way, and take far longer."""


def advised(out):
    lines = [line for line in out.splitlines() if line.startswith("  care ")]
    return [[word.strip("\"'") for word in shlex.split(s, posix=False)[1:]] for s in lines]


def follow(cli, *arguments):
    status, out, err = cli(*arguments)
    assert status == 0, err
    assert sum(max(1, -(-len(line) // 80)) for line in out.splitlines()) <= 23
    assert all(len(line) <= 80 or line.startswith(("  care ", "File")) for line in out.split("\n"))
    assert advised(out)
    for command in advised(out):
        status, _, err = cli(*command, *QUICK.get(command[0], []))
        assert status == 0, (command, err)
    return out


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_advised_command_works(path, cli):
    file = path.relative_to(ROOT)
    if path.name in REFUSED:
        status, out, err = cli(file)
        assert (status, out) == (2, "") and err.count("\n") == 1 and path.name in err
    if (flags := REFUSED.get(path.name, "")) is not None:
        follow(cli, file, *flags.split())


@pytest.mark.parametrize(
    "name", ["closed", "lists", "survival", "robust", "two-sample", "schnabel", "removal"]
)
def test_the_first_command_is_the_one_that_the_data_were_simulated_for(name, cli):
    assert advised(cli(f"data/simulated-{name}.csv")[1])[0][0] == name


def test_it_fits_no_model_and_says_what_it_read(cli, monkeypatch):
    for name in ("closed", "survival", "lists"):
        monkeypatch.setattr(api, name, None)
    rows = [line.split(",") for line in (DATA / "simulated-survival.csv").read_text().split()[1:]]
    animals = sum(abs(int(row[-1])) for row in rows)
    lost = sum(-int(row[-1]) for row in rows if row[-1].startswith("-"))
    out = flat(cli("--covariates", "sex", "data/simulated-survival.csv")[1])
    assert f"{animals} animals" in out and f"{lost} not released" in out
    assert "Occasions : 7 (o1 to o7) Covariates : sex Not used : weight" in out


def log(days):
    caught = random_histories(np.random.default_rng(1), 80, len(days))
    dates = [datetime.date(2021, 5, 1) + datetime.timedelta(day) for day in days]
    return "id,date\n" + "".join(f"a{i},{dates[j]}\n" for i, j in zip(*caught.nonzero()))


@pytest.mark.parametrize(
    ("days", "commands"),
    [
        ([0, 1, 2, 3, 4, 7, 8], "closed survival"),
        ([0, 365, 730, 1096], "survival closed"),
        ([0, 1, 2, 60, 61, 62, 400, 401], "robust survival closed"),
        ([0, 1], "closed"),
        (range(35), "closed survival continuous"),
    ],
)
def test_dates_decide_the_order(days, commands, cli, write):
    out = follow(cli, write(log(days), "my log.csv"))
    assert [command[0] for command in advised(out)] == commands.split()
    assert "Dates     : 2021-05-01 to " in out


def test_a_long_table_of_cases(cli, write):
    on = random_histories(np.random.default_rng(2), 300, 3)
    rows = [f"c{i},{['lab', 'clinic', 'deaths'][j]}" for i, j in zip(*on.nonzero())]
    out = follow(cli, write("\n".join(["case,source", *rows])))
    assert f"{len(on)} cases" in out and advised(out)[0][0] == "lists"


def test_robust_is_told_to_ignore_the_covariates(cli, write):
    head, *rows = (DATA / "simulated-robust.csv").read_text().split()
    text = "\n".join([f"{head},mass", *(f"{row},{i % 7}.5" for i, row in enumerate(rows))])
    robust, survival, _ = advised(follow(cli, write(text), "--covariates", "mass"))
    assert robust[2:4] == ["--ignore", "15"] and survival[2:4] == ["--covariates", "mass"]


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(log([0, 1, 2]).encode())))
    assert advised(cli("-")[1])[0] == ["closed", "-"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("closd data/example1.dat", "Did you mean care closed?"),
        ("Survival", "Did you mean care survival?"),
        ("voles", "neither a command nor a file. See care --help"),
        ("voles.csv", "voles.csv"),
        ("data", "folder"),
        ("data/example1.dat closed", "put a command first"),
        ("data/example1.dat -o out.txt", "put a command first"),
    ],
)
def test_mistakes(words, message, cli):
    status, out, err = cli(*words.split())
    assert (status, out) == (2, "") and message in err and err.count("\n") == 1
