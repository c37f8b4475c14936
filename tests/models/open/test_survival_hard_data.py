"""Small, sparse and extreme studies of survival, against the rules of a result.

For a long run, see tests/hard_cases.py.
"""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hard_cases import seeds
from support import near

import care
from care.captures.data import Covariate, Histories
from care.models.open.survival.analysis import analyse
from care.models.open.survival.formula import parse
from care.models.open.survival.solution import solve
from care.models.open.survival.study import CAUGHT, JUST_MARKED, MISSED, Study

SEEDS = seeds(11)
KINDS = (
    "plain",
    "cohort never seen again",
    "single release",
    "no recaptures",
    "survival at 1",
    "capture at 1",
    "two occasions",
    "empty occasion",
    "group of one",
    "all lost",
    "huge counts",
)
SURVIVAL = ("1", "t", "sex", "weight", "new", "sex + t")
CAPTURE = ("1", "t", "sex", "weight", "trap")


def hard_study(seed):
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    occasions = 2 if kind == "two occasions" else rng.integers(3, 7)
    animals, when = rng.choice([2, 5, 15, 40]), np.arange(occasions)
    first = rng.integers(1 if kind == "single release" else occasions - 1, size=(animals, 1))
    stay = occasions if kind == "survival at 1" else rng.geometric(0.3, (animals, 1))
    chance = {"capture at 1": 1, "no recaptures": 0}.get(kind, rng.uniform(0.2, 0.9))
    again = (when > first) & (when < first + stay) & (rng.random((animals, occasions)) < chance)
    if kind == "cohort never seen again":
        again &= first != first[0]
    caught = again | (when == first)
    if kind == "empty occasion":
        caught = np.insert(caught, rng.integers(occasions + 1), False, axis=1)
    counts = rng.choice([1, 1000, 10**7] if kind == "huge counts" else [1], animals)
    lost = counts * (rng.random(animals) < (1 if kind == "all lost" else rng.choice([0, 0.2])))
    sex = np.arange(animals) < (1 if kind == "group of one" else animals // 2)
    covariates = (
        Covariate("sex", sex.astype(int), ("f", "m")),
        Covariate("weight", rng.normal(20, 3, animals).round(1)),
    )
    steps = caught.shape[1] - 1
    intervals = rng.choice([0.5, 1, 2], steps) * rng.choice([0.001, 0.1, 1, 1, 1000])
    intervals[0] *= rng.choice([1, 1, 1, 30])
    options = {"survival": str(rng.choice(SURVIVAL)), "capture": str(rng.choice(CAPTURE))}
    data = Histories(caught, counts, covariates, lost=lost if lost.any() else None)
    return data, options | {"intervals": intervals.tolist()}


def chances(result):
    return [result.estimate, *result.groups, *result.survival, *result.capture]


def reordered_in_other_units(data):
    sex, weight = (covariate.take(slice(None, None, -1)) for covariate in data.covariates)
    covariates = (sex, replace(weight, values=1e6 + 10 * weight.values))
    lost = None if data.lost is None else data.lost[::-1]
    return Histories(data.caught[::-1], data.counts[::-1], covariates, lost=lost)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rules_of_a_result(seed):
    data, options = hard_study(seed)
    result = pickle.loads(pickle.dumps(analyse(data, **options)))
    (fit,) = result.fits
    assert fit.status is not care.Status.NOT_CONVERGED
    assert fit.status.usable or (fit.notes and result.estimate.value is None)
    for chance in chances(result):
        if chance.value is None:
            assert chance.reason
        else:
            assert 0 <= chance.lower <= chance.value <= chance.upper <= 1, chance

    other = analyse(reordered_in_other_units(data), **options)
    assert other.fits[0].parameter_count == fit.parameter_count
    for one, same in zip(chances(result), chances(other), strict=True):
        assert (one.value is None) == (same.value is None), (one, same)
        if one.value is not None:
            figures = [same.value, same.lower, same.upper]
            assert [one.value, one.lower, one.upper] == near(figures, abs=1e-3)


def expit(logits):
    return 1 / (1 + np.exp(-logits))  # scipy's takes no complex numbers.


def next_captures(solution, point):
    """For every release of every animal, the log-chance of being next caught at each later time."""
    study, logs = solution.study, []
    values = {c.name: c.values for c in study.data.covariates}
    survival, capture = (
        expit(np.einsum("c,csj,ci->isj", part, d.by_step, d.by_animal(values, len(study.first))))
        for part, d in zip(
            np.split(point, [len(solution.survival.columns)]), (solution.survival, solution.capture)
        )
    )
    for i, release in zip(*np.nonzero(study.data.caught)):
        if study.lost[i] and release == study.last[i]:
            continue
        state, unseen = JUST_MARKED if release == study.first[i] else CAUGHT, 0
        for j in range(release, study.steps):
            alive = unseen + study.lengths[j] * np.log(survival[i, state, j])
            logs.append(alive + np.log(capture[i, state, j]))
            state, unseen = MISSED, alive + np.log(1 - capture[i, state, j])
    return np.array(logs)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rank_is_that_of_the_jacobian_by_complex_steps(seed):
    data, options = hard_study(seed)
    formulas = parse(options["survival"]), parse(options["capture"])
    solution = solve(Study(data, options["intervals"]), *formulas)
    point = np.random.default_rng(seed).normal(0, 0.5, len(solution.usual))
    jacobian = np.array(
        [next_captures(solution, point + h).imag for h in 1e-30j * np.eye(len(point))]
    )
    lengths = np.linalg.norm(jacobian, axis=1, keepdims=True)
    scaled = jacobian / np.where(lengths, lengths, 1)
    assert solution.rank == (np.linalg.matrix_rank(scaled, 1e-12) if scaled.size else 0)
