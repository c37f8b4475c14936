"""Tiny, tied and extreme logs through the conditional models, the baseline and --changing.

For a long run, see tests/hard_cases.py.
"""

import json
import re

import numpy as np
import pytest
from hard_cases import seeds

import care


def hard_log(seed):
    rng = np.random.default_rng(seed)
    animals, steps = rng.choice([1, 2, 3, 5, 8, 15, 40]), rng.choice([1, 2, 5, 1000])
    animal = np.repeat(np.arange(animals), 1 + rng.poisson(rng.choice([0.1, 1, 3, 12]), animals))
    times = np.round(rng.random(len(animal)) ** rng.choice([0.2, 1, 5]) * steps) / steps
    animal, times = np.unique([animal, times], axis=1)
    weight = rng.normal(20, 3, len(times)).round(rng.integers(2)) + 0.5
    log = {"id": [f"a{a:g}" for a in animal], "time": times * 0.7}
    log["weight"] = weight * rng.choice([1, 1e6]) + rng.choice([0, 1e5])
    log["state"] = rng.choice(["lean", "fat", "sick"], len(times), p=[0.6, 0.35, 0.05])
    column = str(rng.choice(["weight", "state", "weight,state"]))
    how = {"changing": column} if seed % 3 else {"covariates": column, "first_value": True}
    return log, how


@pytest.mark.parametrize("seed", seeds(40))
def test_the_rules_of_a_result(seed):
    log, how = hard_log(seed)
    options = {"id": "id", "when": "time", "end_time": 0.7, "replications": 0}
    result = care.continuous(log, baseline=True, **options, **how)
    text = care.report(result)
    assert not re.search(r"\b(nan|inf|None)\b", text + care.report(result, "csv"))
    json.loads(care.report(result, "json"))
    for fit in result.fits:
        # If all of one kind are first caught at time 0, Mbh's likelihood has no bound.
        unbounded = fit.model == "Mbh" and not log["time"].all()
        assert unbounded or fit.status is not care.Status.NOT_CONVERGED, fit.model
        assert fit.status.usable or (fit.notes and not fit.baseline)
        size = fit.abundance
        assert all(n is None or n >= result.data.animals for n in (size.value, size.lower))
        for e in (size, *fit.parameters, *fit.baseline):
            assert e.reason or None not in (e.value, e.lower, e.upper), (fit.model, e)
            assert None in (e.lower, e.upper) or e.lower <= e.value <= e.upper, (fit.model, e)
        values = [point.value for point in fit.baseline]
        assert values == sorted(values)
        if values:
            whole = fit["intercept"].value + (0 if fit.effects.time else np.log(0.7))
            assert np.log(values[-1]) == pytest.approx(whole, abs=1e-4), fit.model
