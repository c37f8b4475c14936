"""The cross-checks as records, and the status of what each formula gives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from care.models import diagnosis, estimates
from care.models.closed.mixtures.results import MixtureFit
from care.models.closed.nonparametric import coverage, formulas, jackknife
from care.models.closed.nonparametric.frequencies import Outcome, frequencies_of
from care.models.closed.sample import ClosedModel, Sample
from care.models.record import Needs
from care.models.results import Effects, Estimate, Status
from care.notes import Note

_MH = Effects(heterogeneity=True)
_MTH = Effects(time=True, heterogeneity=True)
_JACKKNIFE = "Burnham and Overton 1979"
_LEAST_OCCASIONS = 3
"""Two occasions say nothing of differences between animals."""


@dataclass(frozen=True, kw_only=True)
class CrossCheck(MixtureFit):
    lower_bound: bool = False
    """Whether it estimates the least that N can be, when animals differ, rather than N."""


@dataclass(frozen=True, kw_only=True, eq=False)
class CrossCheckModel(ClosedModel):
    source: str
    """Its authors and year, as a methods paragraph cites them."""
    lower_bound: bool = False

    def apply(self, sample: Sample) -> CrossCheck:
        fit = CrossCheck.of(super().apply(sample))
        return replace(fit, lower_bound=self.lower_bound)


def _fit(
    formula: Callable[[Sample], Outcome], effects: Effects, occasions: int, sample: Sample
) -> CrossCheck:
    data = sample.data
    if sample.shared(frequencies_of).occasions < occasions:
        return _failure(Status.NOT_IDENTIFIABLE, Note("too_few_surveyed", least=occasions))
    # Some formulas give a number even so, but it would only reflect the number of occasions.
    if data.captures == data.animals and not effects.enduring:
        return _failure(Status.NO_FINITE_ESTIMATE, Note("none_recaptured"))
    unseen = formula(sample)
    if isinstance(unseen, Note):
        return _failure(Status.NO_FINITE_ESTIMATE, unseen)
    if unseen.number >= estimates.NEGLIGIBLE:
        size = estimates.abundance(data.animals, unseen.number, unseen.variance, sample.level)
        return CrossCheck(status=Status.CONVERGED, abundance=size, notes=unseen.notes)
    notes = unseen.notes + diagnosis.boundary_notes(data, 0)
    if unseen.number < -estimates.NEGLIGIBLE:
        notes += (Note("formula_below_caught"),)
    size = Estimate("N", data.animals, reason=Note("n_is_number_caught"))
    return CrossCheck(status=Status.BOUNDARY, abundance=size, notes=notes)


def _failure(status: Status, cause: Note) -> CrossCheck:
    notes = (Note("no_estimate", cause=cause),)
    return CrossCheck(status=status, abundance=estimates.no_abundance(status), notes=notes)


def _model(
    name: str,
    description: str,
    formula: Callable[[Sample], Outcome],
    effects: Effects = _MH,
    *,
    source: str,
    occasions: int = _LEAST_OCCASIONS,
    standard: bool = True,
    lower_bound: bool = False,
) -> CrossCheckModel:
    occasions = max(occasions, _LEAST_OCCASIONS)
    return CrossCheckModel(
        name=name,
        description=description,
        family="nonparametric",
        source=source,
        effects=effects,
        needs=Needs(order=effects.time or effects.enduring, occasions=occasions),
        fit=partial(_fit, formula, effects, occasions),
        standard=standard,
        lower_bound=lower_bound,
    )


MODELS = (
    _model(
        "Jackknife",
        "heterogeneity: the interpolated jackknife",
        jackknife.interpolated,
        source=_JACKKNIFE,
    ),
    *(
        _model(
            f"Jackknife{order}",
            f"heterogeneity: the jackknife of order {order}",
            partial(jackknife.of_order, order),
            source=_JACKKNIFE,
            occasions=order + 1,
            standard=False,
        )
        for order in range(1, jackknife.HIGHEST_ORDER + 1)
    ),
    *(
        _model(
            f"{name}-SC{terms}",
            f"{allows_for}: sample coverage {terms}",
            partial(formula, terms),
            effects,
            source="Lee and Chao 1994",
            occasions=terms + 1,
            standard=terms < 3,  # Those of the CARE-4 guide's Table 5.
        )
        for name, allows_for, formula, effects in (
            ("Mh", "heterogeneity", coverage.without_time, _MH),
            ("Mth", "time and heterogeneity", coverage.with_time, _MTH),
        )
        for terms in (1, 2, 3)
    ),
    _model(
        "Pollock-Otto",
        "an enduring response and heterogeneity",
        formulas.pollock_otto,
        Effects(behaviour="enduring", heterogeneity=True),
        source="Pollock and Otto 1983",
    ),
    _model(
        "Chao",
        "heterogeneity: Chao's lower bound",
        partial(formulas.from_once_and_twice, formulas.chao),
        source="Chao 1987",
        lower_bound=True,
    ),
    _model(
        "Chao-corrected",
        "heterogeneity: Chao's lower bound, corrected for bias",
        formulas.chao_bias_corrected,
        source="Chao 1987",
        lower_bound=True,
    ),
    _model(
        "Chao-Mt",
        "time: Chao's lower bound",
        formulas.chao_with_time,
        Effects(time=True),
        source="Chao 1989",
        lower_bound=True,
    ),
    _model(
        "Zelterman",
        "heterogeneity: from animals caught once and twice",
        partial(formulas.from_once_and_twice, formulas.zelterman),
        source="Zelterman 1988",
    ),
)
