"""The whole family fitted to one data set: its average, and how far to trust closed models."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from care.captures.data import Histories
from care.models import averaging
from care.models.closed import registry
from care.models.closed.answer import checks
from care.models.closed.answer.drivers import CLEAR_GAIN, Driver, drivers, support
from care.models.closed.mixtures.forms import Form
from care.models.closed.mixtures.models import FamilyModel
from care.models.closed.mixtures.results import MixtureFit
from care.models.closed.mixtures.solver import Solver
from care.models.closed.sample import ClosedModel, Sample
from care.models.results import Caution
from care.notes import Note
from care.numerics.replication import DEFAULT_SEED, Progress


@dataclass(frozen=True, eq=False)
class Assessment:
    sample: Sample
    fits: tuple[MixtureFit, ...]
    by_form: dict[Form, MixtureFit]
    seed: int

    @cached_property
    def drivers(self) -> tuple[Driver, ...]:
        return drivers(self.by_form)

    @property
    def uneven(self) -> Driver | None:
        """The evidence that animals differ in catchability, if it is clear."""
        return next((d for d in self.drivers if d.effect == "heterogeneity" and d.clear), None)

    @cached_property
    def checks(self) -> checks.Checks:
        """These simulate, so they are made only when asked for."""
        data, solver = self.sample.data, self.sample.shared(Solver)
        form = min(self.by_form, key=lambda form: support(self.by_form[form]))
        if data.captures == data.animals or math.isinf(support(self.by_form[form])):
            return checks.not_checked(Note("checks_need_recaptures"))
        ordered = isinstance(data, Histories)
        return checks.check(solver.data, solver.solve(form), form.name, self.seed, ordered)

    def closure_warnings(self) -> list[Caution]:
        closure = self.checks.closure
        if not closure.failed:
            return []
        return [Caution("open", Note("looks_open", p_value=closure.p_value))]

    def misfit_warnings(self) -> list[Caution]:
        fit = self.checks.fit
        if not fit.failed:
            return []
        return [
            Caution("misfit", Note("family_misfits", model=self.checks.model, p_value=fit.p_value))
        ]


def assess(
    sample: Sample, seed: int = DEFAULT_SEED, progress: Progress | None = None
) -> Assessment:
    return _assess(_family(sample), sample, seed, progress)


def assess_briefly(sample: Sample, seed: int) -> Assessment:
    """For the warnings alone. Two classes cost most of the time, and call for much the same other
    effects as normal logits do, so they are tried only with the effects that suit those best."""
    models = [model for model in _family(sample) if isinstance(model, FamilyModel)]
    first = _assess([model for model in models if model.form.mixture != "2class"], sample, seed)
    normal = [form for form in first.by_form if form.mixture]
    best = min(normal, key=lambda form: support(first.by_form[form]), default=None)
    twins = [m for m in models if best and m.form == replace(best, mixture="2class")]
    second = _assess(twins, sample, seed)
    return Assessment(sample, first.fits + second.fits, first.by_form | second.by_form, seed)


def _family(sample: Sample) -> list[ClosedModel]:
    solver = sample.shared(Solver)
    return [
        model
        for model in registry.models_of("mixtures")
        if model.standard and model.needs.met_by(sample.data)
        if not isinstance(model, FamilyModel) or solver.has_columns_for(model.form)
    ]


def _assess(
    models: Sequence[ClosedModel], sample: Sample, seed: int, progress: Progress | None = None
) -> Assessment:
    fits = fit_each(models, sample, progress)
    by_form = {
        model.form: fit for model, fit in zip(models, fits) if isinstance(model, FamilyModel)
    }
    return Assessment(sample, fits, by_form, seed)


def fit_each(
    models: Sequence[ClosedModel], sample: Sample, progress: Progress | None = None
) -> tuple[MixtureFit, ...]:
    fits = []
    for model in models:
        fit = model.apply(sample)
        fits.append(replace(MixtureFit.of(fit), lower_bound=getattr(fit, "lower_bound", False)))
        if progress:
            progress(len(fits), len(models))
    return tuple(fits)


def confounded(fits: Sequence[MixtureFit], caught: int) -> tuple[str, ...]:
    """Models with both time and a lasting response that can say nothing of N.

    Such a model cannot learn N from the fall in new captures, so it is often adrift on data that
    every other model finds ample. That is a fact about the model, and it casts doubt on N only if
    the data clearly call for that model.
    """
    adrift = [
        fit for fit in fits if fit.effects.time and fit.effects.enduring and _silent(fit, caught)
    ]
    best = min((support(fit) for fit in fits if fit not in adrift), default=math.inf)
    return tuple(fit.model for fit in adrift if support(fit) > best - CLEAR_GAIN)


def _silent(fit: MixtureFit, caught: int) -> bool:
    size = fit.abundance
    if size.value is None or size.value >= averaging.FAR_TOO_MANY * caught:
        return True
    return (size.se or 0) > size.value


def average_of(fits: Sequence[MixtureFit], sample: Sample) -> averaging.Average:
    data = sample.data
    set_aside = confounded(fits, data.animals)
    fits = [fit for fit in fits if fit.model not in set_aside]
    limits = [fit.limiting_aic for fit in fits if fit.limiting_aic is not None]
    average = averaging.average(fits, data.animals, sample.level, limits)
    if data.captures > data.animals or _all_removed(sample):
        return average
    # With no recapture, any fall in new captures passes for trap-shyness so great that no animal
    # returns. Nothing tests that, so such a fit is no answer.
    return averaging.Average(averaging.unbounded(_even_lower_limit(sample)), (), 1.0)


def _all_removed(sample: Sample) -> bool:
    data = sample.data
    return isinstance(data, Histories) and data.losses == data.animals


def _even_lower_limit(sample: Sample) -> int:
    """With no recapture: the least N at which that is not too unlikely, if animals are alike.

    Two captures on different occasions are of one animal with chance 1 / N, so the chance that no
    such pair is comes to exp(-pairs / N).
    """
    data = sample.data
    if not isinstance(data, Histories) or data.losses:
        return data.animals
    each = (data.counts @ data.caught).astype(float)
    pairs = (each.sum() ** 2 - each @ each) / 2
    return max(math.floor(pairs / -math.log((1 - sample.level) / 2)), data.animals)
