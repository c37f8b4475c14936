"""Hard data through the closed, continuous-time and log-linear open analyses."""

import math

import numpy as np
import pytest
from hard_cases import check_rules, hard_case, history_of, seeds
from support import histories, near

import care
from care.models.closed.answer import checks
from care.models.closed.logistic.likelihood import ConditionalLikelihood
from care.models.closed.mixtures.solver import Solver
from care.models.deferred import changed

SEEDS = seeds(25)
EXTRAS = {"profile": True, "bias_correction": True, "residuals": True, "new_captures": True}


KNOWN = {}
MOST_KNOWN = 10_000


def once(work, *key):
    key = tuple((k.shape, k.tobytes()) if isinstance(k, np.ndarray) else k for k in key)
    if key not in KNOWN:
        if len(KNOWN) > MOST_KNOWN:
            KNOWN.clear()
        KNOWN[key] = work()
    return KNOWN[key]


@pytest.fixture(autouse=True)
def repeat_no_work(monkeypatch):
    """For their warnings, several analyses fit and check one family on the very same numbers."""
    solve, check = Solver.solve, checks.check

    def solve_once(solver, form):
        tally = solver.tally(form)
        numbers = tally.totals, *vars(tally.seen).values(), *vars(tally.never).values()
        known = once(lambda: solve(solver, form), form, solver.data.occasions, *numbers)
        if np.array_equal(known.likelihood.tally.kind, tally.kind):
            return known
        return changed(known, likelihood=ConditionalLikelihood(tally, known.likelihood.latent))

    def check_once(data, best, *rest):
        numbers = data.plain.caught, data.plain.counts, best.maximum
        return once(lambda: check(data, best, *rest), *numbers, *rest)

    monkeypatch.setattr(Solver, "solve", solve_once)
    monkeypatch.setattr(checks, "check", check_once)


def analyses(columns, rng):
    occasions, history = len(columns) - 3, history_of(columns)
    covariates = [{"categorical": "sex"}, {"continuous": "weight"}][rng.integers(2)]
    memory = str(rng.choice(["ephemeral", "enduring", "both"]))
    yield care.markov, history
    yield care.markov, history | covariates | {"memory": memory, "time_effects": rng.random() < 0.5}
    yield care.continuous, history | covariates | {"replications": 40, "baseline": True}
    yield care.loglinear, history | (EXTRAS if rng.random() < 0.1 else {})
    yield care.loglinear, history | {"model": "Mtb"}
    if occasions < 5:
        yield care.loglinear, history | {"search": True}
    if occasions > 2:
        options = {"equal_capture": rng.random() < 0.5, "bounds": rng.random() < 0.8}
        yield care.open_population, history | options | {"residuals": True}
    if occasions > 3:
        periods = [occasions // 2, occasions - occasions // 2]
        models = ["M0", "Mt", "none", *(["Mh-Chao", "Mth-Darroch"] if occasions > 5 else [])]
        yield care.robust, history | {"periods": periods, "model": str(rng.choice(models))}
    yield care.closed, history | (covariates if rng.random() < 0.3 else {})


def test_gamma_converges_when_every_animal_misses_one_occasion():
    result = care.loglinear(histories(h111011=1, h110111=1), model="Mh-Gamma,Mth-Gamma")
    check_rules(result)


def test_the_bootstrap_when_n_rounds_to_the_number_caught():
    columns = {"ch": ["11111", "11101", "10111", "01111"], "sex": ["f", "m", "f", "m"]}
    result = care.continuous(columns, categorical="sex", replications=40)
    assert round(result["Mth"].abundance.value) == 4
    check_rules(result)


def few_exact_times(seed):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(rng.uniform(1.5, 3), rng.choice([20, 50, 100]))
    counts = counts[counts > 0]
    times = np.zeros((len(counts), counts.max()))
    for row, count in zip(times, counts):
        row[:count] = np.sort(rng.random(count))
    rows = np.column_stack([rng.normal(20, 3, len(counts)), times])
    return care.continuous(rows, covariates=[1], end_time=1, replications=40)


def test_bootstrap_intervals_keep_the_rules():
    """Times by occasion seldom give Mtbh an interval at all, so these are exact."""
    results = [few_exact_times(seed) for seed in range(12)]
    assert sum(result["Mtbh"].abundance.upper is not None for result in results) >= 3
    for result in results:
        check_rules(result)


def test_a_robust_design_with_no_model_in_any_period():
    caught = histories(h1010=3, h1100=2, h0111=2, h0001=4)
    check_rules(care.robust(caught, periods=[2, 2], model="none"))


def test_a_huge_finite_estimate_is_disowned():
    result = care.loglinear(histories(h10=60, h01=60, h11=1), model="Mt")
    assert result["Mt"].abundance.value == near(61 * 61)  # Petersen's estimate.
    assert any("say very little" in note for note in result.notes)


def test_a_symmetric_covariate_does_not_leave_a_fit_on_its_saddle():
    columns = {"ch": ["0010", "1000", "1000"], "weight": [20.0, 21.0, 19.0]}
    check_rules(care.markov(columns, continuous="weight", memory="both", time_effects=True))
    check_rules(care.continuous(columns, continuous="weight", replications=0))


@pytest.mark.parametrize("scale", [10, 10**4, 10**5])
def test_a_curved_ridge_is_not_identifiable(scale):
    """With nobody new on the last occasion, Mtb's free first captures fit any N exactly."""
    for counts in [[9053, 3010, 1000], *np.random.default_rng(0).integers(1, scale, (10, 3))]:
        result = care.loglinear({"ch": ["010", "011", "111"], "freq": counts}, model="Mtb")
        assert result["Mtb"].status is care.Status.NOT_IDENTIFIABLE, counts


def test_the_search_and_the_report_agree_on_a_nearly_flat_model():
    counts = [2001, 2003, 1007, 1012, 2, 0, 15, 1010, 2000, 1, 7, 8, 0, 2, 1010]
    data = {"ch": [f"{history:04b}" for history in range(1, 16)], "freq": counts}
    name = "[123,134,234]"
    searched = {fit.model: fit for fit in care.loglinear(data, search=True).search.fits}
    assert searched[name].status is care.loglinear(data, model=name)[name].status


def assert_same_size(one, other):
    """Two routes to one estimator must agree on whether there is an estimate, and on what it is."""
    assert (one.abundance.value is None) == (other.abundance.value is None), (one, other)
    if one.abundance.value is not None:
        assert one.abundance.value == near(other.abundance.value, rel=1e-3), (one, other)


@pytest.mark.parametrize("seed", SEEDS)
def test_rules_hold_and_independent_routes_agree(seed):
    columns, rng = hard_case(seed)
    results = [analysis(columns, **options) for analysis, options in analyses(columns, rng)]
    for result in results:
        check_rules(result)

    chain, logistic, _, loglinear = results[:4]
    assert_same_size(chain["M0(CMLE)"], logistic["MM*0"])
    for model in ("M0", "Mt", "Mb"):
        assert_same_size(chain[f"{model}(CMLE)"], loglinear[model])
    for fit in loglinear.fits:
        nested = loglinear["Mt" if "t" in fit.model[:2] else "M0"]
        if fit.deviance is not None and nested.deviance is not None:
            assert fit.deviance <= nested.deviance + 1e-6
    for search in (result for result in results if getattr(result, "search", None)):
        for together, alone in zip(search.search.fits, search.fits):
            assert_same_size(together, alone)


@pytest.mark.parametrize("seed", range(5))
def test_row_order_changes_no_byte(seed, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    columns, rng = hard_case(1000 + seed)
    order = rng.permutation(len(columns["sex"]))
    shuffled = {name: column[order] for name, column in columns.items()}
    for analysis, options in analyses(columns, rng):
        one = care.report(analysis(columns, **options), "json")
        KNOWN.clear()
        assert one == care.report(analysis(shuffled, **options), "json")


@pytest.mark.parametrize("seed", SEEDS[1::6])
def test_a_fading_response(seed):
    columns, rng = hard_case(seed)
    options = [{}, {"categorical": "sex"}, {"continuous": "weight"}][rng.integers(3)]
    options |= history_of(columns) | {"time_effects": rng.random() < 0.5}
    check_rules(care.markov(columns, memory="fading", **options))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_profile_and_residuals_of_mtb(seed):
    columns, _ = hard_case(seed)
    result = care.loglinear(
        columns, model="Mtb", profile=True, residuals=True, **history_of(columns)
    )
    check_rules(result)
    if (fit := result["Mtb"]).status.usable:
        # The deviance comes from another route: the conditional likelihood.
        terms = [c.observed * math.log(c.observed / c.fitted) for c in fit.cells if c.observed]
        assert 2 * sum(terms) == pytest.approx(fit.deviance, abs=1e-3)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_limit_on_the_frequencies(seed):
    columns, rng = hard_case(seed)
    times = sum(column for name, column in columns.items() if name.startswith("c"))
    t0 = max(int(rng.integers(times.min(), len(columns) - 2)), 2)
    extras = EXTRAS if seed % 5 == 1 else {}
    check_rules(care.loglinear(columns, t0=t0, **history_of(columns), **extras))
