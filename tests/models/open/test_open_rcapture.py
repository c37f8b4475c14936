"""Open and robust models against Rcapture 1.4-4 and the figures in its paper."""

from dataclasses import replace

import numpy as np
import pytest
from full_table import (
    bounded_deviance,
    by_period,
    count_table,
    every_history,
    frequencies,
    gamma_columns,
    glm,
    named_design,
)
from support import dataset, near, reference

import care
from care.models.poisson.fitting import PoissonModel

VOLES = {"pick": "1-9,11-30", "periods": [5, 4, 5, 5, 5, 5]}
FEW = {"leave_out_captures": [5, 6]}
R_STOPS_EARLY = 1.4e-3
"""The most by which Rcapture's robust standard errors are short: see `stop_where_r_stops`."""
OPEN = [
    ("simulated-open", "free_p", {}),
    ("simulated-open", "equal_p", {"equal_capture": True}),
    ("simulated-open", "unconstrained", {"bounds": False}),
    ("simulated-open", "caught_twice_or_more", {"leave_out_captures": 1}),
    ("lazuli-bunting", "free_p", {}),
    ("lazuli-bunting", "caught_twice_or_more", {"leave_out_captures": 1}),
    ("eider-duck", "free_p", {}),
    ("eider-duck", "caught_4_times_or_fewer", FEW),
    ("eider-duck", "equal_p_caught_4_times_or_fewer", {**FEW, "equal_capture": True}),
    ("meadow-vole", "pooled_open", {"periods": [5] * 6}),
]
ROBUST = [
    *(("simulated-robust", "by_counts", m, m) for m in ("M0", "Mh-Chao")),
    *(("simulated-robust", "by_histories", m, m) for m in ("M0", "Mt", "Mth-Chao", "Mth-Darroch")),
    *(
        ("meadow-vole", "without_column_10_by_counts", m, m)
        for m in ("Mh-Chao", "Mh-Darroch", "Mh-Poisson1.5")
    ),
    (
        "meadow-vole",
        "without_column_10_by_counts",
        "Mh-Chao, none in period 2",
        "Mh,none,Mh,Mh,Mh,Mh",
    ),
]


def assert_estimates(ours, theirs, se_tolerance):
    assert len(ours) == len(theirs)
    for estimate, expected in zip(ours, theirs.values()):
        if expected["estimate"] is None or expected["stderr"] > 1000:  # Diverged in Rcapture.
            assert estimate.value is None and estimate.reason, estimate
        else:
            assert estimate.value == near(expected["estimate"]), estimate
            # Where Rcapture prints 0 on a bound, CARE gives no standard error.
            assert (estimate.se or 0) == near(expected["stderr"], rel=se_tolerance), estimate


def assert_result(result, expected, test, se_tolerance=1e-4):
    fit = result.fit
    fits = [*expected["model.fit"].values(), *expected[f"{test}.fit"].values()]
    for ours, theirs in zip([fit, *result.alternatives[:-1]], fits, strict=True):
        assert {"deviance": ours.deviance, "df": ours.df, "AIC": ours.aic} == near(theirs)
    for ours, key in (
        (result.effects[1:] + result.effects[:1], f"{test}.param"),
        (fit.capture, "capture.prob"),
        (fit.survival, "survivals"),
        (fit.population, "N"),
        (fit.arrivals, "birth"),
        ([fit.abundance], "Ntot"),
    ):
        assert_estimates(ours, expected.get(key, {"": {"estimate": None}}), se_tolerance)


@pytest.mark.parametrize(("name", "key", "options"), OPEN)
def test_open(name, key, options):
    result = care.open_population(dataset(f"{name}.csv"), **options)
    assert_result(result, reference(name)[key], "trap")


def stop_where_r_stops(monkeypatch, sizes, kind):
    """Put the covariance that R's glm would report in place of the converged one.

    On these large tables R stops a step early, and its standard errors are up to 0.13% too small.
    That CARE's covariance is the converged one is shown in test_loglinear_sums.py.
    """
    converged_fit = PoissonModel.fit

    def fit(model, *arguments, **keywords):
        found = converged_fit(model, *arguments, **keywords)
        free, observed = ~found.maximum.at_zero, model.observed
        table, offset = count_table(sizes) if observed.periods else (every_history(sum(sizes)), 0.0)
        widths = [1] * len(sizes) if observed.periods else sizes
        rows = by_period(observed.caught, sizes) if observed.periods else observed.caught
        design = named_design(np.array(model.columns)[free], table, widths, kind)
        _, early, _ = glm(design, frequencies(table, rows, observed.counts), offset, tolerance=1e-8)
        covariance = np.zeros((len(free), len(free)))
        covariance[np.ix_(free, free)] = early
        return replace(found, maximum=replace(found.maximum, covariance=covariance))

    monkeypatch.setattr(PoissonModel, "fit", fit)


@pytest.mark.parametrize(("name", "coding", "key", "model"), ROBUST)
def test_robust(name, coding, key, model, monkeypatch):
    options = VOLES if name == "meadow-vole" else {"periods": [3, 4, 3, 3]}
    options = options | {"model": model, "coding": coding.split("_")[-1]}
    data, expected = dataset(f"{name}.csv"), reference(name)[coding][key]
    # CARE's own standard errors are within R's error, and stopping where R does closes the gap.
    assert_result(care.robust(data, **options), expected, "emig", se_tolerance=R_STOPS_EARLY)
    stop_where_r_stops(monkeypatch, options["periods"], model.partition("-")[2])
    assert_result(care.robust(data, **options), expected, "emig")


def named_test(result, name):
    return next(test for test in result.tests if test.name == name)


def test_buntings_common_survival_of_section_3_1():
    result = care.open_population(dataset("lazuli-bunting.csv"), leave_out_captures=1)
    common, test = result.fit.common_survival, named_test(result, "constant survival")
    assert (round(common.value, 3), round(common.se, 3), test.df) == (0.587, 0.034, 4)
    assert (test.statistic, test.p_value) == near((2.620060, 0.6232736))


def test_buntings_without_large_residuals_of_section_3_1():
    result = care.open_population(
        dataset("lazuli-bunting.csv"), leave_out_captures=1, leave_out_residual=4
    )
    printed = [0.4815109, 0.6188964, 0.7013263, 0.5012495, 0.5512693]
    assert [e.value for e in result.fit.survival[1:6]] == near(printed)


def test_ducks_common_growth_of_section_3_2():
    result = care.open_population(dataset("eider-duck.csv"), **FEW)
    common = result.fit.common_growth
    assert (common.value, common.se) == near((1.037558, 0.03187539))
    assert (result.fit.growth[3].value, result.fit.growth[3].se) == near((1.2771890, 0.08512487))
    assert named_test(result, "constant growth").p_value < 0.05


def test_hares_closure_of_section_3_3():
    result = care.open_population(dataset("snowshoe-hare.csv"), leave_out="111111")
    closed = result.alternatives[-1]
    # The paper prints 46.2. Trying every set of zeros on the full table gives this maximum.
    hares, table = care.read(dataset("snowshoe-hare.csv")), every_history(6)[1:]
    design = np.column_stack([*gamma_columns(table > 0), table[:, 1:-1]]).astype(float)
    counts = frequencies(table, hares.caught, hares.counts)
    best = bounded_deviance(design, counts, [2, 3, 4, 7, 8, 9, 10])
    assert (result.fit.deviance, result.fit.df) == near((best, 52), rel=1e-8)
    assert (round(closed.deviance, 1), closed.df) == (47.9, 55)
    assert named_test(result, "closure").p_value > 0.05


def test_voles_without_the_large_residual_of_section_4_1():
    fit = care.open_population(
        dataset("meadow-vole.csv"), periods=[5] * 6, leave_out_residual=4
    ).fit
    assert (fit.deviance, fit.df, fit.aic) == near((36.0454, 47, 150.9319))
