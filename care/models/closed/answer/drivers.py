"""What changes the chance of capture, judged across the whole family."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from care.models.closed.logistic.design import ENDURING, EPHEMERAL
from care.models.closed.mixtures.forms import Form
from care.models.closed.mixtures.results import MixtureFit
from care.notes import Note

Effect = Literal["time", "occasional", "enduring", "ephemeral", "covariates", "heterogeneity"]

CLEAR_GAIN = 2
"""In AIC. For one parameter, this is about a test at the 5% level."""

_HAS: dict[Effect, Callable[[Form], bool]] = {
    "heterogeneity": lambda form: form.mixture is not None,
    "covariates": lambda form: form.covariates,
    "enduring": lambda form: form.effects.enduring,
    "ephemeral": lambda form: form.effects.ephemeral,
    "time": lambda form: form.base == "time",
    "occasional": lambda form: form.base == "occasional",
}
_COEFFICIENTS = {"enduring": ENDURING.name, "ephemeral": EPHEMERAL.name}


@dataclass(frozen=True)
class Driver:
    effect: Effect
    gain: float
    """How far the AIC of the best model with this effect is below that of the best without."""
    model: str
    """That best model with it."""
    odds_ratio: float | None = None
    """Of a response, in that model. Above 1 is trap-happy."""

    @property
    def clear(self) -> bool:
        return self.gain > CLEAR_GAIN


def drivers(fits: Mapping[Form, MixtureFit]) -> tuple[Driver, ...]:
    """One for each effect that some of these models have and others lack."""
    found = []
    for effect, has in _HAS.items():
        best = min((fit for form, fit in fits.items() if has(form)), key=support, default=None)
        rival = min((support(fit) for form, fit in fits.items() if not has(form)), default=math.inf)
        if best and math.isfinite(support(best) + rival):
            found.append(Driver(effect, rival - support(best), best.model, _odds(effect, best)))
    return tuple(found)


def support(fit: MixtureFit) -> float:
    """Its AIC. A model with no estimate of N can still describe the captures best."""
    aic = fit.limiting_aic if fit.aic is None else fit.aic
    return math.inf if aic is None else aic


def _odds(effect: Effect, fit: MixtureFit) -> float | None:
    for parameter in fit.parameters:
        if parameter.name == _COEFFICIENTS.get(effect) and parameter.value is not None:
            return math.exp(parameter.value)
    return None


def reading(found: tuple[Driver, ...]) -> Note:
    return Note(
        "what_drives_capture",
        clear=[(driver.effect, driver.odds_ratio) for driver in found if driver.clear],
        possible=[driver.effect for driver in found if driver.gain > 0 and not driver.clear],
    )
