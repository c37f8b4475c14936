"""The fading response, against its two ends and a likelihood written out animal by animal."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit
from support import histories

import care
from care.models.closed.logistic.design import setting_of
from care.models.closed.markov.fading import profile_of
from care.models.closed.sample import Sample
from care.models.results import Effects

CUTOFF = 1.96**2 / 2


def drawn(seed, response=1.5, rho=0.5, size=300, occasions=7):
    rng = np.random.default_rng(seed)
    weight, stimulus, caught = rng.normal(20, 2, size), np.zeros(size), []
    for base in rng.normal(-1.3, 0.3, occasions):
        caught.append(rng.random(size) < expit(base + 0.1 * (weight - 20) + response * stimulus))
        stimulus = np.where(caught[-1], 1, rho * stimulus)
    caught = np.array(caught).T
    seen = caught.any(axis=1)
    return caught[seen], weight[seen]


def table(caught, weight):
    return {"ch": ["".join(map(str, row)) for row in caught.astype(int)], "weight": weight}


def markov(caught, weight, memory="fading", **options):
    return care.markov(table(caught, weight), continuous="weight", memory=memory, **options)


def by_hand(caught, weight, point, rho):
    """The log-likelihood and N, at an intercept for each occasion, a slope and a response."""
    value, never, stimulus = 0.0, 1.0, np.zeros(len(caught))
    for base, now in zip(point[:-2], caught.T):
        logit = base + point[-2] * (weight - 20)
        p = expit(logit + point[-1] * stimulus)
        value += np.log(np.where(now, p, 1 - p)).sum()
        never = never * expit(-logit)
        stimulus = np.where(now, 1, rho * stimulus)
    return value - np.log(1 - never).sum(), (1 / (1 - never)).sum()


def held_by_hand(caught, weight, rho):
    start = [-1] * caught.shape[1] + [0, 1]
    return minimize(lambda x: -by_hand(caught, weight, x, rho)[0], start, jac="3-point")


@pytest.fixture(scope="module")
def study():
    caught, weight = drawn(3)
    return caught, weight, markov(caught, weight, time_effects=True)


@pytest.mark.parametrize(
    ("rho", "memory", "model", "time"),
    [
        (0, "ephemeral", "MM*b", False),
        (0, "ephemeral", "MM*bh", False),
        (1, "enduring", "MM*b", False),
        (1, "enduring", "MM*bh", False),
        (1, "enduring", "MM*tbh", True),
    ],
)
def test_the_ends_are_the_other_memories(rho, memory, model, time):
    caught, weight = drawn(1, size=600)
    expected = markov(caught, weight, memory, time_effects=time)[model]
    data = care.read(table(caught, weight), continuous="weight")
    setting = setting_of(Sample(data, time_effects=time, memory="fading"))
    effects = Effects(time, "fading", expected.effects.heterogeneity)
    held = profile_of(effects, data, setting, 0.95)[0].at(rho)
    assert held.maximum.value == pytest.approx(expected.log_likelihood, abs=1e-7)
    assert data.animals + held.unseen == pytest.approx(expected.abundance.value, rel=1e-6)


def test_an_estimate_of_zero_is_the_ephemeral_fit_with_occasional_covariates():
    data, options = drawn(2, rho=-0.5), {"occasion_file": {"rain": [1.5, 3, 2, 5, 4, 1, 2.5]}}
    fit, other = (markov(*data, memory, **options)["MM*tbh"] for memory in ("fading", "ephemeral"))
    assert (fit["rho"].value, fit["rho"].lower, fit.status) == (0, 0, care.Status.BOUNDARY)
    assert fit.aic == pytest.approx(other.aic + 2)
    assert fit.abundance.value == pytest.approx(other.abundance.value)
    values = [p.value for p in fit.parameters if p.name != "rho"]
    assert values == pytest.approx([p.value for p in other.parameters], abs=1e-6)
    assert fit.abundance.se > other.abundance.se


def test_the_maximum_and_its_errors_against_a_direct_search(study):
    caught, weight, result = study
    fit = result["MM*tbh"]

    def both(x):
        return by_hand(caught, weight, x[:-1], x[-1])

    found = minimize(lambda x: -both(x)[0], [-1] * 7 + [0, 1, 0.5], jac="3-point")
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-6)
    assert fit.abundance.value == pytest.approx(both(found.x)[1], rel=1e-4)
    assert [fit[name].value for name in ("beta1", "f", "rho")] == pytest.approx(
        found.x[-3:], abs=1e-4
    )
    steps = 1e-3 * np.eye(10)
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    curvature = [
        [-sum(i * j * both(found.x + i * a + j * b)[0] for i, j in signs) / 4e-6 for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))[-3:]
    assert [fit[name].se for name in ("beta1", "f", "rho")] == pytest.approx(errors, rel=1e-3)


def test_the_limits_of_rho_are_where_the_profile_falls_by_the_cutoff(study):
    caught, weight, result = study
    fit = result["MM*tbh"]
    for limit in (fit["rho"].lower, fit["rho"].upper):
        found = held_by_hand(caught, weight, limit)
        assert fit.log_likelihood + found.fun == pytest.approx(CUTOFF, abs=1e-4)
        size = by_hand(caught, weight, found.x, limit)[1]
        assert fit.abundance.lower <= size <= fit.abundance.upper
    assert "Each miss leaves rho" in result.interpretation
    assert max(map(len, care.report(result).split("Model Description")[1].splitlines())) <= 80


def test_the_error_of_n_allows_for_rho(study):
    caught, weight, _ = study
    data = care.read(table(caught, weight), continuous="weight")
    profile, _ = profile_of(Effects(behaviour="fading"), data, setting_of(Sample(data)), 0.95)
    best, fit = profile.best, markov(caught, weight)["MM*b"]
    slope = (profile.at(best.rho + 1e-3).unseen - profile.at(best.rho - 1e-3).unseen) / 2e-3
    held = best.variance + best.maximum.variance(best.gradient)
    assert fit.abundance.se**2 - held == pytest.approx((slope * fit["rho"].se) ** 2, rel=1e-3)


def test_with_no_response_there_is_no_rho():
    fit = markov(*drawn(5, response=0))["MM*bh"]
    assert fit["rho"].value is None and fit["rho"].reason.code == "any_rho_fits"
    assert "rho_unknown" in [note.code for note in fit.notes]
    assert fit.abundance.lower < 300 < fit.abundance.upper


def test_two_occasions_have_no_rho_to_count():
    data = histories(h11=20, h10=30, h01=15)
    fit = care.markov(data, memory="fading")["MM*b"]
    assert fit["rho"].value is None and fit.parameter_count == 2
    assert math.isclose(fit.abundance.value, 50**2 / (50 - 15))  # The two-pass removal estimate.
