"""The newer reports, and every --help, fit a terminal of 80 columns."""

import unicodedata

import pytest
from support import DATA, flat

from care.cli import main
from care.cli.parser import command_names
from care.reports.document import Bullets, Document, Section, Table
from care.reports.text import as_text

NAMES = {
    "long": lambda word: f"{word}_as_recorded_by_the_northern_field_team_in_the_second_notebook",
    "wide": lambda word: f"{word}東京都立衛生研究所感染症発生動向調査報告書北部地区第二調査班",
}
MANY = 1_000_000


def too_wide(text):
    def width(line):
        return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in line)

    # A command is never folded, so that it can be pasted.
    return [s for s in text.splitlines() if width(s) > 80 and not s.lstrip().startswith("care ")]


def table(file, name, times, renamed=(), counts=()):
    """A bundled file, with the words `renamed`, and the columns of `counts` multiplied."""
    head, *rows = (line.split(",") for line in (DATA / file).read_text().splitlines())
    rows = [[str(int(c) * times) if h in counts else c for h, c in zip(head, r)] for r in rows]
    lines = (",".join(name(c) if c in renamed else c for c in row) for row in [head, *rows])
    return "\n".join(lines)


def case(command, name, times):
    if command == "closed":
        head, *rows = table("simulated-closed.csv", name, 1, ["sex", "f", "m"]).splitlines()
        text = "\n".join([f"{head},freq", *(f"{row},{times}" for row in rows)])
        return text, ["--covariates", name("sex"), "--model", "M0,Mt+cov,Mb"]
    if command == "lists":
        lists = ["hospital", "laboratory", "registry", "pharmacy"]
        return table("simulated-lists.csv", name, times, lists, ["freq"]), []
    if command == "survival":
        text = table("simulated-survival.csv", name, times, ["sex", "M", "F"], ["freq"])
        return text, ["--survival", f"1,{name('sex')}", "--capture", "1"]
    if command == "removal":
        passes = ["pass1", "pass2", "pass3"]
        return table("simulated-removal.csv", name, times, ["upper", "lower"], passes), []
    if command == "schnabel":
        counts = ["caught", "recaptured", "newly_marked"]
        head, *rows = table("simulated-schnabel.csv", name, times, (), counts).splitlines()
        rows = [f"{name(site)},{row}" for site in "ab" for row in rows]
        return "\n".join([f"site,{head}", *rows]), []
    rows = [f"{name(site)},{120 * times},{95 * times},{23 * times}" for site in "ab"]
    return "\n".join(["site,marked,caught,recaptured", *rows]), []


@pytest.mark.parametrize(("names", "times"), [("long", 1), ("wide", MANY)])
@pytest.mark.parametrize(
    "command", ["closed", "lists", "survival", "two-sample", "schnabel", "removal"]
)
def test_reports(command, names, times, cli, write, monkeypatch):
    text, flags = case(command, NAMES[names], times)
    path = write(text, f"{NAMES[names]('data')}.csv")
    monkeypatch.chdir(path.parent)
    status, out, err = cli(command, path.name, *flags)
    assert status == 0, err
    assert too_wide(out) == []


@pytest.mark.parametrize(
    "words",
    [
        "care",
        "care4",
        "care3",
        "care x.csv",
        *(f"care {name}" for name in command_names()),
    ],
)
def test_help(words, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    program, *arguments = words.split()
    with pytest.raises(SystemExit):
        getattr(main, program)([*arguments, "--help"])
    out = capsys.readouterr().out
    assert "usage:" in out and too_wide(out) == []


def test_a_wide_table_loses_nothing():
    rows = [[f"row{i}", *(f"{i}{j}0000000.5" for j in range(12))] for i in (1, 2)]
    wide = Table(["Name", *(f"h{j}" for j in range(12))], [*rows, ["short", "7"]])
    text = as_text(Document([wide]))
    assert too_wide(text) == []
    for label, *figures in rows:
        parts = [line.split()[1:] for line in text.splitlines() if line.startswith(label)]
        assert [figure for part in parts for figure in part] == figures
    as_printed = as_text(Document([Section("Table 10", [wide], guide=True)]))
    assert as_printed.count("row1") == 1


def test_a_long_label_is_folded_and_its_figures_stay_on_its_first_line():
    label = "the northern marsh " * 6
    lines = as_text(Document([Table(["Site", "N"], [[label, "12.5"]], rules=False)])).splitlines()
    assert too_wide("\n".join(lines)) == [] and lines[1].endswith(" 12.5")
    assert flat(" ".join(lines[1:]).replace("12.5", "")) == label.strip()


def test_a_path_is_never_broken():
    path = "/folder" * 15
    assert path in as_text(Document([Bullets([f"Run it on {path} again."])]))
