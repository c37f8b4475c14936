"""However a table is saved, it reads the same; however it is damaged, there is no traceback."""

import io
import sys

import numpy as np
import openpyxl
import pandas
import pytest
from support import random_histories

import care

HISTORIES = [
    ["id", "c1", "c2", "c3", "site", "weight"],
    ["a1", 1, 0, 1, "pré", 20.5],
    ["a2", 0, 1, 1, "bois", 18.25],
    ["a3", 1, 1, 0, "pré", 19],
    ["a4", 0, 0, 1, "bois", 22.75],
    ["a5", 1, 0, 1, "bois", 17.5],
]
TIMES = [
    ["site", "weight", "t1", "t2", "t3"],
    ["pré", 20.5, 0.25, 1.5, 1.75],
    ["bois", 18.25, 0.5, 0, 0],
    ["pré", 19, 0.125, 1, 0],
    ["bois", 22.75, 1.25, 0, 0],
]
NIGHTS = [["sky", "effort"], ["dégagé", 10.5], ["couvert", 12], ["dégagé", 9.25]]
COVARIATES = {"categorical": "site", "continuous": "weight"}


def text(rows, separator=",", end="\n", cell=str):
    return "".join(separator.join(map(cell, row)) + end for row in rows)


def workbook(rows, others=()):
    book = openpyxl.Workbook()
    book.active.title = "Captures"
    for row in [["Spring survey"], [], *rows]:
        book.active.append([None, *row])
    for name in others:
        book.create_sheet(name).append([1, 0, 1])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def restyled(rows):
    """Labels in other cases and spacing, in a minority of the rows."""
    last = [f" {cell.upper()} " if cell in ("bois", "dégagé") else cell for cell in rows[-1]]
    return [*rows[:-1], last]


FORMS = {
    "spaces": lambda rows: text(rows, " "),
    "tabs": lambda rows: text(rows, "\t"),
    "semicolons and decimal commas": lambda rows: text(
        rows, ";", cell=lambda c: str(c).replace(".", ",")
    ),
    "spaces and decimal commas": lambda rows: text(
        rows, " ", cell=lambda c: str(c).replace(".", ",")
    ),
    "prn": lambda rows: text(rows, "", cell=lambda c: f"{c:>9}"),
    "xlsx": workbook,
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows, "\t").encode("utf-16-be"),
    "code page": lambda rows: text(rows).encode("cp1252"),
    "crlf": lambda rows: text(rows, end="\r\n"),
    "bare cr": lambda rows: text(rows, end="\r"),
    "no last line end": lambda rows: text(rows).rstrip(),
    "quotes": lambda rows: text(rows, cell=lambda c: f'"{c}"'),
    "quotes and spaces": lambda rows: text(rows, " ", cell=lambda c: f'"{c}"'),
    "padding": lambda rows: text(rows, " , "),
    "blank rows": lambda rows: "\n" + text(rows, end="\n\n") + ",,,,\n",
    "comments": lambda rows: "# by hand\n" + text(rows[:2]) + "# wet night\n" + text(rows[2:]),
    "title": lambda rows: "Survey of 2019\n" + text(rows),
    "long title": lambda rows: "Voles caught on the north grid in June 2019\n" + text(rows, " "),
    "trailing separators": lambda rows: text(rows, end=",,\n"),
    "excel's sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "labels in other cases": lambda rows: text(restyled(rows)),
}


def contents(data):
    arrays = [data.caught, data.counts] if hasattr(data, "caught") else [data.row, data.times]
    covariates = [
        (c.name, [level.casefold() for level in c.levels], c.values.tolist())
        for c in data.covariates
    ]
    return [array.tolist() for array in arrays], covariates


@pytest.mark.parametrize("form", FORMS)
def test_histories_and_individual_covariates(form, write):
    data = care.read(write(FORMS[form](HISTORIES)), **COVARIATES)
    assert contents(data) == (
        [[[0, 0, 1], [0, 1, 1], [1, 0, 1], [1, 0, 1], [1, 1, 0]], [1] * 5],
        [
            ("site", ["bois", "pré"], [0, 0, 0, 1, 1]),
            ("weight", [], [22.75, 18.25, 17.5, 20.5, 19]),
        ],
    )


@pytest.mark.parametrize("form", FORMS)
def test_times(form, write):
    data = care.read(write(FORMS[form](TIMES)), times=True, end_time=2, **COVARIATES)
    assert contents(data) == (
        [[0, 0, 0, 1, 2, 2, 3], [0.25, 1.5, 1.75, 0.5, 0.125, 1, 1.25]],
        [("site", ["bois", "pré"], [1, 0, 1, 0]), ("weight", [], [20.5, 18.25, 19, 22.75])],
    )


@pytest.mark.parametrize("form", FORMS)
def test_occasional_covariates(form, write):
    caught = random_histories(np.random.default_rng(1), 60, 3)
    ours, clean = (
        care.markov(caught, occasion_file=write(make(NIGHTS)))["MM*t"].parameters
        for make in (FORMS[form], text)
    )
    assert [(p.name, p.value) for p in ours] == [(p.name, p.value) for p in clean]
    assert [p.meaning.casefold() for p in ours[1:]] == [
        "sky = couvert, against dégagé",
        "effort, per unit",
    ]


def test_standard_input_frames_and_arrays(write, monkeypatch):
    expected = contents(care.read(write(text(HISTORIES)), **COVARIATES))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text(HISTORIES).encode())))
    frame = pandas.DataFrame(HISTORIES[1:], columns=HISTORIES[0])
    for source in (
        "-",
        frame,
        frame.astype({"c1": bool, "c2": float}),
        HISTORIES,
        frame.to_dict("list"),
    ):
        assert contents(care.read(source, **COVARIATES)) == expected
    assert care.read(frame[["c1", "c2", "c3"]].to_numpy()).captures == 9


def test_a_workbook_with_several_sheets_needs_a_choice(write):
    path = write(workbook(HISTORIES, ["Autumn"]), "a.xlsx")
    with pytest.raises(care.InputError, match=r"Captures and Autumn.*--sheet"):
        care.read(path)
    assert care.read(path, sheet="captures").animals == care.read(path, sheet=1).animals == 5


def test_a_quoted_remark_may_span_lines(write):
    path = write('c1,c2,remark\n1,0,"wet,\ncold"\n1,1,\n0,2,\n')
    with pytest.raises(care.InputError, match="line 5: c2 holds '2'"):
        care.read(path)


def random_table(rng):
    """A random layout of random animals, with the options that it needs."""
    caught = random_histories(rng, rng.integers(12, 60), rng.integers(2, 9), logit=0)
    caught[0] = 1
    sexes = rng.choice(["f", "m"], len(caught)).tolist()
    layout = rng.choice(["wide", "string", "log", "tally"])
    marks = [("0", "1"), ("N", "Y"), ("FALSE", "TRUE")][rng.integers(3)]
    names = [f"night{j + 1}" for j in range(caught.shape[1])]
    if layout == "log":
        rows = [[f"m{i}", j + 1, sexes[i]] for i, j in rng.permutation(np.argwhere(caught))]
        return caught, sexes, [["id", "occasion", "sex"], *rows]
    if layout == "string":
        return (
            caught,
            sexes,
            [["ch", "sex"], *(["".join(map(str, r)), s] for r, s in zip(caught, sexes))],
        )
    rows = [(*(marks[v] for v in row), sex) for row, sex in zip(caught, sexes)]
    if layout == "tally":
        return (
            caught,
            sexes,
            [[*names, "sex", "freq"], *([*r, rows.count(r)] for r in dict.fromkeys(rows))],
        )
    return caught, sexes, [["id", *names, "sex"], *([i, *row] for i, row in enumerate(rows, 1))]


@pytest.mark.parametrize("seed", range(200))
def test_random_data_in_random_forms_come_back_unchanged(seed, write):
    rng = np.random.default_rng(seed)
    caught, sexes, rows = random_table(rng)
    data = care.read(write(FORMS[rng.choice(list(FORMS))](rows)), categorical="sex")
    (sex,) = data.covariates
    found = [
        (row.astype(int).tolist(), sex.levels[level])
        for row, level, count in zip(data.caught, sex.values, data.counts)
        for _ in range(count)
    ]
    assert sorted(found) == sorted(zip(caught.tolist(), sexes))


@pytest.mark.parametrize("seed", range(12))
def test_damaged_files_give_data_or_one_message(seed, write):
    rng = np.random.default_rng(seed)
    junk = [
        b"\0",
        b'"',
        b";",
        b",",
        b"\n",
        b" ",
        b"\xff",
        b"-",
        b"9" * 30,
        b"1e999",
        b"#",
        b"/*",
        b"\x1b[2J",
        b".",
    ]
    refused = 0
    for _ in range(50):
        rows = [HISTORIES, TIMES, random_table(rng)[2], [["0110", "1;"], ["1010", "2;"]]][
            rng.integers(4)
        ]
        content = FORMS[rng.choice(list(FORMS))](rows)
        content = content.encode() if isinstance(content, str) else content
        for _ in range(rng.integers(1, 5)):
            at = rng.integers(len(content) + 1)
            content = (
                content[:at]
                + junk[rng.integers(len(junk))]
                + content[at + rng.choice([0, 1, 5, 999]) :]
            )
        options = {"times": True, "end_time": 2} if rows is TIMES else {}
        try:
            assert care.read(write(content), **options).animals > 0
        except care.InputError as error:
            refused += 1
            assert "\x1b" not in str(error) and "\n" not in str(error)
    assert refused
