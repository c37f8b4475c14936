"""The commands: formats, files, plots, and what is loaded to run them."""

import csv
import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, ENVIRONMENT, ROOT, command, flat, near, run

import care
from care.cli.analyses import ANALYSES

VOLES = ("markov", "data/example1.dat")
SHARED_KEYS = ["format_version", "program", "analysis", "data", "level", "fits", "notes"]
FIT_KEYS = [
    "model",
    "status",
    "abundance",
    "parameters",
    "log_likelihood",
    "parameter_count",
    "aic",
    "notes",
]


@pytest.mark.parametrize("name", ANALYSES)
def test_all_analyses_share_their_json_and_csv(cli, name):
    arguments = [name, *ANALYSES[name].example.split(), "--level", "90"]
    document = json.loads(cli(*arguments, "--format", "json")[1])
    assert list(document)[:7] == SHARED_KEYS and list(document["fits"][0])[:8] == FIT_KEYS
    assert (document["format_version"], document["analysis"], document["level"]) == (1, name, 0.9)
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "--format", "csv")[1])))
    if "estimate" in document:
        assert float(rows.pop(0)["estimate"]) == document["estimate"]["value"]
        # The rest of an answer, such as each list's completeness, comes before the models.
        rows = rows[[row["model"] for row in rows].index(document["fits"][0]["model"]) :]
    for fit, row in zip(document["fits"], rows):
        size = float(row["estimate"]) if row["estimate"] else None
        assert (row["model"], size) == (fit["model"], fit["abundance"]["value"])


def test_json_has_full_precision_and_the_file_name_sets_the_format(cli, tmp_path):
    assert cli(*VOLES, "-o", tmp_path / "a.json")[:2] == (0, "")
    size = json.loads((tmp_path / "a.json").read_text())["fits"][0]["abundance"]["value"]
    assert size == care.markov(DATA / "example1.dat").fits[0].abundance.value


def test_groups_are_analysed_apart(cli):
    flags = ["markov", "data/example2-1.dat", "--history", "1-10", "--by", "11", "--ignore", "12"]
    groups = json.loads(cli(*flags, "--format", "json")[1])["groups"]
    assert [(g["data"]["group"], g["data"]["animals"]) for g in groups] == [
        ("column 11 = 1", 86),
        ("column 11 = 2", 85),
    ]
    assert cli(*flags)[1].count("Group: column 11") == 2


def test_users_text_stays_text(cli, write):
    path = write(
        'c1,c2,c3,=1+1\n1,0,1,"[red]\x1b[2J"\n1,1,0,x\n0,1,1,"[red]\x1b[2J"\n1,0,0,x\n1,1,1,x\n'
    )
    text, table = (
        cli("markov", path, "--covariates", "4", "--format", f)[1] for f in ("text", "csv")
    )
    assert "[red]?[2J" in text and "\x1b" not in text + table
    assert "'=1+1" in table and not any(
        cell.startswith("=") for row in csv.reader(io.StringIO(table)) for cell in row
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*VOLES, "--level", "0"), "--level"),
        ((*VOLES, "--memory", "long"), "--memory"),
        ((*VOLES, "-o", "data/../data/example1.dat"), "is an input"),
        ((*VOLES, "-o", "data"), "is a folder"),
        ((*VOLES, "--plot", "a.gif"), ".png, .svg or .pdf"),
        (("markov", "data/absent.dat"), "does not exist"),
        (("robust", "data/simulated-robust.csv"), "--periods"),
        (("continuous", "data/simulated-times.dat", "--covariates", "1,2"), "--end-time"),
        (("open", "data/simulated-open.csv", "--leave-out", "11"), "write 7 digits"),
        (("simulate", "markov", "--phi", "2"), "no use for --phi"),
        (("demo", "voles"), "no example"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(cli, arguments, message):
    status, out, error = cli(*arguments)
    assert (status, out, error.count("\n")) == (2, "", 1) and message in error


def test_a_full_disk_leaves_the_earlier_report_whole(cli, write, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write("earlier", "out.txt")
    monkeypatch.setattr(os, "fsync", full)
    status, _, error = cli(*VOLES, "-o", path)
    assert status == 2 and "No space left" in error
    assert path.read_text() == "earlier" and list(path.parent.iterdir()) == [path]


def test_an_unwritable_folder_is_caught_before_fitting(cli, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)
    status, _, error = cli("markov", "data/absent.dat", "-o", tmp_path / "out.txt")
    assert status == 2 and "Permission denied" in error


def test_a_closed_pipe_is_quiet():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command(), *VOLES], cwd=ROOT, env=ENVIRONMENT, **pipes) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_data_on_standard_input():
    assert "104.65" in run("markov", "-", answers=(DATA / "example1.dat").read_bytes()).stdout


@pytest.mark.parametrize(
    ("name", "suffix", "start"),
    [("markov", "png", b"\x89PNG"), ("continuous", "pdf", b"%PDF"), ("open", "svg", b"<?xml")],
)
def test_plot_files(cli, tmp_path, name, suffix, start):
    arguments = [name, *ANALYSES[name].example.split()]
    assert cli(*arguments, "--plot", tmp_path / f"a.{suffix}")[:2] == cli(*arguments)[:2]
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_the_plot_shows_the_results():
    result = care.loglinear(
        DATA / "example1.dat", model="M0,Mh-Darroch", profile=True, residuals=True
    )
    sizes, profile, frequencies, first, residuals = care.plot(result).axes
    assert list(sizes.lines[1].get_xdata()) == [
        result["M0"].abundance.lower,
        result["M0"].abundance.upper,
    ]
    assert (
        profile.get_title().endswith("Mh Darroch")
        and residuals.get_title() == "(e) Pearson residuals"
    )
    assert (frequencies.lines[0].get_ydata()[0], first.lines[0].get_ydata()[0]) == near(
        (1.386294, 4.143135)
    )


def loaded_by(program, answers, *arguments):
    code = (
        f"import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        f"from care.cli.main import {program} as main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments],
        input=answers,
        text=True,
        capture_output=True,
        cwd=ROOT,
    )
    return set(done.stderr.splitlines()[-1].split())


def test_heavy_modules_load_only_when_needed():
    for modules in (loaded_by("care", "", "--help"), loaded_by("care", ""), loaded_by("care3", "")):
        assert "care.cli.main" in modules and not {"numpy", "scipy"} & modules
    modules = loaded_by("care4", f"1\n104\n5\ndata/example1.dat\n{os.devnull}\n")
    assert "care.reports.analyses.markov" in modules
    assert (
        not {"scipy.stats", "scipy.optimize", "pandas", "matplotlib", "rich", "prompt_toolkit"}
        & modules
    )


def test_demo_copies_its_data_but_never_over_other_files(cli, tmp_path):
    assert cli("demo", "--copy", tmp_path / "new")[0] == 0
    assert (tmp_path / "new" / "coul.dat").read_bytes() == (DATA / "coul.dat").read_bytes()
    (tmp_path / "new" / "coul.dat").write_text("mine")
    status, _, error = cli("demo", "--copy", tmp_path / "new")
    assert status == 2 and "is not the example" in flat(error)
