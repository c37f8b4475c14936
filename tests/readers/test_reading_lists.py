"""Each way of writing the same cases gives the same table, and each doubt a remedy that works."""

import itertools
import random
import re

import pytest

from care.errors import AmbiguityError, InputError
from care.notes import codes
from care.readers.lists.read import read_lists
from care.readers.options import ReadOptions

LISTS = ("GP", "lab", "ward")
PATTERNS = [p for p in itertools.product((1, 0), repeat=3) if any(p)]
COUNTS = dict(zip(PATTERNS, (4, 9, 0, 30, 7, 22, 15)))  # Made up.
CASES = [pattern for pattern, count in COUNTS.items() for _ in range(count)]
LONG = [(f"p{i}", name) for i, on in enumerate(CASES) for name in itertools.compress(LISTS, on)]
EXPECTED = {frozenset(itertools.compress(LISTS, on)): n for on, n in COUNTS.items() if n}


@pytest.fixture
def read(tmp_path):
    def run(header, rows, lists=None, source=None, **options):
        path = tmp_path / "cases.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in [header, *rows]), "utf-8")
        try:
            strata = read_lists(path, ReadOptions(**options), lists, source)
        except InputError as error:
            in_cases(str(error).replace(str(path), ""))
            raise
        for data in strata:
            in_cases(" ".join([*data.source.notes, *(c.role for c in data.source.columns)]))
        return strata if "by" in options else strata[0]

    return run


def in_cases(text):
    assert not re.search("animal|occasion|captur|caught|trap", text, re.I)


def table(data):
    names = data.occasion_names
    return {frozenset(itertools.compress(names, on)): n for on, n in zip(data.caught, data.counts)}


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("marks", [(0, 1), ("No", "yes"), ("", "x"), ("FALSE", "TRUE"), ("", 1)])
def test_a_row_for_each_case(read, marks, ids):
    rows = [[f"p{i}"] * ids + [marks[on] for on in case] for i, case in enumerate(CASES)]
    assert table(read(["case"] * ids + [*LISTS], rows)) == EXPECTED


@pytest.mark.parametrize("heading", ["n", "Count", "freq", "Number of cases"])
@pytest.mark.parametrize("unknown", [None, "NA", "?", "", 0])
@pytest.mark.parametrize("empty_cells", [True, False])
def test_a_table_of_counts(read, heading, unknown, empty_cells):
    rows = [(*on, n) for on, n in COUNTS.items() if n or empty_cells]
    rows += [] if unknown is None else [(0, 0, 0, unknown)]
    assert table(read([*LISTS, heading], rows)) == EXPECTED


def test_patterns_in_one_column(read):
    data = read(["pattern", "n"], [("".join(map(str, on)), n) for on, n in COUNTS.items()])
    assert dict(zip(map(tuple, data.caught), data.counts)) == {p: n for p, n in COUNTS.items() if n}


@pytest.mark.parametrize(
    "header", [("case", "source"), ("NHS number", "Register"), ("PatientID", "list"), ("a", "b")]
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_long_table_in_any_order_with_duplicates(read, header, step):
    rows = [*LONG, *LONG[:5], ("P0", "LAB")]
    random.Random(1).shuffle(rows)
    data = read(header[::step], [row[::step] for row in rows])
    assert (table(data), data.occasion_names) == (EXPECTED, LISTS)
    assert "repeats_on_a_list" in codes(data.source.notes)


def test_a_long_table_with_other_columns(read):
    rows = [(n, *row, n % 2, int(row[0][1:]) % 2) for n, row in enumerate(LONG)]
    assert table(read(["record_id", "patient_id", "source", "fever", "died"], rows)) == EXPECTED


def test_a_long_table_with_a_row_for_every_case_and_list(read):
    rows = [(i, name, on) for i, case in enumerate(CASES) for name, on in zip(LISTS, case)]
    assert table(read(["id", "source", "seen_there"], rows)) == EXPECTED


def test_several_sources_in_a_cell(read):
    rows = [(i, "; ".join(itertools.compress(LISTS, on))) for i, on in enumerate(CASES)]
    assert table(read(["id", "sources"], rows)) == EXPECTED


def test_lists_chooses_among_the_sources_of_a_long_table(read):
    data = read(["id", "source"], LONG, lists="ward,GP")
    assert (data.occasion_names, data.animals) == (("GP", "ward"), len(CASES) - COUNTS[0, 1, 0])


@pytest.mark.parametrize("name", ["sex", "died", "Male (1=yes)"])
def test_a_fact_known_by_its_name_is_no_list(read, name):
    data = read([*LISTS, name], [(*case, i % 2) for i, case in enumerate(CASES)])
    assert table(data) == EXPECTED
    assert [column.name for column in data.source.columns if column.unused] == [name]


def test_a_yes_on_every_row_is_no_list(read):
    rows = [(*on, n, "checked") for on, n in {**COUNTS, (0, 0, 0): "NA"}.items()]
    assert table(read([*LISTS, "n", "remarks"], rows)) == EXPECTED


def test_a_mistyped_source_is_pointed_out(read):
    data = read(["id", "source"], [*LONG, ("p1", "ward.")])
    assert "level_may_be_slip" in codes(data.source.notes)


def test_a_fact_under_any_other_name_is_asked_about(read):
    rows = [(*case, i % 2) for i, case in enumerate(CASES)]
    with pytest.raises(AmbiguityError, match="diabetic") as doubt:
        read([*LISTS, "diabetic"], rows)
    without, including = doubt.value.choices
    assert table(read([*LISTS, "diabetic"], rows, lists=without)) == EXPECTED
    assert read([*LISTS, "diabetic"], rows, lists=including).occasions == 4


def test_among_people_on_no_list_the_choice_of_lists_is_flagged(read):
    rows = [(*case, i % 2) for i, case in enumerate([*CASES, *[(0, 0, 0)] * 6])]
    assert "lists_unverified" in codes(read([*LISTS, "diabetic"], rows).source.notes)


def test_a_list_named_like_a_fact_is_asked_about(read):
    with pytest.raises(AmbiguityError, match="died is the only mark"):
        read(["GP", "lab", "died"], CASES)


@pytest.mark.parametrize(
    ("header", "rows", "remedy"),
    [
        ([*LISTS, "size"], [(*on, n) for on, n in COUNTS.items()], {"frequency": "size"}),
        (
            [*LISTS, "boys", "girls"],
            [(*on, n // 3, n - n // 3) for on, n in COUNTS.items()],
            {"frequency": "boys,girls"},
        ),
        (LISTS, [(1, 0, ""), *CASES[:13], *CASES[14:]], {"blank_is_zero": True}),
        (["id", *LISTS], [*((i, *on) for i, on in enumerate(CASES)), (0, 1, 0, 0)], {"id": "id"}),
        (["id", "source"], [*LONG, ("", "lab")], {"drop_missing": True}),
        (["id", "where", "year"], [(*row, 2020) for row in LONG], {"source": "where"}),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, header, rows, remedy):
    with pytest.raises(AmbiguityError) as doubt:
        read(header, rows)
    assert [doubt.value.option] == list(remedy)
    assert table(read(header, rows, **remedy)) == EXPECTED


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (LISTS, [*CASES, (1, 2, 0)], "line 89: lab holds '2'"),
        ([*LISTS, "n"], [(1, 1, 0, 9), (1, 0, 0, "<5"), (0, 1, 1, 8)], "line 3: n holds '<5'"),
        ([*LISTS, "n"], [(1, 1, 0, 9), (1, 0, 0, ""), (0, 1, 1, 8)], "line 3: n is blank"),
        (["id", "source"], [*LONG, ("1.23457E+11", "lab")], "has rounded"),
        (["id", "source"], [(i, "lab") for i in range(5)], "only one list"),
        (["GP", "lab", "registry"], [[2 - on for on in case] for case in CASES], "no lists were"),
        (["height", "weight"], [(170, 60), (180, 71), (165, 55)], "no lists were found"),
        (
            ["area", *LISTS, "n"],
            [(area, *on, n) for area in ("N", "S", "All") for on, n in COUNTS.items()],
            "row of totals",
        ),
    ],
)
def test_refusals(read, header, rows, message):
    with pytest.raises(InputError, match=message):
        read(header, rows)


def test_strata_of_a_long_table_whose_ids_start_afresh(read):
    header, rows = ["area", "id", "source"], [(area, *row) for area in "AB" for row in LONG]
    with pytest.raises(InputError, match="--id area,id"):
        read(header, rows, by="area")
    assert [table(data) for data in read(header, rows, by="area", id="area,id")] == [EXPECTED] * 2
