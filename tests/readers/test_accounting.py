"""Every row and column of an input is used, or is named as left out."""

import random
import re
from pathlib import Path

import openpyxl
import pytest

import care
from care.readers.formats.registry import read_records
from care.readers.options import ReadOptions
from care.readers.read import load_table

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("tests/faults/*/*"), *ROOT.glob("data/*.csv"), *ROOT.glob("data/*.dat")])
HOURS = {"times": True, "end_time": 72}
OPTIONS = {
    "two-species-log.csv": {"id": "species,tag"},
    "secr-empty-session.txt": {"by": "Session"},
    "live-dead.inp": {"pick": "1,3,5,7,9"},
    "robust-log.csv": {"when": "session,night"},
    "durations-log.csv": HOURS,
    "durations-log.xlsx": HOURS,
    "durations-wide.xlsx": HOURS,
    "example2-1.dat": {"categorical": "11,12"},
    "simulated-times.dat": HOURS | {"covariates": "1,2"},
}
# Three that must be refused, and the occasional covariates of example 2.
NO_CAPTURES = {
    "example2-2.dat",
    "simulated-survival-effort.csv",
    "formulas-no-header.xlsx",
    "formulas-with-header.xlsx",
    "sixteen-digit-histories.xlsx",
}
# These notes name lines that are used all the same.
REMARKS = {"hash_ids", "control_characters", "times_sorted", "death_in_remark", "merged_cells"}


def filled_lines(path):
    """Found without the program. A quoted cell that runs over lines counts at its first."""
    if path.suffix == ".xlsx":
        sheet = openpyxl.load_workbook(path).worksheets[-1]
        return {cell.row for row in sheet for cell in row if cell.value is not None}
    lines, quotes = set(), 0
    text = re.sub(r"(?s)/\*.*?\*/", lambda m: "\n" * m[0].count("\n"), path.read_text("latin-1"))
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip(" ,\t") and quotes % 2 == 0:
            lines.add(number)
        quotes += line.count('"')
    return lines


def check_account(path, **options):
    """Returns the data, and the lines that the notes leave out."""
    groups = care.read_groups(path, **options)
    notes = [note for data in groups for note in data.source.notes if note.code not in REMARKS]
    left_out = {line for n in notes for line in n.values.get("lines", [n.values.get("line")])}
    table, records = load_table(path, ReadOptions()), read_records(path, ReadOptions())

    unexplained = filled_lines(path) - set(table.lines.tolist()) - left_out
    assert len(unexplained) <= table.has_header
    assert all(line < table.lines[0] for line in unexplained)

    rows = [records.rows[i] for i, n in zip(records.order, records.lines) if n not in left_out]
    filled = {number for row in rows for number, cell in enumerate(row, 1) if cell.strip()}
    aside = {number for n in notes if n.code == "side_table" for number in n.values["columns"]}
    roles = {column.number: column.role for column in groups[0].source.columns}
    if "count_columns" not in {note.code for note in notes}:
        assert filled <= {*roles, *aside}
    assert all(roles.values())

    used = [row for row, line in enumerate(table.lines) if line not in left_out]
    check_sums(groups, table, used, roles, notes)
    return groups[0], left_out - {None}


def check_sums(groups, table, used, roles, notes):
    def total(*wanted):
        columns = [c for c in table.columns if roles.get(c.number, "").startswith(wanted)]
        return sum(abs(int(column.cell(row))) for column in columns for row in used)

    def said(code, value):
        return sum(note.values[value] for note in notes if note.code == code)

    layout = groups[0].source.layout
    if "summary" in layout:
        caught = sum(sum(getattr(d, "catches", None) or d.caught) for d in groups)
        first_samples = total("marked") if "marked, caught" in layout else 0
        assert caught == total("catch", "caught") + first_samples
    elif "log" in layout:
        merged = said("repeats_in_log", "repeats") + said("simultaneous_repeats", "repeats")
        captures = sum(data.captures for data in groups)
        assert captures + merged + said("misses_in_log", "rows") == len(used)
    elif stacked := [note for note in notes if note.code == "count_columns"]:
        counts = [c for c in table.columns if c.name in stacked[0].values["columns"]]
        assert groups[0].animals == sum(int(c.cell(row)) for c in counts for row in used)
    else:
        assert sum(data.animals for data in groups) == (total("frequency") or len(used))


@pytest.mark.parametrize(
    "path", [path for path in FILES if path.name not in NO_CAPTURES], ids=lambda path: path.name
)
def test_sample_files(path):
    check_account(path, **OPTIONS.get(path.name, {}))


def untidy(rng, is_log):
    """Its lines, each with whether it is to be used; and the names of its spare columns."""
    histories = [[int(rng.random() < 0.4) for _ in range(4)] for _ in range(rng.randint(20, 40))]
    if is_log:
        header = ["id", "night"]
        rows = [([f"m{i}", j + 1], True) for j in range(4) for i, h in enumerate(histories) if h[j]]
        rows.insert(rng.randrange(1, len(rows)), ([rng.choice(["", "unmarked"]), 2], False))
    else:
        header = ["id", "n1", "n2", "n3", "n4"]
        rows = [([f"m{i}", *history], any(history)) for i, history in enumerate(histories)]
    spare = {"weight": [17.5, 20.25, "NA"], "observer": ["AB", "CD"], "notes": ["", "ear torn"]}
    spare = dict(rng.sample(sorted(spare.items()), rng.randint(0, 3)))
    header += spare
    rows = [([*row, *map(rng.choice, spare.values())], used) for row, used in rows]
    for stray in rng.sample([header, ["# traps moved"], ["// rain"], []], rng.randint(0, 4)):
        rows.insert(rng.randrange(3, len(rows) - 3), (stray, False))
    top = [["Voles of the upper field"]] * rng.randint(0, 1)
    foot = [[], ["Entered from the field book"]] * rng.randint(0, 1)
    rows = [*((row, False) for row in top), (header, True), *rows, *((row, False) for row in foot)]
    return [(",".join(map(str, row)), used) for row, used in rows], set(spare)


@pytest.mark.parametrize("seed", range(60))
def test_random_untidy_tables(write, seed):
    lines, spare = untidy(random.Random(seed), is_log=seed % 2)
    data, left_out = check_account(Path(write("\n".join(text for text, _ in lines))))
    assert left_out == {n for n, (text, used) in enumerate(lines, 1) if text and not used}
    assert {column.name for column in data.source.columns if column.unused} == spare
