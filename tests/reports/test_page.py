"""The page, read back with the standard library's parser."""

import base64
import csv
import importlib.util
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from support import DATA, run

import care
from care.models.closed import registry
from care.reports.cells import Interval, Number
from care.reports.document import (
    Bullets,
    Definitions,
    Facts,
    Figures,
    Formula,
    Key,
    Paragraph,
    Remark,
    Section,
    Table,
    Term,
)
from care.reports.html import fragment, page
from care.reports.methods import citations
from care.reports.record import ANALYSES

MARKUP = "<script>x</script>&amp;"
COMMANDS = {
    "closed": "data/simulated-closed.csv",
    "lists": "data/simulated-lists.csv",
    "survival": "data/simulated-open.csv",
    "markov": "data/example1.dat",
    "continuous": "data/simulated-times.dat --covariates 1,2 --end-time 2 --replications 20",
    "loglinear": "data/simulated-lists.csv --search",
    "open": "data/simulated-open.csv",
    "robust": "data/simulated-robust.csv --periods 3,4,3,3",
    "two-sample": "data/simulated-two-sample.csv",
    "schnabel": "data/simulated-schnabel.csv",
    "removal": "data/simulated-removal.csv",
    "simulate": "markov --replicates 3",
}
needs_matplotlib = pytest.mark.skipif(
    not importlib.util.find_spec("matplotlib"), reason="matplotlib is optional"
)


class Read(HTMLParser):
    """It fails on an element that is left open, and keeps the text of each that is closed."""

    def __init__(self, markup):
        super().__init__()
        self.open, self.closed, self.started, self.text = [], [], [], ""
        self.feed(markup)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.started.append((tag, dict(attributes)))
        if tag not in ("meta", "br", "img"):
            self.open.append((tag, dict(attributes).get("class"), len(self.text)))

    def handle_endtag(self, tag):
        opened, kind, start = self.open.pop()
        assert opened == tag
        self.closed.append((tag, kind, self.text[start:].strip()))

    def handle_data(self, data):
        if not self.open or self.open[-1][0] != "style":
            self.text += data

    def of(self, *names):
        return [text for tag, kind, text in self.closed if tag in names or kind in names]

    def is_inert(self):
        for tag, attributes in self.started:
            assert tag not in ("script", "link", "iframe", "object", "a", "svg", "b")
            assert not [name for name in attributes if name.startswith("on") or name == "href"]
            assert attributes.get("src", "data:").startswith("data:")
        return True


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(page, "_drawing", lambda result: None)


@pytest.fixture
def paged(cli):
    def paged(*arguments):
        status, out, errors = cli(*arguments, "--format", "html")
        assert status == 0, errors
        assert not re.search(r"url\(|@import|https?:", out)
        return Read(out)

    return paged


@pytest.fixture
def marked_up(write):
    """The closed example, with markup in a column's name and in one of its levels."""
    head, *rows = csv.reader((DATA / "simulated-closed.csv").read_text().splitlines())
    rows = [[*row[:-1], MARKUP if row[-1] == "f" else '" onload=x $m$'] for row in rows]
    path = write("", "a&lt;'.csv")
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([[*head[:-1], "<b>sex"], *rows])
    return path


def test_a_table_has_header_cells_and_full_rows():
    rows = [["a", Number(1.5), Interval(1, None)], ["b", None]]
    read = Read(fragment([Table(["Model", "N", "Limits"], rows)]))
    assert read.of("th") == ["Model", "N", "Limits", "a", "b"]
    assert read.of("td") == ["1.50", "1.00 to unbounded", "--", ""]
    assert [a["scope"] for tag, a in read.started if tag == "th"] == ["col"] * 3 + ["row"] * 2


def test_only_a_table_too_wide_for_paper_is_shrunk():
    assert "--fit:" not in fragment([Table(["n"] * 5, [[100] * 5])])
    assert "--fit:0." in fragment([Table(["n"] * 40, [[100] * 40])])


def test_text_stays_text_in_every_kind_of_block():
    m = MARKUP
    blocks = [
        *(m, Paragraph(m, m), Bullets([m]), Formula(m, m), Remark(m, [m]), Key({m: m})),
        *(Table([m, m], [[m, m]], footnotes=[m], remarks=[m]), Figures({m: [m]}, m)),
        *(Facts({m: m}), Facts({m: [m]}), Definitions([[Term(m, m, m), [Term(m, m)]]])),
    ]
    read = Read(fragment([Section(m, blocks)]))
    assert read.is_inert()
    assert read.text.count(m) == 29


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_analysis_has_a_page_that_cites_what_it_lists(paged, no_plots, analysis):
    read = paged(analysis, *COMMANDS[analysis].split())
    assert read.is_inert() and read.of("table")
    methods = read.of("methods")[0].partition("References")[0]
    assert "We " in methods and f"CARE version {care.__version__}" in methods
    works = [work for work in vars(citations).values() if isinstance(work, citations.Work)]
    cited = {w.reference for w in works if re.search(rf"(\(|; ){w.short} {w.year}", methods)}
    assert cited == set(read.of("reference small"))
    assert not re.search(r"\b(None|nan|inf)\b", methods)
    if analysis != "simulate":
        assert cited and re.search(r"\d", read.of("answer")[0])


def test_every_cross_check_names_a_work_that_can_be_cited(paged, no_plots):
    for model in registry.models_of("nonparametric"):
        assert citations.cited_as(model.source).citation == model.source
    read = paged("closed", "data/example1.dat", "--model", "Jackknife2")
    assert "Jackknife2 (Burnham and Overton 1979)" in read.of("methods")[0]


def test_a_guides_page_opens_with_its_warnings_and_keeps_every_figure(cli, paged, no_plots):
    read = paged("markov", "data/example1.dat")
    assert read.text.index("WARNING (open)") < read.text.index("Summary Statistics")
    assert "does not look closed" in read.of("methods")[0]
    figures = re.findall(r"-?\d+\.\d+", cli("markov", "data/example1.dat")[1].split("Summary")[1])
    shown = " ".join(read.of("td", "th", "p", "li", "dd"))
    assert len(figures) > 500 and set(figures) <= set(re.findall(r"-?\d+\.\d+", shown))


def test_the_methods_follow_the_run(paged, no_plots):
    def methods(*flags):
        return paged("closed", "data/simulated-closed.csv", *flags).of("methods")[0]

    usual = methods("--level", "90", "--seed", "7")
    for said in ("646 captures of 247", "over 24 models", "90% interval", "seed 7", "Pledger"):
        assert said in usual
    alone = methods("--model", "Jackknife")
    assert "Burnham and Overton" in alone and "averaged" not in alone and "Pledger" not in alone
    two = methods("--pick", "1-2")
    assert "Chapman" in two and "not checked" in two and "Huggins" not in two


def test_the_methods_own_up_to_histories_left_out(paged, no_plots):
    read = paged("loglinear", "data/example1.dat", "--model", "Mt", "--leave-out", "11111")
    assert "left out" in read.of("methods")[0]


def test_checks_that_were_not_made_are_not_said_to_pass(paged, no_plots, write):
    methods = paged("markov", write("1,0,0\n0,1,0\n0,0,1\n1,0,0\n")).of("methods")[0]
    assert "were not made" in methods and "no warning" not in methods


def test_every_groups_answer_comes_before_any_details(paged, no_plots, marked_up):
    read = paged("closed", marked_up, "--by", "9", "--model", "M0")
    assert read.is_inert() and len(read.of("answer")) == 2
    assert read.text.index(read.of("answer")[1]) < read.text.index("Methods")
    assert MARKUP in read.of("methods")[0] and "a&lt;'.csv" in read.of("title")[0]


def test_strata_each_have_their_methods(paged, no_plots, write):
    head, *rows = (DATA / "simulated-lists.csv").read_text().splitlines()
    lines = [f"{head},area", *(f"{row},{area}" for area in (MARKUP, "south") for row in rows)]
    read = paged("lists", write("\n".join(lines)), "--by", "area")
    methods = read.of("methods")[0]
    assert read.is_inert() and "2 strata" in methods and methods.count("had 1,344 cases") == 2


@needs_matplotlib
def test_plots_are_inline_images_with_the_same_bytes_each_time(paged, marked_up):
    first, second = (paged("closed", marked_up, "--by", "9", "--model", "M0") for _ in range(2))
    images = [attributes for tag, attributes in first.started if tag == "img"]
    assert len(images) == 2 and first.is_inert() and first.started == second.started
    for image in images:
        drawing = ElementTree.fromstring(base64.b64decode(image["src"].partition(",")[2]))
        assert not [node for node in drawing.iter() if "script" in node.tag]


def test_without_matplotlib_the_page_is_plain(paged, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "matplotlib" else find(name)
    )
    read = paged("schnabel", "data/simulated-schnabel.csv")
    assert read.of("answer") and not read.of("figure")


def test_a_saved_page_is_the_one_that_python_gives(cli, no_plots, tmp_path):
    assert cli("schnabel", "data/simulated-schnabel.csv", "-o", tmp_path / "a.HTML")[0] == 0
    expected = care.report(care.schnabel("data/simulated-schnabel.csv"), "html")
    assert (tmp_path / "a.HTML").read_text("utf-8") == expected


@pytest.mark.parametrize(
    "flags",
    [
        *(f"a{ending}" for ending in (".pdf", ".PDF", ".pdf.", ".docx", ".xlsx", ".png", ".zip")),
        *("a.html --format text", "a.htm --format json", "a.csv --format html"),
    ],
)
def test_a_misleading_name_is_refused_before_the_data_are_read(cli, tmp_path, flags):
    name, *more = flags.split()
    status, _, errors = cli("closed", "absent.csv", "-o", tmp_path / name, *more)
    assert status == 2 and ".txt, .html, .csv or .json" in errors
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize("name", ["a", "a.txt", "a.out", "a.dat", "a.log", "a.lst", "run.2"])
def test_other_names_still_get_text(cli, tmp_path, name):
    assert cli("two-sample", "data/simulated-two-sample.csv", "-o", tmp_path / name)[0] == 0
    assert (tmp_path / name).read_text().startswith("###")


def test_json_may_still_take_another_ending(cli, tmp_path):
    flags = ("-o", tmp_path / "a.csv", "--format", "json")
    assert cli("two-sample", "data/simulated-two-sample.csv", *flags)[0] == 0
    assert (tmp_path / "a.csv").read_text().startswith("{")


def test_a_simulated_data_set_is_not_a_page(cli, tmp_path):
    status, _, errors = cli("simulate", "markov", "-o", tmp_path / "a.html")
    assert status == 2 and "--replicates" in errors and not [*tmp_path.iterdir()]


def test_the_prompts_refuse_a_misleading_name(tmp_path):
    answers = f"1\n104\n5\ndata/example1.dat\n{tmp_path / 'a.pdf'}\n".encode()
    assert run(program="care4", answers=answers).returncode == 2
    assert not [*tmp_path.iterdir()]
