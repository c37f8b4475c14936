"""The text renderer, and the rule that nothing else lays out text."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import pytest

import care
from care.models.closed.markov.results import MarkovFit
from care.reports import analyses
from care.reports.cells import Interval, Number, p_value, shown, significant
from care.reports.document import Bullets, Document, Facts, Section, Table
from care.reports.text import as_text

BUILDERS = sorted(Path(analyses.__file__).parent.glob("*.py"))


def lines(*blocks):
    return as_text(Document(blocks)).splitlines()


def test_columns_line_up_with_wide_and_combining_characters():
    table = Table(["Site", "N"], [["臺灣島", 1], ["e\u0301", Number(2.5, 1)], ["x", None]])
    rule = "-" * 11
    assert lines(table) == [
        "Site      N",
        rule,
        "臺灣島    1",
        "e\u0301       2.5",
        "x        --",
        rule,
    ]


def test_a_table_closes_up_only_if_that_makes_it_fit():
    for width, gap in ((39, "  "), (40, " ")):
        left, right = "a" * width, "b" * 39
        assert lines(Table([left, right], [], rules=False)) == [left + gap + right]
    assert max(map(len, lines(Table(["a" * 41, "b" * 39], [], rules=False)))) == 80


def test_users_text_stays_text():
    name = "{0} %s <b> \x1b[2J"
    blocks = [name, Bullets([name]), Facts({"File": name}), Table([name], [[name]])]
    text = as_text(Document([Section(name, blocks)]))
    assert text.count("{0} %s <b> ?[2J") == 6 and "\x1b" not in text


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (Number(-0.001), "0.00"),
        (Number(2e12), "2.000e+12"),
        (Number(None), "--"),
        (significant(0.00025), "2.500e-04"),
        (p_value(0.00009), "<0.0001"),
        (Interval(1, None, 1), "( 1.0 , unbounded )"),
        (Interval(None, None), "--"),
    ],
)
def test_cells(cell, text):
    assert shown(cell) == text


def padding_in(source):
    tree = ast.parse(source)
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node not in docstrings:
            if isinstance(node.value, str) and re.search(r"\n|\t|  ", node.value):
                yield node.value
        elif isinstance(node, ast.FormattedValue) and node.format_spec:
            yield from re.findall("[<>^]", ast.unparse(node.format_spec))
        elif isinstance(node, ast.Attribute) and node.attr in ("ljust", "rjust", "center", "fill"):
            yield node.attr


def test_builders_hold_no_padding():
    for sample in ('x = "a  b"', r'x = "\n".join(y)', 'x = f"{y:>9}"', "x = y.ljust(3)"):
        assert list(padding_in(sample))
    assert BUILDERS
    for path in BUILDERS:
        assert not list(padding_in(path.read_text(encoding="utf-8"))), path.name


def test_a_model_with_nothing_but_an_estimate_is_reported():
    result = care.markov(Path(__file__).parents[2] / "data" / "example1.dat")
    known = result.fits[0]
    toy = MarkovFit(model="Toy", status=known.status, abundance=care.Estimate("N", 123.0))
    result = replace(result, fits=(*result.fits, toy))
    text = care.report(result)
    assert re.search(r"^Toy +123\.00 +-- +-- +--$", text, re.MULTILINE)
    assert "Model Toy" not in text
    assert ",Toy,abundance,N,123.0," in care.report(result, "csv")
