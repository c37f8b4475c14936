"""`care closed` as a user meets it: the first screen, the menu, JSON, CSV and the plot."""

import csv
import io
import json
import math

import numpy as np
import pytest
from support import DATA, dataset, flat, histories, run

import care

SIMULATED = "data/simulated-closed.csv"
BY_SEX = ("closed", SIMULATED, "--covariates", "sex")
TRUE_N = 300  # From data/README.md.
SCREEN = 24


def opening(report):
    """All that comes before the first section."""
    return report.split("\n\n====")[0]


def headline(report):
    return report.splitlines()[5]


def test_the_first_screen_has_the_answer_its_groups_and_its_warnings(cli):
    status, report, error = cli(*BY_SEX)
    result = care.closed(DATA / "simulated-closed.csv", covariates="sex")
    size = result.estimate
    assert (status, error) == (0, "") and size.lower < TRUE_N < size.upper
    assert headline(report) == (
        f"N = {size.value:.0f} animals (95% interval {size.lower:.0f} to {size.upper:.0f})"
    )
    screen = flat("\n".join(report.splitlines()[:SCREEN]))
    for group in result.groups:
        assert f"{group.name} {group.value:.0f} {group.lower:.0f} to {group.upper:.0f}" in screen
    assert len(result.groups) == 2 and "need not add" in screen and "Seen: 247" in screen
    assert result.interpretation in screen and "simulated data" in screen
    assert f"WARNING (heterogeneity): {result.warnings[0].text}" in screen
    assert flat(report).count("catchable population") == 1


@pytest.mark.parametrize(
    ("name", "reading"),
    [
        ("simulated-closed.csv", {}),
        ("simulated-open.csv", {}),
        ("example1.dat", {}),
        ("snowshoe-hare.csv", {}),
        ("edinburgh-taxis.csv", {}),
        ("catbird.csv", {"occasions": 11}),
        ("house-mouse.csv", {"covariates": "sex,age", "drop_missing": True}),
    ],
)
def test_the_answer_fits_one_screen_and_the_report_80_columns(name, reading):
    report = care.report(care.closed(dataset(name), **reading))
    # A long table of groups comes after the warnings, and may run off the screen.
    assert len(opening(report).partition("\nGroup ")[0].splitlines()) <= SCREEN
    assert [line for line in report.splitlines() if len(line) > 80 and name not in line] == []


def test_an_open_population_is_not_to_be_quoted_in_any_format(cli):
    arguments = ("closed", "data/simulated-open.csv")
    report = cli(*arguments)[1]
    assert headline(report).startswith("DO NOT QUOTE") and "trap-happy" not in report
    first = next(csv.DictReader(io.StringIO(cli(*arguments, "--format", "csv")[1])))
    assert "WARNING (open)" in first["note"]
    title = care.plot(care.closed(DATA / "simulated-open.csv")).axes[0].get_title()
    assert title.startswith("Do not quote")


def test_a_response_strong_enough_to_be_turnover_is_doubted():
    rng = np.random.default_rng(1)
    arrival, stay = rng.integers(0, 7, (200, 1)), rng.integers(1, 4, (200, 1))
    present = (np.arange(7) >= arrival) & (np.arange(7) < arrival + stay)
    assert "arriving and leaving" in care.closed(present.astype(int)).interpretation
    assert "arriving" not in care.closed(DATA / "simulated-closed.csv").interpretation


def test_without_recaptures_there_is_only_a_lower_limit():
    result = care.closed(histories(h1000=9, h0100=8, h0010=9, h0001=10))
    report = care.report(result)
    assert headline(report).startswith(
        f"The data cannot bound N. It is at least {result.estimate.lower:.0f},"
    )
    assert [note.code for note in result.notes] == ["no_recaptures"]
    assert result.notes[0] in flat(opening(report))
    assert json.loads(care.report(result, "json"))["estimate"]["upper"] is None
    assert care.plot(result).axes[0].get_title() == "The data give no estimate of N"


def test_rows_and_columns_left_out_are_on_the_first_screen(cli, write):
    path = write((DATA / "simulated-closed.csv").read_text() + "B1,0,0,0,0,0,0,0,f\n")
    screen = flat(opening(cli("closed", path)[1]))
    assert "Dropped 1 row" in screen and "Not used: column sex" in screen
    assert "Not used" not in cli("closed", path, "--ignore", "sex")[1]


def test_many_groups_do_not_push_the_warnings_off_the_screen():
    rows = list(csv.reader((DATA / "simulated-closed.csv").read_text().splitlines()))[1:]
    data = {f"c{j}": [int(row[j]) for row in rows] for j in range(1, 8)}
    data["site"] = [f"site{i % 15}" for i in range(len(rows))]
    report = care.report(care.closed(data, categorical="site", model="M0+cov,Me+cov"))
    assert report.index("WARNING (heterogeneity)") < report.index("site = site0")


def test_models_are_listed_best_first_and_failures_with_their_status():
    result = care.closed(histories(h1000=3, h0100=6, h0010=9, h0001=14, h0110=3, h0101=4, h1001=2))
    table = care.report(result).split("== Models ==")[1].split("In a name")[0]
    lines = {line.split()[0]: line for line in table.splitlines() if line.startswith("M")}
    assert list(lines)[1 : len(result.ranking) + 1] == [rank.model for rank in result.ranking]
    assert lines["Mb"].endswith("no finite estimate")
    assert set(lines) == {"Model", *(fit.model for fit in result.fits)}


def test_one_model_alone_with_its_limits_rounded_outward(cli):
    report = cli("closed", SIMULATED, "--model", "mh-normal", "--level", "90")[1]
    size = care.closed(DATA / "simulated-closed.csv", level=0.9)["Mh-normal"].abundance
    assert headline(report).endswith(
        f"(90% interval {math.floor(size.lower)} to {math.ceil(size.upper)})"
    )
    assert "takes the model as given" in flat(opening(report))


def test_a_lower_bound_is_not_passed_off_as_n(cli):
    assert headline(cli("closed", SIMULATED, "--model", "Mh-Chao")[1]).startswith("N is at least")


def test_json_and_csv_lead_with_the_estimate(cli):
    document = json.loads(cli(*BY_SEX, "--seed", "7", "--format", "json")[1])
    assert [list(warning) for warning in document["warnings"]] == [["code", "text"]]
    assert document["checks"]["seed"] == 7
    rows = list(csv.DictReader(io.StringIO(cli(*BY_SEX, "--format", "csv")[1])))
    size = document["estimate"]
    assert [float(rows[0][column]) for column in ("estimate", "lower", "upper")] == [
        size[key] for key in ("value", "lower", "upper")
    ]
    sections = [row["section"] for row in rows]
    assert (sections[0], sections.count("estimate"), sections.count("checks")) == ("estimate", 1, 2)
    assert sections.count("cross_checks") == len(document["cross_checks"])


def test_by_gives_an_answer_for_each_group(cli):
    groups = json.loads(cli("closed", SIMULATED, "--by", "sex", "--format", "json")[1])["groups"]
    assert [group["data"]["animals"] for group in groups] == [115, 132]
    assert all(
        group["estimate"]["lower"] < TRUE_N / 2 < group["estimate"]["upper"] for group in groups
    )


def test_occasion_covariates_and_progress():
    steps = []
    result = care.closed(
        DATA / "simulated-closed.csv",
        occasion_file={"effort": [9, 12, 11, 8, 10, 14, 9]},
        progress=lambda done, total: steps.append((done, total)),
    )
    assert result["M0+occ"].parameter_count == 2
    assert steps[-1] == (len(result.fits), len(result.fits))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SIMULATED, "--model", "Mx"), "is not a model"),
        ((SIMULATED, "--model", "M0+cov"), "--covariates"),
        ((SIMULATED, "--occasion-continuous", "1"), "--occasion-file"),
        ((SIMULATED, "--seed", "-1"), "--seed"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(cli, arguments, message):
    status, out, error = cli("closed", *arguments)
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error


def test_the_help_explains_the_names_with_models_that_exist():
    examples = flat(run("closed", "--help").stdout).split("For example ")[1].split(". ")[0]
    names = examples.replace(" or ", ", ").split(", ")
    result = care.closed(
        DATA / "simulated-closed.csv",
        covariates="sex",
        occasion_file={"effort": np.arange(7.0) ** 2},
        model=names,
    )
    assert [fit.model for fit in result.fits] == names


@pytest.mark.parametrize(
    ("answers", "arguments"),
    [
        (["8", SIMULATED, "none"], [SIMULATED]),
        (["closed", "data/example1.dat"], ["data/example1.dat"]),
    ],
)
def test_the_menu_gives_the_report_of_the_command(cli, tmp_path, answers, arguments):
    done = run(answers="\n".join([*answers, str(tmp_path / "out.txt"), ""]))
    assert done.stdout == cli("closed", *arguments)[1] != ""
    assert "answer 8" in done.stderr.splitlines()[0]


def test_the_plot_marks_the_average_and_weighs_the_models():
    result = care.closed(DATA / "simulated-closed.csv")
    (axes,) = care.plot(result).axes
    best, size = result.ranking[0], result.estimate
    labels = [label.get_text() for label in axes.get_yticklabels()]
    assert labels[:2] == ["Average", f"{best.model} ({best.weight:.0%})"]
    drawn = [(list(line.get_xdata()), list(line.get_ydata())) for line in axes.lines]
    assert ([size.lower, size.upper], [0, 0]) in drawn
    assert ([result[best.model].abundance.value], [1]) in drawn


def test_the_demo_explains_why_the_stand_in_can_look_open(cli):
    assert "can fail the closure check" in flat(cli("demo", "care4-example1")[1].split("####")[0])
