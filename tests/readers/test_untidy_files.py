"""Tables among clutter, and cells that a spreadsheet has damaged.

The figures for the made-up files in faults/ are those of the same data in a plain form. The other
tests dress one plain table in many ways, and expect its histories back.
"""

import io
import re

import numpy as np
import pandas
import pytest
from plain_table import (
    CAUGHT,
    EVENTS,
    FAULTS,
    HEADER,
    ROWS,
    STRINGS,
    SUMMARY,
    SUMS,
    TABLE,
    beside,
    check,
    is_plain,
    log,
    noted,
    rewritten,
    text,
    workbook,
)

import care
from care.notes import codes
from care.readers.options import ReadOptions
from care.readers.read import load_table


@pytest.mark.parametrize(
    ("name", "animals", "size", "code", "values"),
    [
        ("hash-ids.csv", 59, 71.1, "hash_ids", {}),
        ("comments-over-lines.csv", 46, 52.4, None, {}),
        ("comments-many-lines.csv", 46, 52.4, None, {}),
        ("repeated-header.csv", 46, 52.4, "header_repeated", {"lines": [30]}),
        ("side-table.xlsx", 51, 57.7, "side_table", {"columns": [8, 9]}),
        ("rmark-row-names.txt", 56, 63.3, None, {}),
        ("capture-program-input.txt", 54, 63.7, "capture_input", {"form": "X MATRIX"}),
        ("read-me-first.xlsx", 54, 61.7, "other_sheets", {"sheets": ["Read-me"]}),
        ("control-character.csv", 53, 56.7, "control_characters", {"lines": [19]}),
    ],
)
def test_the_fault_files(name, animals, size, code, values):
    check(FAULTS / name, animals, size)
    assert not code or values.items() <= noted(care.read(FAULTS / name), code).items()


@pytest.mark.parametrize("name", ["formulas-with-header.xlsx", "formulas-no-header.xlsx"])
def test_formulas_are_refused_until_their_values_are_saved(name, write):
    with pytest.raises(care.InputError, match=r"cells A4\d, B4\d.*67 more.*and save it"):
        care.read(FAULTS / name)

    def calculate(xml):
        pattern = r"(<f>MIN\(1,(\d+)\)</f>)<v ?(/>|></v>)"
        return re.sub(pattern, lambda f: f"{f[1]}<v>{min(1, int(f[2]))}</v>", xml)

    check(write(rewritten((FAULTS / name).read_bytes(), calculate)), 56, 76.0)


def test_formulas_stored_as_zero_are_refused_and_as_empty_text_are_not(write):
    content = workbook([[*HEADER, "remark"], *ROWS[:-1], [*ROWS[-1], "=B2"]])
    with pytest.raises(care.InputError, match=f"cell F{len(TABLE)}"):
        care.read(write(rewritten(content, lambda xml: re.sub("<v ?(/>|></v>)", "<v>0</v>", xml))))
    empty = rewritten(content, lambda xml: xml.replace("><f>", ' t="str"><f>'))
    assert is_plain(care.read(write(empty)))


def test_sixteen_digits_are_refused_until_they_are_text(write):
    with pytest.raises(care.InputError, match=r"row 6: ch .* 16th on is lost.*as text"):
        care.read(FAULTS / "sixteen-digit-histories.xlsx")
    rows = [["ch"], ["1000000000000001"], ["1000000000000010"], ["0100000000000001"]]
    assert care.read(write(workbook(rows))).captures == 6


@pytest.mark.parametrize(
    "content",
    [
        workbook(log(lambda i: 9851210123456000 + i // 10 * 10)),
        workbook(log(lambda i: 9.85121012345e17 + i * 1000, "Tag Code")),
        text(log(lambda i: "9.85E+14", "pit")),
        text(log(lambda i: f"9,8512{i % 3}E+14"), ";"),
        text(log(lambda i: 9851210123456000 + i // 2 * 10)),
        text([["1.01E+15"], ["1.1E+15"], ["10100000"]]),
        workbook([[1010000000000000], [1100000000000000], [1000100000000000]]),
    ],
    ids=range(7),
)
def test_rounded_ids_and_histories_are_refused(content, write):
    with pytest.raises(care.InputError, match=r"rounded it as a number.*as text"):
        care.read(write(content))


CLUTTER = {
    "side table": (beside(TABLE, SUMMARY), "side_table"),
    "side table lower down": (beside(TABLE, SUMMARY, 9), "side_table"),
    "side table on the left": (beside(SUMMARY, TABLE), "side_table"),
    "side table that starts higher": (beside(SUMMARY, TABLE, 2), "side_table"),
    "side table that is longer": (
        beside(TABLE, [["trap", "x", "y"], *([k, k, 2] for k in range(150))]),
        "side_table",
    ),
    "side table of a log": (beside(log(str), SUMMARY), "side_table"),
    "side table and no header": (beside(CAUGHT, SUMMARY), "side_table"),
    "side table of formulas": (beside(TABLE, [["night", "total"], [1, "=SUM(B:B)"]]), "side_table"),
    "summary below": ([*TABLE, [], *SUMMARY], "foot_skipped"),
    "summary across, below": (
        [*TABLE, [], ["night", 1, 2, 3, 4], ["caught", *SUMS]],
        "foot_skipped",
    ),
    "summary below a log": ([*log(str), [], *SUMMARY], "foot_skipped"),
    "in scientific notation": ([HEADER[1:], *([f"{c}E+00" for c in r] for r in CAUGHT)], None),
    "title over the empty column": (
        [["Voles", *[None] * 4, "draft"], *beside(TABLE, SUMMARY)],
        "side_table",
    ),
    "summary above": ([*SUMMARY, [], *TABLE], "titles_skipped"),
    "particulars above": ([["Site", "A"], ["Year", 2019], [], *TABLE], "titles_skipped"),
    "title on each page": (
        [["Voles"], *TABLE[:9], ["Voles"], HEADER, *TABLE[9:]],
        "header_repeated",
    ),
    "footnote": ([*TABLE, ["Checked against the field book"]], "foot_skipped"),
    "footnote of a log": ([*log(str), [], ["End of report"]], "foot_skipped"),
    "totals": ([*TABLE, ["Total", *SUMS]], "totals_skipped"),
    "totals of formulas": ([*TABLE, ["Total", *["=SUM(B2:B9)"] * 4]], "totals_skipped"),
    "totals without a label": ([*TABLE, [None, *SUMS]], "totals_skipped"),
    "totals without ids": ([*CAUGHT, SUMS], "totals_skipped"),
    "totals and means": ([*TABLE, ["Sum", *SUMS], ["Mean", *[0.4] * 4]], "totals_skipped"),
    "subtotals": ([*TABLE[:9], ["Subtotal", 3, 4, 1, 0], *TABLE[9:]], "totals_skipped"),
    "totals of a log": ([*log(str), ["Total", len(EVENTS)]], "totals_skipped"),
    "header on each page": (
        [*TABLE[:9], *TABLE[:1], *TABLE[9:20], [], [c.upper() for c in HEADER], *TABLE[20:]],
        "header_repeated",
    ),
    "numbered header again": (
        [["id", 1, 2, 3, 4], *ROWS[:9], ["id", 1, 2, 3, 4], *ROWS[9:]],
        "header_repeated",
    ),
    "header of a log again": ([*log(str)[:9], log(str)[0], *log(str)[9:]], "header_repeated"),
    "long ids as text": (log(lambda i: str(9851210123456000 + i)), None),
    "ids of 15 digits": (log(lambda i: 985121012345600 + i), None),
    "every id with #": ([HEADER, *([f"#{r[0]}", *r[1:]] for r in ROWS)], None),
    "every id of a log with #": (log(lambda i: f"#{i}"), None),
    "some ids of a log with #": (log(lambda i: "#" * (i % 2) + str(i), "tag"), None),
    "rounded ids beside histories": (
        [HEADER, *(["9.85E+14", *r] for r in CAUGHT)],
        "numbers_rounded",
    ),
    "an error in a spare column": (
        [[*HEADER, "mass"], *([*r, "#DIV/0!"] for r in ROWS)],
        "error_cells",
    ),
}


@pytest.mark.parametrize("form", [text, workbook])
@pytest.mark.parametrize("kind", CLUTTER)
def test_the_table_is_found_and_the_rest_is_named(kind, form, write):
    rows, code = CLUTTER[kind]
    data = care.read(write(form(rows)))
    assert is_plain(data) and (not code or noted(data, code))


def test_what_only_looks_like_clutter_is_kept(write):
    sexes = [["sex", "mass"], *(["fm"[i % 2], 20 + i] for i in range(len(ROWS)))]
    assert is_plain(care.read(write(text(beside(TABLE, sexes))), covariates="sex,mass"))
    assert is_plain(care.read(write(text([*TABLE[:-2], [], *TABLE[-2:]]))))
    cuts = [["cut", *HEADER], *(["total" if r[1] else "part", *r] for r in ROWS)]
    assert len(load_table(write(text(cuts)), ReadOptions())) == len(ROWS)
    with pytest.raises(care.InputError, match="n1 holds '7'"):
        care.read(write(text([*TABLE, [], ["B1", 7, 7, 7, 0]])))


def test_a_side_table_joins_the_data_once_the_empty_column_goes(write):
    rows = beside(TABLE, [["sex", "age"], *[["f", "old"], ["m", "young"]] * 5])
    assert noted(care.read(write(text(rows))), "side_table") == {"columns": [7, 8]}
    joined = [[*row[:5], *(row[6:] or [None, None])] for row in rows]
    assert care.read(write(text(joined)), covariates="sex", drop_missing=True).animals == 10


def test_row_sums_without_values_and_merged_ids(write):
    data = care.read(write(workbook([[*HEADER, "total"], *([*r, "=SUM(B2:E2)"] for r in ROWS)])))
    assert is_plain(data) and noted(data, "sums_unsaved") == {"column": "total"}
    rows = [["id", "occasion"], ["a", 1], [None, 2], ["b", 2], ["# wet"]]
    data = care.read(write(workbook(rows, merge=["A2:A3"])))
    assert (data.animals, data.captures, noted(data, "remark_rows")) == (2, 3, {"lines": [5]})


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_comments_beside_ids_that_begin_with_a_hash(separator, write):
    rows = [["# voles, 2019"], HEADER, ["#7", *CAUGHT[0]], ["# wet night"], *ROWS[1:]]
    struck = [["#A2", 1, 1, 1, 1], ["%B1", 1, 1, 1, 1], ["//#8", 1, 1, 1, 1]]
    data = care.read(write(text(rows + struck, separator)))
    assert is_plain(data) and noted(data, "hash_ids") == {"lines": [3]}
    assert noted(data, "comments_skipped") == {"lines": [1, 4]}
    assert len(noted(data, "rows_commented_out")["lines"]) == 3
    assert care.read(write(text([*rows, ["B1", 1, 1, 1, 1]], separator))).animals == len(ROWS) + 1
    assert is_plain(care.read(write(text([*CAUGHT, ["#1", 1, 1, 1]], separator))))


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "remark",
    ['"a\n"', '"\n\n# 2, 3\n"', '"5"" tail\r\nsaid ""ok"""', '"a\0b"', "a\x07", '"x;\ny;\nz;"'],
)
def test_remarks_hold_anything(remark, separator, write):
    rows = [[*HEADER, "remark"], *([*r, "ok" if i % 9 else remark] for i, r in enumerate(ROWS))]
    assert is_plain(care.read(write(text(rows, separator))))


@pytest.mark.parametrize(
    "content",
    [
        text(
            [['"ch"', '"sex"'], *([f'"{i}"', f'"{s}"', '"f"'] for i, s in enumerate(STRINGS, 1))],
            " ",
        ),
        text([['""', '"ch"'], *([f'"{i}"', f'"{s}"'] for i, s in enumerate(STRINGS, 1))]),
        text([["ch", "mass"], *([i, s, None] for i, s in enumerate(STRINGS, 1))], "\t"),
        text(
            [[*HEADER, "mass"], *([i, *r, None if i % 4 else 20] for i, r in enumerate(ROWS))], "\t"
        ),
        text([HEADER, *([*r, "ok"] for r in ROWS)]).replace("n4", "n4,"),
        pandas.DataFrame(ROWS, columns=HEADER).to_csv(),
        pandas.DataFrame(CAUGHT, columns=HEADER[1:], index=np.arange(len(ROWS)) % 25).to_csv(),
        pandas.DataFrame(CAUGHT, columns=HEADER[1:]).reset_index().to_csv(),
        pandas.DataFrame(CAUGHT).to_csv(),
        pandas.DataFrame(log(str)[1:], columns=log(str)[0]).to_csv(),
    ],
    ids=range(10),
)
def test_row_names_of_r_and_pandas(content, write):
    assert is_plain(care.read(write(content)))


def test_sheets_of_notes_are_passed_over_and_other_tables_are_not(write):
    key = [["column", "meaning"], ["id", "the ear tag number"], ["n1", "caught on night 1"]]
    data = care.read(write(workbook(TABLE, Columns=key, Metadata=[["Year", 2019], ["Grid", 2]])))
    assert is_plain(data) and noted(data, "other_sheets") == {"sheets": ["Metadata", "Columns"]}
    path = write(workbook(TABLE, Autumn=[["tag", "visit"], ["a", "first"], ["a", "second"]]))
    with pytest.raises(care.InputError, match=r"Autumn and Sheet.*--sheet"):
        care.read(path)
    assert is_plain(care.read(path, sheet="Sheet"))


def test_a_remark_of_numbers_and_a_control_character_on_every_line(write):
    for remark in ('"ticks\n12 3 found"', "\x07"):
        rows = [[*row, remark if i else "remark"] for i, row in enumerate(log(str))]
        assert is_plain(care.read(write(text(rows))))


def test_streams_and_categories():
    path = FAULTS / "habitat-codes.csv"
    with path.open() as as_text, path.open("rb") as as_bytes:
        for stream in (io.StringIO(path.read_text()), as_text, as_bytes):
            check(stream, 122, 132.4)
        with pytest.raises(care.InputError, match=r"seek\(0\)"):
            care.read(as_text)
        as_text.seek(0)
        check(as_text, 122, 132.4)
    with pytest.raises(care.InputError, match="closed"):
        care.read(as_text)
    assert is_plain(care.read(io.BytesIO(workbook(TABLE))))
    frame = pandas.read_csv(path).astype({"habitat": "category"})
    size = care.markov(frame, covariates="habitat")["MM*h"].abundance.value
    assert size == pytest.approx(141.7, abs=0.05)


def test_a_mistyped_level_is_pointed_out_and_not_merged(cli, write):
    path = FAULTS / "mistyped-level.csv"
    assert care.markov(path, covariates="sex")["MM*h"].aic == pytest.approx(557.12, abs=0.005)
    first_screen = " ".join(
        " ".join(cli("closed", path, "--covariates=sex")[1].split("\n")[:24]).split()
    )
    assert "'mael' (line 30) has 1 animal and resembles 'male'" in first_screen
    mended = care.markov(write(path.read_text().replace("mael", "male")), covariates="sex")
    assert mended["MM*h"].aic == pytest.approx(555.13, abs=0.005)
    assert "level_may_be_slip" not in codes(mended.data.notes)


@pytest.mark.parametrize(
    ("common", "rare", "slip"),
    [
        *(("female", rare, True) for rare in ("femle", "F", "female?", "fmeale", "females")),
        ("forest", "forrest", True),
        ("female", "male", False),
        ("adult", "subadult", False),
        ("grid 1", "grid 12", False),
        ("plot A", "plot B", False),
        ("north", "south", False),
    ],
)
def test_which_levels_look_like_slips(common, rare, slip):
    rows = [[*HEADER, "kind"], [*ROWS[0], rare], *([*r, common] for r in ROWS[1:])]
    assert ("level_may_be_slip" in codes(care.read(rows, covariates="kind").source.notes)) == slip
