"""Abundance and POPAN models against an independent implementation.

Its Horvitz-Thompson figures and two-term standard errors agree with mra's.
"""

from dataclasses import replace

import numpy as np
import pytest
from support import dataset, near, reference
from survival_references import STUDIES, reference_study

import care
from care.models.open.survival.abundance import sums
from care.models.open.survival.analysis import analyse, model_set
from care.models.open.survival.solution import solve
from care.models.open.survival.study import Study


def models(name, arrivals):
    """Each fit, with its study and its figures. These have no c-hat, so ours is taken out."""
    data, design, expected = reference_study(name)
    for model in expected.values():
        if ("arrivals" in model["ask"]) == arrivals:
            yield analyse(data, **model["ask"], **design), Study(data, *design.values()), model


def check(result, found, figures):
    for ours, figure in zip(found, figures, strict=True):
        where, value, se = (result.fits[0].model, ours), figure["estimate"], figure["stderr"]
        assert ours.value == (None if value is None else near(value, 2e-4)), where
        assert ours.se == (near(se * result.c_hat**0.5, 1e-3) if se else None), where


@pytest.mark.parametrize("name", STUDIES)
def test_horvitz_thompson(name):
    for result, study, model in models(name, arrivals=False):
        figures = list(model["figures"]["abundance"].values())
        check(result, result.abundance, figures)
        solution = solve(study, *model_set(study, **model["ask"])[0])
        usual, _ = sums(solution, solution.maximum.point).variances(solution.maximum.covariance)
        for variance, figure in zip(usual, figures[1:]):
            if figure["stderr"]:
                assert variance**0.5 == near(figure["two-term stderr"], 1e-3)


def test_horvitz_thompson_with_an_occasion_not_surveyed():
    data = care.read(dataset("simulated-open.csv"))
    caught = data.caught & (np.arange(data.occasions) != 3)
    data = replace(data, caught=caught, unsurveyed=(3,)).take(np.flatnonzero(caught.any(axis=1)))
    key = "with dots for period 4, and without the animals seen only then"
    model = reference("simulated-open-survival")[key]
    result = analyse(data, **model["ask"])
    check(result, result.abundance, model["figures"]["abundance"].values())
    assert result.abundance[3].reason.code == "abundance_not_surveyed"


@pytest.mark.parametrize("name", STUDIES)
def test_popan(name):
    for result, _, model in models(name, arrivals=True):
        fit, figures = result.fits[0], model["figures"]
        assert -2 * fit.log_likelihood == near(figures["minus2loglik"], 1e-7), fit.model
        assert (fit.parameter_count, fit.aicc) == (figures["parameters"], near(figures["AICc"]))
        assert (fit.status is care.Status.BOUNDARY) == bool(figures["on a bound"]), fit.model
        check(result, [result.total], [figures["superpopulation"]])
        check(result, result.arrivals, figures["births"].values())
        for part in ("survival", "capture", "abundance"):
            check(result, getattr(result, part), figures[part].values())
        for part in ("survival", "capture", "arrivals"):
            wanted = figures["coefficients"][part]
            check(result, [fit[f"{part}: {label}"] for label in wanted], wanted.values())
