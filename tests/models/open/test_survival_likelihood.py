"""The likelihood and its formulas, against sums over times of death and against differences."""

import numpy as np
import pytest
from scipy import optimize
from scipy.special import expit
from support import histories, near

import care
from care.captures.data import Covariate, Histories
from care.models.open.survival.analysis import analyse
from care.models.open.survival.formula import parse
from care.models.open.survival.rates import Rates, _Mean, _Span
from care.models.open.survival.solution import solve
from care.models.open.survival.study import Study

LENGTHS, RAIN = [1, 0.5, 2, 1, 3], np.array([1.0, 4, 2, 0, 3, 5])


def awkward_study():
    """With losses, an occasion that nobody surveyed, and others missing for some animals."""
    rng = np.random.default_rng(4)
    gaps = rng.random((80, 6)) < 0.15
    caught = (rng.random((80, 6)) < 0.45) & ~gaps & (np.arange(6) != 3)
    caught &= np.arange(6) < rng.geometric(0.25, (80, 1)) + rng.integers(0, 3, (80, 1))
    seen = caught.any(axis=1)
    counts = rng.integers(1, 4, seen.sum())
    weight = Covariate("weight", rng.normal(20, 3, seen.sum()))
    lost = rng.binomial(counts, 0.1)
    data = Histories(
        caught[seen], counts, (weight,), lost=lost, unsurveyed=(3,), unsurveyed_for=gaps[seen]
    )
    return Study(data, LENGTHS, [Covariate("rain", RAIN)])


def by_time_of_death(study, survival, capture):
    data, total = study.data, 0.0
    for row, history in enumerate(data.caught):
        first, last = np.flatnonzero(history)[[0, -1]]
        weight, alive, chance = data.covariates[0].values[row], 1.0, 0.0
        for j in range(first, last if study.lost[row] else 5):
            s = expit(survival @ [1, j == first, weight]) ** LENGTHS[j]
            p = expit(capture @ [1, RAIN[j + 1], history[j]])
            if j + 1 == 3 or data.unsurveyed_for[row, j + 1]:
                p = 0
            if j >= last:
                chance += alive * (1 - s)
            alive *= s * (p if history[j + 1] else 1 - p)
        total += data.counts[row] * np.log(chance + alive)
    return total


def test_the_likelihood_and_the_coefficients_by_brute_force():
    study = awkward_study()
    formulas = {"survival": "new + weight", "capture": "rain + trap"}
    fit = analyse(study.data, intervals=LENGTHS, occasional=study.occasional, **formulas).fits[0]
    point = np.array([parameter.value for parameter in fit.parameters])
    assert fit.log_likelihood == near(by_time_of_death(study, point[:3], point[3:]), 1e-9)


def test_derivatives_against_differences():
    solution = solve(awkward_study(), parse("new * weight + t"), parse("rain + trap + weight"))
    likelihood, point = solution.likelihood, solution.generic
    _, score, information = likelihood(point)
    pairs = [(likelihood(point + h), likelihood(point - h)) for h in 1e-5 * np.eye(len(point))]
    assert score == near([(up[0] - down[0]) / 2e-5 for up, down in pairs], abs=1e-5)
    assert information == near(np.array([down[1] - up[1] for up, down in pairs]) / 2e-5, abs=1e-5)


def test_steps_beside_an_unsurveyed_occasion_are_confounded_but_their_mean_is_not():
    study = awkward_study()
    result = analyse(study.data, intervals=LENGTHS, survival="t", capture="1")
    assert [rate.occasion for rate in result.survival if rate.value is None] == [3, 4]
    assert result.fits[0].parameter_count == 5 and result.estimate.lower < result.estimate.value


def test_survival_at_one_has_the_profile_limit_of_a_direct_search():
    data = care.read(histories(h111=6, h101=9, h110=4, h100=2, h011=5, h010=3))
    size = analyse(data, survival="1", capture="1").estimate

    def deviance(p, s):
        last = 1 - s * p
        before = 1 - s + s * (1 - p) * last
        return -2 * (
            30 * np.log(s * p) + 9 * np.log(s * (1 - p)) + 7 * np.log(last) + 2 * np.log(before)
        )

    def profile(s):
        return optimize.minimize_scalar(deviance, bounds=(0.01, 0.99), args=(s,)).fun

    assert (size.value, size.upper, size.se) == (1, 1, None)
    assert profile(size.lower) - profile(1) == near(1.96**2, 1e-3)


def test_the_second_derivatives_of_mean_survival_against_differences():
    rng = np.random.default_rng(0)
    spans = [_Span(rng.normal(size=(n, 4)), np.full(n, 1 / n), 5 - n) for n in (1, 3, 2)]
    mean, point = _Mean(spans), rng.normal(size=4)
    slopes = [(mean(point + h)[1] - mean(point - h)[1]) / 2e-6 for h in 1e-6 * np.eye(4)]
    assert mean.hessian(point) == pytest.approx(np.array(slopes), abs=1e-7)


def test_a_vast_c_hat_gives_the_profile_limit_of_as_many_times_fewer_animals():
    def lower(copies):
        caught = histories(h1111=3, h1011=2, h1101=2, h1001=1).astype(bool)
        study = Study(Histories(caught, np.full(len(caught), copies)))
        solution = solve(study, parse("1"), parse("1"))
        return Rates(solution, 0.95, c_hat=copies).mean_survival().lower

    assert 0.5 < lower(1) == near(lower(100_000))


def test_the_unit_of_time_only_rescales_survival():
    data = awkward_study().data
    days, years = (
        analyse(data, intervals=np.multiply(LENGTHS, per), survival="1", capture="t").estimate
        for per in (365, 1)
    )
    assert days.value**365 == near(years.value)
    long = analyse(data, intervals=np.divide(LENGTHS, 50), survival="1", capture="t")
    assert long.estimate.value ** (1 / 50) == near(years.value) and long.notes
    assert long.estimate.lower ** (1 / 50) == near(years.lower, abs=0.01)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("1", ""),
        ("~ sex*t", "sex t sex:t"),
        ("a + b * c : d", "a b c:d b:c:d"),
        ("(a + b):t + a + t:a", "a a:t b:t"),
        ("`mass (g)` + 1", "mass (g)"),
    ],
)
def test_formulas(text, terms):
    assert " ".join(":".join(term) for term in parse(text).terms) == terms


@pytest.mark.parametrize("text", ["", "a +", "(a", "a)", "* a", "exit(3)", "(" * 999])
def test_bad_formulas_are_refused(text):
    with pytest.raises(care.InputError, match="The formula"):
        parse(text)


def test_a_mistyped_name_gets_the_names_that_exist():
    with pytest.raises(care.InputError, match=r"'wieght'.* 1, t, new, trap and weight"):
        analyse(awkward_study().data, survival="wieght")
