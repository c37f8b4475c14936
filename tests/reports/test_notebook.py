"""Results as a notebook meets them: briefs, reprs, tables, plots and look-ups."""

import csv
import io
import pickle
import sys
from dataclasses import replace
from functools import cache

import pytest

import care
from care.models.results import Caution
from care.notes import Note
from care.reports.brief import brief
from care.reports.document import Paragraph
from care.reports.record import ANALYSES


def example(name):
    return care.example(f"simulated-{name}.csv")


RUNS = {
    "closed": lambda: care.closed(example("closed")),
    "lists": lambda: care.lists(example("lists")),
    "survival": lambda: care.survival(example("survival"), survival="sex", capture="1"),
    "markov": lambda: care.markov(example("open")),
    "continuous": lambda: care.continuous(care.simulate("continuous"), replications=0),
    "loglinear": lambda: care.loglinear(example("closed")),
    "open": lambda: care.open_population(example("open")),
    "robust": lambda: care.robust(example("robust"), periods=[3, 4, 3, 3], model="Mh-Chao"),
    "two-sample": lambda: care.two_sample(marked=10, caught=10, recaptured=0),
    "schnabel": lambda: care.schnabel(example("schnabel")),
    "removal": lambda: care.removal(example("removal")),
    "simulate": lambda: care.study("markov", replicates=4),
}


@cache
def run(analysis):
    return RUNS[analysis]()


def headline(result):
    return brief(result)[1]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_result_shows_its_answer_and_warnings(analysis):
    result = run(analysis)
    assert isinstance(headline(result), Paragraph)
    text, page = repr(result), result._repr_html_()
    assert len(text) < 2000
    for shown in (text, page):
        assert headline(result).lead in shown
        assert all(warning.code in shown for warning in getattr(result, "warnings", ()))
    assert repr(pickle.loads(pickle.dumps(result))) == text
    assert all(len(repr(fit)) < 2000 for fit in getattr(result, "fits", ()))


def test_a_brief_disowns_what_the_report_does():
    assert headline(run("markov")).lead.startswith("DO NOT QUOTE")
    assert "at least" in headline(run("two-sample")).lead
    assert "lower bound" in headline(run("robust")).lead
    assert "at least" in headline(care.loglinear(example("closed"), model="Mh-Chao")).lead
    assert headline(care.loglinear(example("lists"), model="Mt")).lead.startswith("DO NOT RELY")
    thin = [[1, 0, 0]] * 30 + [[0, 1, 0]] * 30 + [[0, 0, 1]] * 30
    assert "very little" in headline(care.loglinear([*thin, [1, 1, 0]], model="M0")).lead
    assert "No model" in headline(care.loglinear(thin, model="M0")).lead


def test_a_search_is_summed_up_by_its_own_criterion():
    result = care.loglinear(example("lists"), search=True)
    assert f"{result.search.fits[0].model}, with the lowest BIC" in headline(result).text


def test_many_sites_lose_rows_and_say_so():
    sites = {"site": [f"s{i}" for i in range(300)], "pass1": [60] * 300, "pass2": [20] * 300}
    text = repr(care.removal(sites))
    assert len(text) < 2000 and "Rows not shown" in text


def test_a_repr_that_is_cut_still_names_every_warning():
    long = Note("failed", status="word " * 500)
    warnings = (Caution("heterogeneity", long), Caution("disagreement", long))
    result = run("closed")
    text = repr(replace(result, warnings=warnings, data=replace(result.data, file="f" * 5000)))
    assert len(text) < 2000
    assert headline(result).lead in text and "heterogeneity and disagreement" in text


def test_the_repr_of_a_fit_leaves_deferred_work_undone():
    fit = RUNS["survival"]().fits[0]
    assert fit.model in repr(fit) and callable(vars(fit)["survival"])


def test_data_say_what_was_read():
    text = repr(care.read(example("closed"), covariates="sex"))
    assert "247 animals, 646 captures, 7 occasions" in text and "Covariates: sex" in text
    assert len(repr(care.simulate("continuous"))) < 500


def test_a_search_counts_its_models_instead_of_printing_them():
    search = care.loglinear(example("lists"), search=True).search
    assert f"<{len(search.fits)} models>" in repr(search) and len(repr(search)) < 200


def test_users_text_stays_text():
    result = run("closed")
    assert "<b>x" not in replace(result, data=replace(result.data, file="<b>x"))._repr_html_()


@pytest.mark.parametrize("analysis", sorted(set(ANALYSES) - {"simulate"}))
def test_a_frame_has_the_figures_of_the_csv(analysis):
    result = run(analysis)
    frame = result.to_frame()
    assert {str(frame[name].dtype) for name in ("estimate", "se", "lower", "upper")} == {"float64"}
    assert "object" not in set(map(str, frame.dtypes))
    rows = csv.DictReader(io.StringIO(care.report(result, "csv")))
    assert list(frame["lower"].dropna()) == [float(row["lower"]) for row in rows if row["lower"]]


def test_every_row_of_a_frame_has_the_warnings():
    assert run("markov").to_frame("abundance")["warnings"].str.startswith("open").all()
    assert run("schnabel").to_frame("warnings").empty
    with pytest.raises(care.InputError, match="abundance"):
        run("markov").to_frame("abundence")


def test_the_frame_of_a_study():
    study = run("simulate")
    assert list(study.to_frame()["mean"]) == [row.mean for row in study.scenarios[0].estimators]


def test_missing_pandas_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(care.InputError, match="pip install pandas"):
        run("schnabel").to_frame()


@pytest.mark.parametrize("analysis", ["schnabel", "simulate"])
def test_a_plot_shows_itself_without_pyplot(analysis):
    assert run(analysis).plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "asked, name",
    [
        ("Mh-Darroch", "Mh Darroch"),
        ("mh darroch", "Mh Darroch"),
        ("Mth-Poisson", "Mth Poisson2"),
        ("Mo", "M0"),
    ],
)
def test_a_model_is_found_by_its_name_on_the_command_line(asked, name):
    assert asked in run("loglinear") and run("loglinear")[asked].model == name


def test_terms_and_cross_checks_are_found():
    assert care.loglinear(example("lists"), model="[21]")["[21]"].model == "[12,3,4]"
    check = run("closed").cross_checks[0]
    assert run("closed")[check.model] is check


def test_a_missing_model_suggests_the_near_one():
    assert "Mh-Daroch" not in run("loglinear") and 0 not in run("loglinear")
    with pytest.raises(KeyError, match="Did you mean 'Mh Darroch'"):
        run("loglinear")["Mh-Daroch"]
    with pytest.raises(KeyError, match=r"'M0\(CMLE\)' or 'M0\(UMLE\)'"):
        run("markov")["M0"]
