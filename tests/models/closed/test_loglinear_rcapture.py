"""Closed log-linear models against Rcapture 1.4-4, whose figures are in the reference files."""

import numpy as np
import pytest
from full_table import closed_design, every_history, frequencies, glm
from scipy.integrate import quad
from support import dataset, near, reference

import care
from care.notes import codes

EVERYTHING = {"profile": True, "bias_correction": True, "new_captures": True}
# Rcapture's profile is wrong near N = n. These are from the exact multinomial likelihood.
RIGHT_PROFILES = {
    "M0": {"abundance": 104.058, "infCL": 104, "supCL": 106.337},
    "Mt": {"abundance": 104.028, "infCL": 104, "supCL": 106.268},
    "Mh Poisson2": {"infCL": 104.436},
    "Mth Poisson2": {"infCL": 104.382},
}


@pytest.fixture(scope="module", params=["example1", "simulated-lists", "hares", "voles"])
def study(request):
    if request.param == "example1":
        expected = reference("example1-loglinear")
        for model, figures in RIGHT_PROFILES.items():
            expected["profile_intervals"][model] |= figures
        return care.loglinear(dataset("example1.dat"), **EVERYTHING), expected
    if request.param == "voles":
        result = care.loglinear(dataset("meadow-vole.csv"), pick="11-15", **EVERYTHING)
        return result, reference("meadow-vole")["period_3_closed"]
    name = "snowshoe-hare" if request.param == "hares" else request.param
    return care.loglinear(dataset(f"{name}.csv"), **EVERYTHING), reference(name)


def row(fit):
    return {
        "abundance": fit.abundance.value,
        "stderr": fit.abundance.se,
        "deviance": fit.deviance,
        "df": fit.df,
        "AIC": fit.aic,
        "BIC": fit.bic,
    }


def assert_profile(fit, expected):
    size = fit.profile.abundance
    found = {"abundance": size.value, "infCL": size.lower, "supCL": size.upper}
    # Rcapture approximates factorials above 100.
    assert found == near(expected, rel=1e-3, abs=0.1), fit.model


def mbh_standard_error(result, with_rcaptures_slip=False):
    """The delta method on the full table. Rcapture's derivative in b2 lacks one term."""
    data = care.read(result.data.file, pick="11-15" if "vole" in result.data.file else None)
    t, table = data.occasions, every_history(data.occasions)
    counts = frequencies(table, data.caught, data.counts)
    point, covariance, _ = glm(closed_design("Mbh", table), counts)

    def size(coefficients):
        base, wait, again, late = np.exp(coefficients)
        return base * (1 + again) ** (t - 1) * (1 + late * wait / (1 + again - wait))

    gradient = np.array([size(point + 1e-20j * unit).imag / 1e-20 for unit in np.eye(4)])
    if with_rcaptures_slip:
        gradient[2] -= (t - 1) / (1 + np.exp(-point[2])) * (size(point) - result.summary.caught[0])
    return np.sqrt(gradient @ covariance @ gradient - size(point))


def removal_standard_errors(new):
    """Bias-corrected Mb: where R's glm stops, and at convergence."""
    counts = np.maximum(np.array(new) + np.r_[2, -1, -1, np.zeros(len(new) - 3)], 0)
    design = np.column_stack([np.ones(len(new)), np.arange(len(new))])
    errors = []
    for tolerance in (1e-8, 1e-14):
        point, covariance, _ = glm(design, counts, tolerance=tolerance)
        first, ratio = np.exp(point)
        gradient = first / (1 - ratio) * np.array([1, ratio / (1 - ratio)])
        errors.append(np.sqrt(gradient @ covariance @ gradient - first / (1 - ratio)))
    return errors


def darroch_forecast(fit, ahead):
    intercept, beta, tau = (fit[name].value for name in ("intercept", "beta", "tau"))

    def integrand(z):
        odds = np.exp(beta + z * np.sqrt(tau))
        return odds / (1 + odds) ** ahead * np.exp(intercept - z * z / 2) / np.sqrt(2 * np.pi)

    return quad(integrand, -15, 15)[0]


def test_descriptive_statistics(study):
    result, expected = study
    s = result.summary
    ours = zip(s.caught_j_times, s.first_caught, s.last_caught, s.caught)
    assert [list(r.values()) for r in expected["frequencies"].values()] == list(map(list, ours))
    for i, theirs in enumerate(expected["m_array"].values()):
        assert list(theirs.values())[i + 1 : -1] == list(result.m_array[i][i + 1 :])


def test_the_twelve_models(study):
    result, expected = study
    assert [f.model + " (LB)" * f.lower_bound for f in result.fits] == list(expected["models"])
    for fit, figures in zip(result.fits, expected["models"].values()):
        ours = row(fit)
        if fit.model == "Mbh":
            ours["stderr"] = mbh_standard_error(result, with_rcaptures_slip=True)
            assert fit.abundance.se == near(mbh_standard_error(result), rel=1e-6)
        assert ours == near(figures), fit.model
    assert list(result["Mh Chao"].at_zero) == expected["eta_set_to_zero"]["MhC"]
    assert list(result["Mth Chao"].at_zero) == expected["eta_set_to_zero"]["MthC"]


def test_profile_intervals(study):
    result, expected = study
    for model, figures in expected["profile_intervals"].items():
        assert_profile(result[model], figures)


def test_bias_corrections(study):
    result, expected = study
    for model, figures in expected["bias_corrected"].items():
        size = result[model].bias_corrected
        se = size.se
        if "b" in model:
            se, converged = removal_standard_errors(result.summary.first_caught[model == "Mbh" :])
            assert size.se == near(converged, rel=1e-6)
        assert {"abundance": size.value, "stderr": se} == near(figures), model


def test_fit_and_forecast_of_new_captures(study):
    result, expected = study
    for fit, name in zip(result.fits, expected["models"]):
        theirs = [
            u[name] for u in expected["new_captures_predicted"].values() if u[name] is not None
        ]
        if name == "Mh Darroch" and "lists" in result.data.file:
            # Rcapture's quadrature is 0.1% off on this one figure; use an adaptive one.
            assert theirs[6] == near(darroch_forecast(fit, 3), rel=2e-3)
            theirs[6] = darroch_forecast(fit, 3)
        assert [*fit.new_captures.fitted, *fit.new_captures.forecast] == near(theirs), name
        (statistic,) = expected["new_captures_chi_square"][name].values()
        assert fit.new_captures.chi_square == near(statistic), name


@pytest.mark.parametrize("name", ["simulated-lists", "hiv-rome"])
def test_search_and_interactions(name):
    expected = reference(name)
    search = care.loglinear(dataset(f"{name}.csv"), search=True).search
    assert len(search.fits) == expected["search"]["models_fitted"]
    ours = {fit.model: fit for fit in search.fits}
    ranked = expected["search"]["by_BIC"]
    assert list(ours)[:10] == list(ranked)[:10]
    for model, figures in ranked.items():
        assert row(ours[model]) == near(figures), model
    for model in (key for key in expected if key.startswith("[")):
        fit = care.loglinear(dataset(f"{name}.csv"), model=model, profile=True).fits[0]
        assert row(fit) == near(expected[model]["fit"])
        assert_profile(fit, expected[model]["profile"])


def test_hares_without_those_always_caught():
    expected = reference("snowshoe-hare")["Mt without 111111"]
    hares = dataset("snowshoe-hare.csv")
    for options in (
        {"model": "Mt", "leave_out": "111111"},
        {"model": "Mt", "leave_out_captures": 6},
        {"design": lambda h: np.column_stack([h, h.all(axis=1)])},
    ):
        fit = care.loglinear(hares, profile=True, **options).fits[0]
        assert row(fit) == near(expected["fit"])
        assert_profile(fit, expected["profile"])


def test_mtb():
    fit = care.loglinear(dataset("snowshoe-hare.csv"), model="Mtb").fits[0]
    assert row(fit) == near(reference("snowshoe-hare")["Mtb"]["Mtb"])


def test_mtb_has_no_estimate_where_rcapture_has_none():
    assert reference("example1-loglinear")["Mtb"] is None
    fit = care.loglinear(dataset("example1.dat"), model="Mtb").fits[0]
    assert fit.abundance.value is None and fit.notes[0].values["cause"].code == "time_or_response"


def test_catbird_counts():
    result = care.loglinear(dataset("catbird.csv"), occasions=11)
    expected = reference("catbird")
    assert len(result.fits) == len(expected)
    for fit, figures in zip(result.fits, expected.values()):
        assert row(fit) == near(figures), fit.model


def test_voles_warn_that_good_models_disagree():
    voles = care.loglinear(dataset("meadow-vole.csv"), pick="11-15")
    hares = care.loglinear(dataset("snowshoe-hare.csv"))
    assert ["close_models_disagree" in codes(r.notes) for r in (voles, hares)] == [True, False]
