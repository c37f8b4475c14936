"""Every closed-population model that has a name. A new one is a record, and a line here."""

from __future__ import annotations

import re
from importlib import import_module

from care.models.closed.sample import ClosedModel, Family

_FILES = (
    "markov.models",
    "logistic.models",
    "loglinear.models",
    "mixtures.models",
    "nonparametric.models",
)
"""Each has its records in a tuple named MODELS."""

MODELS: tuple[ClosedModel, ...] = tuple(
    model for file in _FILES for model in import_module(f"care.models.closed.{file}").MODELS
)


def models_of(family: Family) -> list[ClosedModel]:
    return [model for model in MODELS if model.family == family]


def find(name: str, *families: Family) -> ClosedModel | None:
    """The first model so named in these families. Case, spaces and hyphens do not matter."""
    for family in families:
        for model in models_of(family):
            if _key(model.name) == _key(name):
                return model
    return None


def _key(name: str) -> str:
    return re.sub(r"[\s_+-]", "", name.lower())
