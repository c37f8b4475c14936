"""Program CAPTURE's input, and refusals of files whose advice, when followed, works."""

import re

import pytest
from plain_table import CAUGHT, HEADER, ROWS, TABLE, beside, is_plain, text, workbook

import care
from care.readers.guide import Declared, read_declared
from care.readers.options import ReadOptions
from care.readers.read import load_table, read_table


def capture_input(task, form, record):
    lines = (f"A{i:02}{record(row)}" for i, row in enumerate(CAUGHT))
    form = f"format='({form})'\n" if form else ""
    return f"title='Voles'\ntask read captures {task}\n{form}read input data\n" + "\n".join(lines)


def nights(row, each):
    return "".join(each.format(j + 1) for j, caught in enumerate(row) if caught)


MATRIX = capture_input("occasions=4 x matrix", "a3,4f1.0", lambda r: "".join(map(str, r)))


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        MATRIX.upper() + "\nTASK POPULATION ESTIMATE ALL\n",
        capture_input("x matrix occasions=4", "", lambda r: " {} {} {} {}".format(*r)),
        capture_input("x matrix occasions=4", "", lambda r: " {}{}{}{}".format(*r)),
        capture_input(
            "x matrix occasions=4", "a3,t6,4(i1,1x)", lambda r: "f {} {} {} {}".format(*r)
        ),
        capture_input("non xy occasions=4", "", lambda r: nights(r, " {}")),
        capture_input("non xy occasions=4", "a3,4f2.0", lambda r: nights(r, " {}")),
        capture_input("occasions=4", "", lambda r: nights(r, " {} 7 2")),
        capture_input("xy reduced occasions=4", "a3,4(3f2.0)", lambda r: nights(r, " {}10 2")),
        capture_input(
            "xy complete occasions=4",
            "a3,4(2f2.0)",
            lambda r: "".join(" 310" if c else "    " for c in r),
        ),
    ],
    ids=range(10),
)
def test_the_input_forms_of_program_capture(content, write):
    assert is_plain(care.read(write(content, "voles.inp")))


PLAIN = text(TABLE)
REMARKS = [[*HEADER, "remark"], *([*r, "ok"] for r in ROWS)]
SPACED = capture_input("x matrix occasions=4", "a3,4g2", lambda r: " {} {} {} {}".format(*r))
ADVICE = {
    "binary file.*Save it as .csv": (bytes(range(256)), PLAIN, {}),
    "Save it as plain .xlsx": (b"\xd0\xcf\x11\xe0 old", workbook(TABLE), {}),
    "Save it again as .xlsx": (workbook(TABLE)[:900], workbook(TABLE), {}),
    "is empty.*Check that it was saved": ("# nothing\n", PLAIN, {}),
    "no rows of data. Check that it was saved": (text([HEADER]), PLAIN, {}),
    "not valid utf-8-sig.*--encoding": (
        b"\xef\xbb\xbf\xe9\n" + PLAIN.encode(),
        None,
        {"encoding": "cp1252"},
    ),
    "line 3: a quotation mark.*remove it": (
        text(REMARKS).replace("ok\nA3,", '"ok\nA3,'),
        text(REMARKS),
        {},
    ),
    "line 2: a quotation mark": (text(REMARKS).replace("ok", '"', 2), text(REMARKS), {}),
    "write NA for a missing": (
        text([*REMARKS[:-1], ROWS[-1]]),
        text([*REMARKS[:-1], [*ROWS[-1], "NA"]]),
        {},
    ),
    "another order": (
        text([*TABLE[:9], *([r[0], *r[:0:-1]] for r in [HEADER, *TABLE[9:]])]),
        text([*TABLE[:9], HEADER, *TABLE[9:]]),
        {},
    ),
    "one below the other": (
        text(beside(TABLE[:9], [HEADER, *TABLE[9:]])),
        text([*TABLE[:9], HEADER, *TABLE[9:]]),
        {},
    ),
    "line 2: n1 holds a spreadsheet error": (re.sub("A1,.", "A1,#REF!", PLAIN), PLAIN, {}),
    "add OCCASIONS=": (MATRIX.replace("occasions=4", ""), MATRIX, {}),
    "Remove that, and give --pick 1-4": (
        MATRIX.replace("x matrix", "x matrix captures=1-4"),
        MATRIX,
        {"pick": "1-4"},
    ),
    "its own file": (MATRIX + "\n" + MATRIX, MATRIX, {}),
    "below its READ INPUT DATA": (MATRIX.partition("A00")[0], MATRIX, {}),
    "line 5: as X MATRIX.*TASK or FORMAT": (MATRIX.replace("=4", "=5"), MATRIX, {}),
    "'4g2'.*remove that line": (SPACED, re.sub("format.*", "", SPACED), {}),
}


@pytest.mark.parametrize("message", ADVICE)
def test_following_the_advice_on_a_file_gives_the_plain_table(message, write):
    broken, mended, options = ADVICE[message]
    with pytest.raises(care.InputError, match=message):
        care.read(write(broken))
    assert is_plain(care.read(write(mended or broken), **options))


SITES = [[*HEADER, "site"], *([*r, i % 3 + 1] for i, r in enumerate(ROWS))]


@pytest.mark.parametrize(
    ("content", "given", "message", "advised"),
    [
        (PLAIN, {"encoding": "klingon"}, "Try utf-8", {"encoding": "utf-8"}),
        (PLAIN, {"delimiter": "commas"}, "comma or semicolon", {"delimiter": "comma"}),
        (workbook(TABLE), {"sheet": "Data"}, "Its sheets are Sheet", {"sheet": "Sheet"}),
        (workbook(TABLE, Blank=[]), {"sheet": 1}, "Choose one with --sheet", {"sheet": 2}),
        (text(SITES), {"covariates": "site"}, "--categorical site", {"categorical": "site"}),
        (text(SITES), {"covariates": "site"}, "--continuous site", {"continuous": "site"}),
        (
            text(SITES),
            {"reference": {"site": 2}},
            "Add --categorical site",
            {"reference": {"site": 2}, "categorical": "site"},
        ),
        (
            text(SITES),
            {"reference": {"site": 9}, "categorical": "site"},
            "levels are 1, 2",
            {"reference": {"site": 1}, "categorical": "site"},
        ),
        (
            text(REMARKS),
            {"continuous": "remark"},
            "declare the covariate categorical",
            {"categorical": "remark"},
        ),
        (
            text([*SITES, ["B1", 1, 1, 1, 1, "#REF!"]]),
            {"categorical": "site"},
            "--drop-missing",
            {"categorical": "site", "drop_missing": True},
        ),
    ],
    ids=range(10),
)
def test_following_the_advice_on_an_option(content, given, message, advised, write):
    with pytest.raises(care.InputError, match=message):
        care.read(write(content), **given)
    assert is_plain(care.read(write(content), **advised))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"animals": 3}, f"has {len(ROWS)} distinct individuals"),
        ({"width": 3}, "Correct the counts"),
        ({"categorical": 2}, "Correct the counts"),
        ({"covariates_first": True}, "Put covariates first"),
    ],
)
def test_correcting_the_counts_given_to_a_guide(given, message, write):
    right, options = {"animals": len(ROWS), "width": 4, "categorical": 1}, ReadOptions()
    rows = [[*HEADER[1:], "sex"], *([*row, i % 2] for i, row in enumerate(CAUGHT))]
    first = "covariates_first" in given
    table = load_table(write(text(rows if first else rows[1:])), options)
    with pytest.raises(care.InputError, match=message):
        read_declared(table, Declared(**right | given), options)
    if first:
        table = load_table(write(text([row[-1], *row[:-1]] for row in rows)), options)
    declared = Declared(**right, covariates_first=first)
    assert is_plain(read_table(table, read_declared(table, declared, options))[0])
