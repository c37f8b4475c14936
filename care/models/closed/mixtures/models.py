"""The family's records: every base, response and mixture, with and without covariates."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import partial

from care.models.closed.mixtures.fitting import fit_form
from care.models.closed.mixtures.forms import Base, Form, Mixture, Response
from care.models.closed.sample import ClosedModel
from care.models.record import Needs

_BASES: dict[Base, str] = {"constant": "", "time": "occasion", "occasional": "occasion covariates"}
_RESPONSES: dict[Response, str] = {
    None: "",
    "enduring": "having been marked",
    "ephemeral": "capture last time",
    "both": "both responses",
}
_MIXTURES: dict[Mixture, str] = {None: "", "normal": "normal logits", "2class": "two classes"}
_LEAST_OCCASIONS: dict[Mixture, int] = {None: 2, "normal": 3, "2class": 4}
"""The counts of animals caught 1 to t times can fix t - 1 parameters."""


@dataclass(frozen=True, kw_only=True, eq=False)
class FamilyModel(ClosedModel):
    form: Form


def _model(form: Form) -> FamilyModel:
    parts = [_BASES[form.base], _RESPONSES[form.response], _MIXTURES[form.mixture]]
    if form.covariates:
        parts.append("individual covariates")
    return FamilyModel(
        name=form.name,
        description=", ".join(filter(None, parts)) or "one capture probability",
        family="mixtures",
        effects=form.effects,
        needs=Needs(
            order=form.base != "constant" or form.response is not None,
            occasions=_LEAST_OCCASIONS[form.mixture],
            covariates=form.covariates,
        ),
        fit=partial(fit_form, form),
        form=form,
    )


MODELS = tuple(
    _model(Form(base, response, mixture, covariates))
    for covariates, mixture, base, response in itertools.product(
        (False, True), _MIXTURES, _BASES, _RESPONSES
    )
)
