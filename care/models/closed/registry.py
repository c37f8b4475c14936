"""Every closed-population model that has a name. A new one is a record, and a line here."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import get_args

from care.models.closed.sample import ClosedModel, Family
from care.models.names import spelling

_FILES = (
    "markov.models",
    "logistic.models",
    "loglinear.models",
    "mixtures.models",
    "nonparametric.models",
)
"""Each has its records in a tuple named MODELS. A folder named for a family holds only that."""


def every_model() -> list[ClosedModel]:
    return _models_in(_FILES)


def models_of(family: Family) -> list[ClosedModel]:
    """The other families' folders are not imported, so that a command starts sooner."""
    others = set(get_args(Family)) - {family}
    files = [file for file in _FILES if file.partition(".")[0] not in others]
    return [model for model in _models_in(files) if model.family == family]


def _models_in(files: Sequence[str]) -> list[ClosedModel]:
    return [model for file in files for model in import_module(f"care.models.closed.{file}").MODELS]


def find(name: str, *families: Family) -> ClosedModel | None:
    """The first model so named in these families. Case, spaces and hyphens do not matter."""
    for family in families:
        for model in models_of(family):
            if spelling(model.name) == spelling(name):
                return model
    return None
