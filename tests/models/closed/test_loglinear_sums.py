"""The factorised sums and fits equal those of the full table, on small random designs."""

import itertools
import math

import full_table as full
import numpy as np
import pytest
from support import near, random_histories

import care
from care.models.closed.loglinear.population import ClosedPopulation
from care.models.closed.loglinear.specification import parse_model
from care.models.closed.registry import models_of
from care.models.lists.search import hierarchical_models
from care.models.open.periods import open_structure
from care.models.open.robust import robust_periods
from care.models.poisson.fitting import PoissonModel
from care.models.poisson.structure import LeftOut
from care.numerics import paths

LEFT_OUT = [
    LeftOut(),
    LeftOut(frozenset({1, 3})),
    LeftOut(frozenset({2}), frozenset({"1011", "0110"})),
]


def assert_same_sums(path_sum, design, rng):
    point = rng.normal(size=design.shape[1]) / 3
    weights = np.exp(design @ point)
    log_total, mean, square = path_sum.moments(point)
    total = math.exp(log_total)
    assert total == near(weights.sum(), rel=1e-11)
    assert total * mean == near(weights @ design, rel=1e-10)
    assert total * square == near(design.T * weights @ design, rel=1e-10)


@pytest.fixture(params=[60_000, 20], ids=["one block", "many blocks"])
def blocks(request, monkeypatch):
    monkeypatch.setattr(paths, "_BLOCK_CELLS", request.param)


@pytest.mark.parametrize("model", [m.name for m in models_of("loglinear") if m.standard])
def test_closed_sums_gradients_and_hessians(model, blocks):
    rng = np.random.default_rng(len(model))
    for t, left_out in [(3, LeftOut()), (7, LeftOut()), *((4, one) for one in LEFT_OUT)]:
        table = full.every_history(t)
        population = ClosedPopulation(care.read(table), left_out, 0.95)
        likelihood = PoissonModel(
            population.structure(parse_model(model, [""] * t)), population.observed
        )
        design = full.closed_design(model, table)[~left_out.covers(table)]
        assert_same_sums(likelihood.paths, design, rng)
        assert likelihood.statistics == near(design.sum(axis=0), rel=1e-12)
        assert population.observed.cells == len(design)


@pytest.mark.parametrize("seed", range(8))
def test_sums_with_interactions(seed, blocks):
    rng = np.random.default_rng(seed)
    table = full.every_history(5)
    terms = ["".join(map(str, rng.choice(5, rng.integers(2, 5), False) + 1)) for _ in range(3)]
    model = parse_model(f"[{','.join(terms)}] Darroch", [""] * 5)
    structure = ClosedPopulation(care.read(table), LeftOut(), 0.95).structure(model)
    products = [table[:, term].prod(axis=1) for term in model.interactions]
    design = np.column_stack([np.ones(31), table, *products, table.sum(axis=1) ** 2 / 2])
    assert_same_sums(structure.paths(), design, rng)


@pytest.mark.parametrize("models", ["M0", "Mt", "Mh-Chao", "Mth-Darroch", "Mth-Chao,none,Mt"])
@pytest.mark.parametrize("sizes", [(3, 3, 3), (3, 1, 4)])
def test_robust_sums_with_trap_and_emigration_terms(models, sizes, blocks):
    periods, _ = robust_periods(sizes, models, sum(sizes))
    structure = open_structure(periods, (), bounds=True)
    structure = structure.with_columns([*structure.columns, "trap", "trap 2->3", "emigration"])
    kind = "Darroch" * ("Darroch" in models)
    design = full.named_design(structure.columns, full.every_history(sum(sizes)), sizes, kind)
    assert_same_sums(structure.paths(), design, np.random.default_rng(1))


def assert_same_fit(fit, table, sizes, caught, kind=""):
    names = [p.name for p in fit.parameters]
    counts = full.frequencies(table, caught)
    point, covariance, deviance = full.glm(full.named_design(names, table, sizes, kind), counts)
    assert (fit.deviance, fit.df) == near((deviance, len(table) - len(names)), rel=1e-8)
    assert [p.value for p in fit.parameters] == near(point, rel=1e-6)
    assert [p.se for p in fit.parameters] == near(np.sqrt(covariance.diagonal()), rel=1e-5)
    if fit.at_zero:
        design = full.named_design([*names, *fit.at_zero], table, sizes, kind)
        bounded = [j for j, name in enumerate([*names, *fit.at_zero]) if name in fit.at_zero]
        assert fit.deviance == near(full.bounded_deviance(design, counts, bounded), rel=1e-8)


def rows_of(data):
    return np.repeat(data.caught, data.counts, axis=0).astype(int)


@pytest.mark.parametrize("seed", range(6))
def test_open_and_robust_fits_equal_the_full_tables(seed):
    caught = rows_of(care.simulate("open", seed=seed, survival=0.9, arrivals=10, capture=0.4))
    fit = care.open_population(caught, equal_capture=seed % 2).fit
    assert_same_fit(fit, full.every_history(5), [1] * 5, caught)

    caught = rows_of(
        care.simulate("robust", seed=seed, periods=3, occasions=3, spread=0.4, survival=0.9)
    )
    model = ["M0", "Mt", "Mh-Chao", "Mth-Chao", "Mh-Darroch", "Mth-Darroch"][seed]
    fit = care.robust(caught, periods=[3, 3, 3], model=model, coding="histories").fit
    assert_same_fit(fit, full.every_history(9), [3, 3, 3], caught, "Darroch" * (seed > 3))


@pytest.mark.parametrize("seed", range(6))
def test_chaos_bounds_give_the_constrained_maximum(seed):
    caught, table = (
        random_histories(np.random.default_rng(seed), 400, 6, 0.5, 0),
        full.every_history(6),
    )
    counts = full.frequencies(table, caught)
    for model in ("Mh Chao", "Mth Chao"):
        design = full.closed_design(model, table)
        best = full.bounded_deviance(design, counts, range(design.shape[1] - 4, design.shape[1]))
        assert care.loglinear(caught, model=model).fits[0].deviance == near(best, rel=1e-8)


def test_fitted_cells_equal_the_full_tables():
    caught, table = random_histories(np.random.default_rng(1), 200, 5), full.every_history(5)
    for fit in care.loglinear(caught, model="M0,Mth-Darroch,Mbh", residuals=True).fits:
        design, counts = full.closed_design(fit.model, table), full.frequencies(table, caught)
        means = np.exp(design @ full.glm(design, counts)[0])
        assert [cell.residual for cell in fit.cells] == near(
            (counts - means) / np.sqrt(means), 1e-5
        )


def test_the_number_of_hierarchical_models():
    counted = [
        sum(1 for _ in hierarchical_models(t, order))
        for t, order in ((3, 2), (4, 3), (5, 4), (5, 2))
    ]
    assert counted == [8, 113, 6893, 2 ** len(list(itertools.combinations(range(5), 2)))]
