"""Cormack-Jolly-Seber models against an independent implementation.

Its figures for the dippers agree with MARK's, and those with unequal gaps and losses with mra's.
"""

import numpy as np
import pytest
from support import near
from survival_references import STUDIES, reference_study

import care
from care.models.open.survival.analysis import analyse


def label(rate, process):
    when = rate.occasion
    if when and process == "survival":
        when = f"{when}->{when + 1}"
    return frozenset(filter(None, [when and str(when), *rate.group.split(", ")])) or {"all"}


@pytest.mark.parametrize("name", STUDIES)
def test_every_model(name):
    data, design, models = reference_study(name)
    for key, model in models.items():
        if "arrivals" in model["ask"]:
            continue
        result = analyse(data, **model["ask"], **design)
        fit, figures = result.fits[0], model["figures"]
        assert -2 * fit.log_likelihood == near(figures["minus2loglik"], 1e-7), key
        assert (fit.parameter_count, fit.aicc) == (figures["parameters"], near(figures["AICc"]))
        assert (fit.status is care.Status.BOUNDARY) == bool(figures["on a bound"]), key
        for process in ("survival", "capture"):
            ours = {frozenset(label(rate, process)): rate for rate in getattr(fit, process)}
            for cell, figure in figures[process].items():
                rate = ours[frozenset(cell.split(", "))]
                for found, wanted in (
                    (rate.value, figure["estimate"]),
                    (rate.se and rate.se / np.sqrt(result.c_hat), figure["stderr"]),
                ):
                    assert found == (None if wanted is None else near(wanted, 2e-4)), (key, cell)
