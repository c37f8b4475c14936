"""Workbooks of each kind. openpyxl and xlwt write them; the .ods XML is as LibreOffice's."""

import datetime
import io
import re
import sys
import zipfile

import openpyxl
import pytest
import xlwt
from plain_table import workbook

import care
from care.readers.formats.registry import read_records
from care.readers.options import ReadOptions

ODS = """<?xml version="1.0" encoding="UTF-8"?>
<office:document-content xmlns:office="{0}office:1.0" xmlns:table="{0}table:1.0"
 xmlns:text="{0}text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:table table:name="Voles">{1}
<table:table-row table:number-rows-repeated="1048000"><table:table-cell
 table:number-columns-repeated="1024"/></table:table-row>
</table:table></office:spreadsheet></office:body></office:document-content>"""
XLS_ERRORS = {"#REF!": 23, "#DIV/0!": 7, "#N/A": 42}


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def ods_cell(value, span=""):
    kind, shown = "string", f"<text:p>{value}</text:p>"
    if value is None:
        return "<table:table-cell/>"
    if value == "=1+0":
        return '<table:table-cell table:formula="of:=1+0"/>'
    if value in XLS_ERRORS:
        span += ' table:formula="of:=1/0" office:string-value="" calcext:value-type="error"'
    elif isinstance(value, datetime.date):
        kind, span = "date", f' office:date-value="{value.isoformat()}"'
    elif isinstance(value, datetime.timedelta):
        kind, span = "time", f' office:time-value="PT{value.total_seconds() / 3600:02.0f}H00M00S"'
    elif not isinstance(value, str):
        kind, span = "float", f'{span} office:value="{value}"'
    return f'<table:table-cell office:value-type="{kind}"{span}>{shown}</table:table-cell>'


def ods(rows, merged=False):
    texts = [list(map(ods_cell, row)) for row in rows]
    if merged:
        texts[1][0] = ods_cell(rows[1][0], ' table:number-rows-spanned="2"')
        texts[2][0] = "<table:covered-table-cell/>"
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in texts)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": ODS.format("urn:oasis:names:tc:opendocument:xmlns:", body),
        }
    )


def xls(rows, merged=False):
    book = xlwt.Workbook()
    book.add_sheet("Read-me").write(0, 0, "Voles of the north field")
    sheet = book.add_sheet("Voles", cell_overwrite_ok=True)
    dated = xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    lasting = xlwt.easyxf(num_format_str="[h]:mm")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value in XLS_ERRORS:
                sheet.row(i).set_cell_error(j, XLS_ERRORS[value])
            elif isinstance(value, datetime.datetime):
                days = (value - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1)
                sheet.write(i, j, days, dated)
            elif isinstance(value, datetime.timedelta):
                sheet.write(i, j, value / datetime.timedelta(1), lasting)
            elif value is not None:
                sheet.write(i, j, xlwt.Formula("1+0") if value == "=1+0" else value)
    if merged:
        sheet.write_merge(1, 2, 0, 0, rows[1][0])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(rows, merged=False):
    return workbook(rows, ["A2:A3"] * merged)


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: change(parts[sheet])})


def prefixed_xlsx(rows, merged=False):
    """As Microsoft's own library for programs writes it."""

    def change(xml):
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")

    return rewritten(xlsx(rows, merged), change)


def cells_of(content):
    records = read_records(io.BytesIO(content), ReadOptions())
    return {int(n): list(records.rows[i]) for i, n in zip(records.order, records.lines)}


every_kind = pytest.mark.parametrize("kind", [xlsx, prefixed_xlsx, xls, ods])
WIDE = [["id", "n1", "n2", "n3"], ["a", 1, 0, 1], ["b", 0, 1, 1], ["c", 1, 1, 0]]


@every_kind
def test_each_value_keeps_its_meaning_and_its_place(kind):
    texts = {
        "0101": "0101",
        101: "101",
        -2.5: "-2.5",
        "#N/A": "#N/A",
        datetime.datetime(2020, 1, 2): "2020-01-02",
        datetime.datetime(2020, 1, 2, 3, 4): "2020-01-02 03:04:00",
        datetime.datetime(1895, 6, 1): "1895-06-01",
        datetime.timedelta(hours=30): "1 day, 6:00:00",
        "#DIV/0!": "#DIV/0!",
    }
    rows = [[None], *([None, None, 7, value] for value in texts), [None, "#REF!"]]
    expected = [*(["", "", "7", text] for text in texts.values()), ["", "#REF!", "", ""]]
    assert cells_of(kind(rows)) == dict(enumerate(expected, 2))


@every_kind
def test_an_error_among_captures_never_passes_for_a_blank(kind):
    content = kind([*WIDE, ["d", 1, "#REF!", 0]])
    with pytest.raises(care.InputError, match="row 5: n2 holds a spreadsheet error"):
        care.read(io.BytesIO(content), blank_is_zero=True)


@every_kind
@pytest.mark.parametrize(("last", "cell"), [(["d", 1, 0, "=1+0"], "D5"), (["=1+0"], "A5")])
def test_a_formula_with_no_result_stops_the_reading(kind, last, cell):
    with pytest.raises(care.InputError, match=f"cell {cell}: the workbook holds the formula"):
        care.read(io.BytesIO(kind([*WIDE, last])), blank_is_zero=True)


@every_kind
def test_a_merged_id_is_that_of_each_of_its_rows(kind):
    log = [["id", "occasion"], ["a", 1], [None, 2], ["b", 2]]
    data = care.read(io.BytesIO(kind(log, merged=True)))
    assert data.caught.tolist() == [[False, True], [True, True]]


@every_kind
def test_long_tags_stored_as_numbers_are_refused(kind):
    log = [["id", "occasion"], *([9.85121012345678e15, j] for j in (1, 2))]
    with pytest.raises(care.InputError, match="rounded it as a number"):
        care.read(io.BytesIO(kind(log)))


@every_kind
def test_a_damaged_workbook_gets_a_message(kind):
    with pytest.raises(care.InputError, match="not a readable"):
        care.read(io.BytesIO(kind(WIDE)[:700]))


@every_kind
def test_a_broken_installation_is_not_blamed_on_the_workbook(kind, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(care.InputError, match=r"did not load .* as \.csv, or run"):
        care.read(io.BytesIO(kind(WIDE)))


def test_cells_that_do_not_state_their_places_are_counted():
    content = xlsx([*WIDE, ["d", 1, "#REF!", 0]])
    bare = rewritten(content, lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert cells_of(bare) == cells_of(content)


def test_a_failed_formula_and_a_whole_number_of_twenty_digits_are_kept():
    def change(xml):
        failed = xml.replace(b'"n"><v>8</v>', b'"e"><f>A1/0</f><v>#SPILL!</v>')
        return failed.replace(b"<v>9</v>", b"<v>10110011100011110001</v>")

    content = rewritten(xlsx([[7, 8, 9]]), change)
    assert cells_of(content) == {1: ["7", "#SPILL!", "10110011100011110001"]}


@pytest.mark.parametrize("form", ["0.0 g", "#,##0.0 kg", '0.0 "days"', "00000"])
def test_a_number_formatted_with_a_unit_or_zeros_stays_that_number(form):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.cell(1, 1, 101).number_format = form
    book.save(content)
    assert cells_of(content.getvalue()) == {1: ["101"]}


def test_a_stray_cell_in_the_far_corner_is_named_before_memory_runs_out():
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    content = rewritten(xlsx(WIDE), lambda xml: xml.replace(b"</sheetData>", corner))
    with pytest.raises(care.InputError, match="row 1048576 and column XFD"):
        care.read(io.BytesIO(content))
    only_formatted = corner.replace(b"><v>1</v></c>", b' s="0"/>')
    content = rewritten(xlsx(WIDE), lambda xml: xml.replace(b"</sheetData>", only_formatted))
    assert care.read(io.BytesIO(content)).animals == 3


def test_a_cell_repeated_past_the_limit_is_refused_unread():
    row = ods_cell(1, ' table:number-columns-repeated="1000"')
    body = f'<table:table-row table:number-rows-repeated="900000">{row}</table:table-row>'
    content = zipped({"content.xml": ODS.format("urn:oasis:names:tc:opendocument:xmlns:", body)})
    with pytest.raises(care.InputError, match="900,000,000 cells"):
        care.read(io.BytesIO(content))
