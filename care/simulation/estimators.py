"""The closed-population estimator that a study names, looked up in the registry."""

from __future__ import annotations

import re
from dataclasses import dataclass

from care.captures.data import Histories
from care.errors import InputError
from care.models.closed import registry
from care.models.closed.loglinear.analysis import named_models
from care.models.closed.loglinear.results import ClosedFit
from care.models.closed.markov.models import ChainModel
from care.models.closed.sample import ClosedModel, Extras, Sample
from care.models.results import Estimate
from care.words import listed

FADING_PREFIX = "fading:"
_FIRST_CLAIM = ("markov", "logistic", "loglinear")
"""The families that a name means first: Mtb is also a mixture model, but means the log-linear."""


@dataclass(frozen=True)
class ClosedEstimator:
    model: ClosedModel
    conditional: bool = True
    profile: bool = False

    def __call__(self, data: Histories, level: float) -> Estimate:
        extras = Extras(profile=self.profile, profile_points=0)
        sample = Sample(data, level, time_effects=True, extras=extras)
        needs = self.model.needs
        if self.model.family not in _FIRST_CLAIM and not needs.met_by(data):
            covariates = ", and covariates (the logistic family)" if needs.covariates else ""
            raise InputError(
                f"{self.model.name} needs {needs.occasions} occasions or more{covariates}."
            )
        if isinstance(self.model, ChainModel):
            return self.model.estimate(sample, self.conditional).abundance
        fit = ClosedFit.of(self.model.apply(sample))
        return fit.profile.abundance if fit.profile else fit.abundance


def fading_estimates(text: str, data: Histories, level: float) -> tuple[Estimate, Estimate]:
    """N and rho, by a model of `care markov --memory fading` such as fading:MM*b."""
    models = {
        FADING_PREFIX + m.name: m for m in registry.models_of("logistic") if m.effects.behaviour
    }
    if text not in models:
        raise InputError(f"The estimators of a fading response are {listed(models)}.")
    fit = models[text].apply(Sample(data, level, time_effects=True, memory="fading"))
    return fit.abundance, fit["rho"] if "rho" in fit else Estimate("rho")


def closed_estimator(text: str, occasions: int) -> ClosedEstimator:
    """Such as MM1b, Mt(UMLE), MM*h, Mh-Chao, Mh-normal, loglinear:Mt or profile:Mt."""
    prefix, _, name = text.rpartition(":")
    if prefix not in ("", "loglinear", "profile"):
        raise InputError(
            f"An estimator's prefix is loglinear:, profile: or fading:, not {prefix}:."
        )
    if not prefix:
        plain = re.sub(r"\([CU]MLE\)$", "", name)
        # Exact names only: m0 has always meant the log-linear model.
        for model in registry.every_model():
            wanted = plain if isinstance(model, ChainModel) else name
            if model.family in _FIRST_CLAIM and model.name == wanted:
                return ClosedEstimator(model, conditional=not name.endswith("(UMLE)"))
    try:
        (model,) = named_models([name], [""] * occasions)
    except InputError:
        other = None if prefix else registry.find(name, "mixtures", "nonparametric")
        if other is None:
            raise
        model = other
    return ClosedEstimator(model, profile=prefix == "profile")
