"""Advice that names `care survival`, or one of its flags, works when it is followed."""

import csv
import io
import json
import os
import re
import shlex

import pytest
from support import ROOT, near, reference

import care
from care.notes import codes

FAULTS = ROOT / "tests" / "faults"
GAPS = FAULTS / "histories" / "unequal-gaps-log.csv"
LOSSES = "data/simulated-survival.csv"


def report(cli, *arguments):
    status, out, err = cli(*arguments, "--format", "json")
    assert status == 0, err
    return json.loads(out)


def advised(result):
    (line,) = (note.split("Run: care ")[1] for note in result["notes"] if "Run: care " in note)
    return [word.strip('"') for word in shlex.split(line, posix=os.name != "nt")]


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        (["open", LOSSES], ""),
        (["open", LOSSES, "--pick", "2-7", "--ignore", "sex"], "--ignore sex --pick 2-7"),
        (["open", LOSSES, "--pool", "2,1,1,1,1,1", "--periods", "2,1,1,2"], "--pool 3,1,1,2"),
        (["open", GAPS], "--per week"),
        (["robust", GAPS, "--periods", "2,2,2"], "--pool 2,2,2 --per month"),
        (["open", FAULTS / "histories" / "na-occasion.csv"], ""),
        (["open", FAULTS / "logs" / "fate-column-log.csv"], ""),
    ],
)
def test_the_command_that_open_and_robust_give(cli, arguments, flags):
    first = report(cli, *arguments)
    command = advised(first)
    assert command == ["survival", str(arguments[1]), *flags.split()]
    second = report(cli, *command)
    assert second["data"]["animals"] == first["data"]["animals"]
    assert second["data"]["occasions"] == len(first["periods"])
    assert 0 < second["estimate"]["value"] <= 1
    if not flags:
        third = report(cli, *command, "--arrivals", "t", "--survival", "1", "--capture", "1")
        assert any(arrivals["value"] for arrivals in third["arrivals"])


def test_a_log_of_sessions_with_deaths(cli, tmp_path):
    header, *rows = (FAULTS / "logs" / "robust-log.csv").read_text().splitlines()
    lines = [f"{header},fate", *(f"{row},released" for row in rows), "X1,1,1,dead"]
    (path := tmp_path / "my log.csv").write_text("\n".join(lines))
    first = report(cli, "robust", path)
    second = report(cli, *advised(first))
    assert (second["data"]["occasions"], second["data"]["losses"]) == (len(first["periods"]), 1)


def test_no_advice_without_cause():
    notes = care.open_population(ROOT / "data" / "simulated-open.csv").notes
    assert "use_care_survival" not in codes(notes)


def test_gaps_for_some_animals(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text("ch\n" + "1.11\n1101\n0110\n1010\n1100\n" * 6)
    assert "care survival" in cli("open", path)[2]
    assert report(cli, "survival", path)["estimate"]["value"]


def test_the_tests_of_fit_in_each_format(cli):
    expected = reference("simulated-survival")["goodness of fit by sex"]
    arguments = ("survival", LOSSES, "--survival", "sex", "--capture", "1")
    total = report(cli, *arguments)["goodness_of_fit"]["total"]
    assert total["c_hat"] == near(expected["summed"]["c-hat"])
    rows = csv.DictReader(io.StringIO(cli(*arguments, "--format", "csv")[1]))
    (row,) = (row for row in rows if (row["name"], row["animals"]) == ("3.SR", "sex=F"))
    assert float(row["z"]) == near(expected["F"]["3.SR"]["z"])
    text = cli(*arguments)[1]
    assert re.search(rf"Total +{total['statistic']:.2f} +{total['df']} ", text)
    assert max(map(len, text.splitlines())) <= 80
