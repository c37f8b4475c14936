"""The warnings of markov and loglinear, and the reading of a response."""

import csv
import dataclasses
import io
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from support import DATA, dataset, flat, histories, near, random_histories

import care
from care.captures.data import Covariate
from care.models.closed import review
from care.models.closed.answer import assessment
from care.models.closed.loglinear import deviance
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.specification import MT
from care.models.poisson.structure import LeftOut
from care.numerics.intervals import chdtrc

BOTH = pytest.mark.parametrize("analysis", [care.markov, care.loglinear])
LISTS = DATA / "simulated-lists.csv"


def said(result):
    return {warning.code: warning.text for warning in result.warnings}


def uneven(seed=0, animals=400, occasions=7):
    return random_histories(np.random.default_rng(seed), animals, occasions, 1.1, -1.0)


@BOTH
@pytest.mark.parametrize(
    ("name", "is_open"),
    [
        ("user-files/dipper_dataset.csv", True),
        ("eider-duck.csv", True),
        ("snowshoe-hare.csv", False),
    ],
)
def test_open_populations_are_told_from_closed(analysis, name, is_open):
    assert ("open" in said(analysis(dataset(name)))) == is_open


def test_the_eiders_deviance_is_warned_of_before_the_tables():
    text = flat(care.report(care.loglinear(dataset("eider-duck.csv"))))
    assert text.index("281.6 on 55 df") < text.index("Descriptive Statistics")
    assert "does not apply to lists" in text


@BOTH
def test_heterogeneity_comes_with_the_answer_of_care_closed(analysis):
    size = care.closed(uneven()).estimate
    warning = said(analysis(uneven()))["heterogeneity"]
    assert warning.values["size"] == (size.value, size.lower, size.upper)
    assert "care closed" in warning


@pytest.mark.parametrize("options", [{}, {"memory": "both"}])
def test_uneven_animals_are_not_called_trap_happy(options):
    for seed in range(3):
        result = care.markov(uneven(seed), **options)
        assert "response_in_doubt" in [r.code for r in result.interpretation.values["responses"]]
        assert "trap-happy" not in care.report(result)


@pytest.mark.parametrize(
    ("settings", "kinds"),
    [
        ({"marked": 0.5}, ["enduring"]),
        ({"marked": 0.3, "after_capture": 0.6}, ["ephemeral"]),
        ({"marked": 0.5, "after_capture": 0.7}, ["enduring", "ephemeral"]),
    ],
)
def test_trap_happy_animals_are(settings, kinds):
    reading = care.markov(
        care.simulate("markov", size=1000, occasions=7, **settings)
    ).interpretation
    assert all(f"trap-happy in an {kind}" in reading for kind in kinds)


def test_lists_are_judged_on_fit_and_never_on_closure():
    # Lists 1 and 2 were simulated as dependent.
    assert list(said(care.loglinear(LISTS, model="[1,2,3,4]"))) == ["misfit"]
    assert "misfit" not in said(care.loglinear(LISTS, search=True))
    assert "open" not in said(care.loglinear(DATA / "simulated-open.csv", model="[12]"))
    assert "open" in said(care.loglinear(DATA / "simulated-open.csv", model="Mt"))


@pytest.mark.parametrize("left_out", [LeftOut(), LeftOut(patterns=frozenset({"1111"}))])
def test_on_a_full_table_the_simulated_p_is_the_chi_square_one(left_out):
    caught = random_histories(np.random.default_rng(3), 3000, 4, spread=0)
    fit = ClosedPopulation(care.read(caught), left_out, 0.95).solve(MT)
    found = deviance.p_value(deviance.fitted_table(fit), 4000, seed=1)
    assert found == near(chdtrc(fit.df, fit.deviance), abs=0.025)


def test_a_history_left_out_is_no_misfit():
    even = random_histories(np.random.default_rng(1), 400, 5, spread=0)
    caught = np.vstack([even, histories(h11111=40)])
    assert "misfit" in said(care.loglinear(caught, model="Mt"))
    assert "misfit" not in said(care.loglinear(caught, model="Mt", leave_out="11111"))


@pytest.mark.parametrize("occasions", [7, "unbounded"])
def test_counts_of_captures_show_heterogeneity_but_not_closure(occasions, tmp_path):
    counts = np.bincount(uneven(animals=2000).sum(axis=1))[1:]
    path = tmp_path / "counts.csv"
    path.write_text("captures,frequency\n" + "".join(f"{k},{n}\n" for k, n in enumerate(counts, 1)))
    result = care.loglinear(path, occasions=occasions)
    assert "heterogeneity" in said(result) and "open" not in said(result)
    assert "not checked" in result.about_checks or "not made" in result.about_checks
    assert "misfit" in said(care.loglinear(path, occasions=occasions, model="M0"))


@BOTH
def test_checks_that_cannot_be_made_are_named(analysis):
    two = analysis(histories(h11=30, h10=40, h01=50))
    assert not two.warnings and two.about_checks.values["no_heterogeneity"]


def test_a_long_study_with_covariates_says_that_it_was_not_checked():
    data = care.read(uneven(animals=30, occasions=review.MOST_OCCASIONS_WITH_COVARIATES + 1))
    weight = Covariate("weight", np.arange(len(data.counts), dtype=float))
    long = care.markov(replace(data, covariates=(weight,)))
    assert long.about_checks.values["reason"].code == "review_too_long"


def test_large_data_are_judged_by_a_subsample_whose_n_is_not_quoted():
    result = care.markov(uneven(animals=6000, occasions=20))
    assert result.about_checks.values["subsample"] < result.data.animals
    assert said(result)["heterogeneity"].values["size"] is None


@BOTH
def test_nothing_is_checked_until_it_is_read(analysis, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(assessment, "assess", None)
        result = analysis(uneven())
        twin = pickle.loads(pickle.dumps(result))
    assert result.warnings and pickle.loads(pickle.dumps(result)) == twin == result
    assert f"WARNING ({twin.warnings[0].code})" in repr(twin)
    assert dataclasses.replace(result, warnings=()) != result
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.warnings = ()


def test_a_result_with_the_users_own_function_can_be_pickled():
    result = care.loglinear(uneven(), heterogeneity=lambda k: k**1.5)
    assert pickle.loads(pickle.dumps(result)) == result


@BOTH
def test_every_format_gives_each_warning_once(analysis):
    result = analysis(DATA / "example1.dat", seed=7)
    expected = list(said(result).items())
    assert {*result.notes} & {text for _, text in expected}
    text = flat(care.report(result))
    assert all(text.count(words) == 1 for _, words in expected) and "seed 7" in text
    warnings = json.loads(care.report(result, "json"))["warnings"]
    assert [(w["code"], w["text"]) for w in warnings] == expected
    rows = csv.DictReader(io.StringIO(care.report(result, "csv")))
    assert [(r["name"], r["note"]) for r in rows if r["section"] == "warnings"] == expected
