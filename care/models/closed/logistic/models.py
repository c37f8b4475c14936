"""The eight models of CARE-4's Table 10. The sample says what t, b and h stand for."""

from __future__ import annotations

from functools import partial

from care.models.closed.logistic.fitting import fit_sample
from care.models.closed.sample import ClosedModel
from care.models.results import Effects


def _model(name: str, description: str, effects: Effects) -> ClosedModel:
    fit = partial(fit_sample, effects)
    return ClosedModel(
        name=name, description=description, family="logistic", effects=effects, fit=fit
    )


MODELS = (
    _model("MM*0", "nothing", Effects()),
    _model("MM*t", "the occasion", Effects(time=True)),
    _model("MM*b", "a response to capture", Effects(behaviour="ephemeral")),
    _model("MM*h", "the animal's covariates", Effects(heterogeneity=True)),
    _model("MM*tb", "the occasion and a response", Effects(True, "ephemeral")),
    _model("MM*th", "the occasion and covariates", Effects(True, None, True)),
    _model("MM*bh", "a response and covariates", Effects(False, "ephemeral", True)),
    _model("MM*tbh", "the occasion, a response and covariates", Effects(True, "ephemeral", True)),
)
