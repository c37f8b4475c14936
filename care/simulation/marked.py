"""An open population as it is really studied: unequal gaps, losses on capture, and groups."""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit

from care.captures.data import Covariate, Histories
from care.simulation.scenario import Scenario

GROUPS = ("first", "second")


def followed(scenario: Scenario, rng: np.random.Generator) -> tuple[Histories, dict[str, float]]:
    """The true survival is that of residents, as a mean over time and over the animals marked.

    By default, arrivals replace natural deaths on average. A transient is present only once.
    """
    gaps, occasions = np.array(scenario.gaps), scenario.occasions
    usual = scenario.chance_of_surviving
    by_time = logit(usual) + rng.normal(0, scenario.survival_spread or 0, len(gaps))
    by_group = expit(by_time + np.array([[0], [scenario.group_effect or 0]]))
    expected = scenario.size * (1 - usual**gaps)
    if scenario.arrivals is not None:
        expected = scenario.arrivals * gaps
    entry = np.repeat(np.arange(occasions), [scenario.size, *rng.poisson(expected)])
    animals = len(entry)
    group = rng.integers(len(GROUPS), size=animals)
    resident = rng.random(animals) >= (scenario.transients or 0)
    capture = logit(scenario.by_occasion("capture"))
    capture += rng.normal(0, scenario.time_spread or 0, occasions)

    caught = np.zeros((animals, occasions), dtype=bool)
    present, lost = np.zeros((2, animals), dtype=bool)
    for j in range(occasions):
        if j:
            present &= rng.random(animals) < by_group[group, j - 1] ** gaps[j - 1]
        present = (present & resident & ~lost) | (entry == j)
        response = np.where(caught[:, j - 1], scenario.response, 0)
        caught[:, j] = present & (rng.random(animals) < expit(capture[j] + response))
        lost |= caught[:, j] & (rng.random(animals) < (scenario.losses or 0))

    seen = caught.any(axis=1)
    data = Histories(
        caught[seen],
        np.ones(seen.sum(), dtype=np.int64),
        () if scenario.group_effect is None else (Covariate("group", group[seen], GROUPS),),
        lost=lost[seen].astype(np.int64) if lost.any() else None,
    )
    means = np.average(by_group, axis=1, weights=gaps)
    survival = means[group[seen]].mean() if seen.any() else usual
    return data, {"survival": float(survival), "N(total)": animals}
