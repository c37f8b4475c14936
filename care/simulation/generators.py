"""Data drawn from each family of scenarios."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import expit, logit, softmax

from care.arrays import Array
from care.captures.data import CaptureTimes, Covariate, Histories, Source
from care.captures.summaries import JUST_CAUGHT, MARKED, UNMARKED
from care.errors import InputError
from care.models.poisson.heterogeneity import TAU, parse_heterogeneity
from care.models.poisson.structure import log_choose
from care.notes import Note
from care.numerics.roots import positive_root
from care.simulation import marked
from care.simulation.scenario import MOST_CELLS, Baseline, Scenario

Rng = np.random.Generator
Truth = dict[str, float]
"""The true value of each quantity, under the name that its estimate has."""
Drawn = tuple[Histories | CaptureTimes, Truth]

MEAN_WEIGHT, WEIGHT_SD = 20, 2
_CLOCK_POINTS = 8193
"""The grid on which the cumulative intensity is inverted. Changing it changes seeded data."""
_LEAST_LOG_RATE = -200
"""An animal this shy is never caught, and the reciprocal of its rate is still finite."""
_MOST_ODDS = 1e10
"""The end of the search for the odds of capture: in effect, certain capture."""
_INTERACTION, _SHARE_NEGATIVE = (0.5, 1.2), 1 / 3
"""Between lists: odds ratios of 1.6 to 3.3, more often from referral than from exclusion."""
_CUMULATIVE: dict[Baseline, Callable[[Array], Array]] = {
    "constant": lambda t: t,
    "decline": lambda t: np.log1p(2 * t),  # 1 / (t + 0.5)
    "wave": lambda t: t + (1 - np.cos(2 * np.pi * t)) / (2 * np.pi),  # 1 + sin(2 pi t)
}


def draw(scenario: Scenario, rng: Rng) -> Drawn:
    """The animals caught, who may be none."""
    generate: Callable[[Scenario, Rng], Drawn] = globals()[scenario.kind.generator]
    data, truth = generate(scenario, rng)
    source = Source(
        "simulated data", "simulated", notes=(Note("simulated", scenario=scenario.description),)
    )
    return replace(data, source=source), truth


def _seen(caught: Array, covariates: tuple[Covariate, ...] = ()) -> Histories:
    seen = np.flatnonzero(caught.any(axis=1))
    counts = np.ones(len(seen), dtype=np.int64)
    return Histories(caught[seen], counts, tuple(c.take(seen) for c in covariates))


def _sex_and_weight(size: int, rng: Rng) -> tuple[Covariate, Covariate]:
    male = (np.arange(size) >= size / 2).astype(float)
    weight = rng.normal(MEAN_WEIGHT, WEIGHT_SD, size).round(3)
    return Covariate("male", male), Covariate("weight", weight)


def _by_state(scenario: Scenario) -> Array:
    return np.array([scenario.by_occasion(name) for name in ("capture", "marked", "after_capture")])


def markov(scenario: Scenario, rng: Rng) -> Drawn:
    state = np.full(scenario.size, UNMARKED)
    caught = np.zeros((scenario.size, scenario.occasions), dtype=bool)
    for j, chances in enumerate(_by_state(scenario).T):
        caught[:, j] = rng.random(scenario.size) < chances[state]
        state = np.where(caught[:, j], JUST_CAUGHT, np.minimum(state, MARKED))
    return _seen(caught), {"N": scenario.size}


def markov_transitions(scenario: Scenario, rng: Rng, many: int) -> Array:
    """The sufficient counts of many Markov data sets, without their histories."""
    counts = np.zeros((many, 3, scenario.occasions, 2), dtype=np.int64)
    in_state = np.tile([scenario.size, 0, 0], (many, 1))
    for j, chances in enumerate(_by_state(scenario).T):
        caught = rng.binomial(in_state, chances)
        missed = in_state - caught
        counts[:, :, j, 0], counts[:, :, j, 1] = missed, caught
        in_state = np.column_stack([missed[:, 0], missed[:, 1:].sum(axis=1), caught.sum(axis=1)])
    counts[:, UNMARKED, :, 0] -= in_state[:, UNMARKED, None]
    return counts


def logistic(scenario: Scenario, rng: Rng) -> Drawn:
    male, weight = covariates = _sex_and_weight(scenario.size, rng)
    own = scenario.slopes[0] * male.values + scenario.slopes[1] * (weight.values - MEAN_WEIGHT)
    caught = np.zeros((scenario.size, scenario.occasions), dtype=bool)
    response = np.zeros(scenario.size)
    for j, base in enumerate(logit(scenario.by_occasion("capture"))):
        caught[:, j] = rng.random(scenario.size) < expit(base + own + response)
        response = _faded(scenario, response, caught[:, j])
    return _seen(caught, covariates), _closed_truth(scenario)


def _faded(scenario: Scenario, response: Array, caught: Array) -> Array:
    return np.where(caught, scenario.response, (scenario.fading or 0) * response)


def _closed_truth(scenario: Scenario) -> Truth:
    return {"N": scenario.size} | ({"rho": scenario.fading or 0} if scenario.response else {})


def continuous(scenario: Scenario, rng: Rng) -> Drawn:
    """Captures fall evenly on the scale of the cumulative baseline intensity."""
    male, weight = covariates = _sex_and_weight(scenario.size, rng)
    logs = scenario.slopes[0] * male.values + scenario.slopes[1] * weight.values
    grid = np.linspace(0, scenario.end_time, _CLOCK_POINTS)
    clock = _CUMULATIVE[scenario.baseline](grid)
    if logs.max() + math.log(scenario.size * scenario.rate * scenario.phi * clock[-1]) > math.log(
        MOST_CELLS
    ):
        raise InputError("This scenario makes too many captures. Lower --rate or --slopes.")
    rates = scenario.rate * np.exp(np.maximum(logs, _LEAST_LOG_RATE))
    first = rng.exponential(1 / rates)
    seen = np.flatnonzero(first < clock[-1])
    left = clock[-1] - first[seen]
    again = np.repeat(np.arange(len(seen)), rng.poisson(scenario.phi * rates[seen] * left))
    row = np.r_[np.arange(len(seen)), again]
    moments = np.r_[first[seen], first[seen][again] + rng.random(len(again)) * left[again]]
    order = np.lexsort((moments, row))
    data = CaptureTimes(
        row[order],
        np.interp(moments[order], clock, grid),
        np.ones(len(seen), dtype=np.int64),
        scenario.end_time,
        tuple(covariate.take(seen) for covariate in covariates),
    )
    return data, {"N": scenario.size}


def _uneven_captures(scenario: Scenario, size: int, rng: Rng) -> Array:
    spread = scenario.spread or 0
    chances, t = np.array(scenario.by_occasion("capture")), scenario.occasions
    if scenario.heterogeneity == "normal":
        return rng.random((size, t)) < expit(logit(chances) + spread * rng.normal(size=(size, 1)))
    kind = parse_heterogeneity(scenario.heterogeneity)
    if not kind.function or np.ptp(chances) or not 0 < chances[0] < 1:
        raise InputError(
            "To simulate a log-linear model, choose Darroch, Poisson or Gamma, and one capture "
            "probability between 0 and 1."
        )
    k = np.arange(t + 1)
    logs = np.array([log_choose(t, i) + spread * kind.features(i)[TAU] for i in range(t + 1)])

    def shortfall(odds: Array) -> Array:
        return np.array([chances.sum() - k @ softmax(logs + k * np.log(odds[0]))])

    odds = positive_root(shortfall, np.array([_MOST_ODDS]))[0] if np.isfinite(logs).all() else 0
    if not 0 < odds < math.inf:
        raise InputError("--spread is too large for this kind of heterogeneity. Lower it.")
    captures = rng.choice(k, size, p=softmax(logs + k * np.log(odds)))
    return rng.permuted(np.arange(t) < captures[:, None], axis=1)


def heterogeneous(scenario: Scenario, rng: Rng) -> Drawn:
    return _seen(_uneven_captures(scenario, scenario.size, rng)), {"N": scenario.size}


def _own_logits(scenario: Scenario, animals: int, rng: Rng) -> Array:
    own = rng.normal(0, scenario.spread or 0, animals)
    if scenario.beta is not None:
        own += logit(rng.beta(scenario.beta[0], scenario.beta[1], animals))
    if scenario.classes is not None:
        share, first, second = scenario.classes
        own += np.where(rng.random(animals) < share, first, second)
    return own


def closed(scenario: Scenario, rng: Rng) -> Drawn:
    """Time, the animal and its past captures add up on the logit scale.

    An unmarked newcomer replaces each animal that dies, so N are present on every occasion.
    """
    size, occasions = scenario.size, scenario.occasions
    by_time = rng.normal(0, scenario.time_spread or 0, occasions)
    if scenario.beta is None:
        by_time += logit(scenario.by_occasion("capture"))
    deaths = rng.random((occasions - 1, size)) >= scenario.chance_of_surviving
    own = _own_logits(scenario, size + int(deaths.sum()), rng)
    caught, is_marked = np.zeros((len(own), occasions), dtype=bool), np.zeros(len(own), dtype=bool)
    present, response = np.arange(size), np.zeros(len(own))
    for j in range(occasions):
        if j:
            present[deaths[j - 1]] = present.max() + 1 + np.arange(deaths[j - 1].sum())
        past = (scenario.enduring or 0) * is_marked[present] + response[present]
        caught[present, j] = rng.random(size) < expit(by_time[j] + own[present] + past)
        is_marked |= caught[:, j]
        response = _faded(scenario, response, caught[:, j])
    return _seen(caught), _closed_truth(scenario)


def lists(scenario: Scenario, rng: Rng) -> Drawn:
    """An interaction adds to the logit of its last list, for the cases on all its others.

    The lists' reaches, and which of them interact and how much, are fresh in each data set.
    """
    size, t = scenario.size, scenario.lists
    logits = logit(rng.uniform(scenario.reach[0], scenario.reach[1], t))
    effects = {}
    for order, many in ((2, scenario.pairs), (3, scenario.triples)):
        terms = list(itertools.combinations(range(t), order))
        for chosen in rng.choice(len(terms), many, replace=False) if many else ():
            sign = -1 if rng.random() < _SHARE_NEGATIVE else 1
            effects[terms[chosen]] = sign * rng.uniform(*_INTERACTION)
    own = rng.normal(0, scenario.spread or 0, size)
    listed = np.zeros((size, t), dtype=bool)
    for j in range(t):
        shift = sum(v * listed[:, term[:-1]].all(1) for term, v in effects.items() if term[-1] == j)
        listed[:, j] = rng.random(size) < expit(logits[j] + own + shift)
    names = tuple(f"list{j + 1}" for j in range(t))
    return replace(_seen(listed), occasion_names=names), {"N": size}


def _lives(scenario: Scenario, periods: int, rng: Rng) -> tuple[Array, Truth]:
    """Who is present in each period. By default, arrivals replace deaths on average."""
    survival = scenario.chance_of_surviving
    expected = scenario.size * (1 - survival) if scenario.arrivals is None else scenario.arrivals
    entry = np.repeat(np.arange(periods), [scenario.size, *rng.poisson(expected, periods - 1)])
    stay = rng.geometric(1 - survival, len(entry)) if survival < 1 else periods
    present = (entry[:, None] <= np.arange(periods)) & (
        np.arange(periods) < (entry + stay)[:, None]
    )
    truth = {f"N({i})": float(size) for i, size in enumerate(present.sum(axis=0), 1)}
    truth |= {f"phi({i}->{i + 1})": survival for i in range(1, periods)}
    truth |= {f"B({i}->{i + 1})": expected for i in range(1, periods)}
    return present, truth | {"survival": survival, "N(total)": len(entry)}


def open_population(scenario: Scenario, rng: Rng) -> Drawn:
    present, truth = _lives(scenario, scenario.occasions, rng)
    chances = scenario.by_occasion("capture")
    truth |= {f"p({i})": chance for i, chance in enumerate(chances, 1)}
    return _seen(present & (rng.random(present.shape) < chances)), truth


def followed(scenario: Scenario, rng: Rng) -> Drawn:
    return marked.followed(scenario, rng)


def robust(scenario: Scenario, rng: Rng) -> Drawn:
    """As the model assumes, an animal's catchability is drawn afresh in each period."""
    present, truth = _lives(scenario, scenario.periods, rng)
    parts = [_uneven_captures(scenario, len(here), rng) & here[:, None] for here in present.T]
    return _seen(np.hstack(parts)), truth
