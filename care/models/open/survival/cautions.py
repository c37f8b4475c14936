"""What the tests of fit mean for a set of models: its c-hat, its warnings and its notes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from scipy.special import ndtr

from care.models.open.survival.average import Weighted
from care.models.open.survival.formula import NEW, TIME, TRAP, Formula
from care.models.open.survival.goodness import (
    TRANSIENTS,
    TRAP_DEPENDENCE,
    goodness_of_fit,
    total_of,
)
from care.models.open.survival.results import FitTest, Goodness
from care.models.open.survival.study import Study
from care.models.results import Caution
from care.notes import Note

MISFIT_LEVEL = 0.05
"""A c-hat that chance could give is not used: on 20 df it passes 1.2 one time in four."""
DIRECTED_LEVEL = 0.025
"""For each of the two z, so that the three warnings together fire on under 10% of sound data."""
WRONG_MODEL = 3.0
"""A larger c-hat means a wrong model, and not extra variation (Lebreton et al. 1992)."""
FEW_DF = 4
"""With fewer from tables that are not sparse, only a gross failure would show."""
_UNEQUAL = 1.2
"""The longest interval over the shortest. Beyond it, `new` alone cannot stand for transients:
they leave at once however long the interval, and survival is per unit of time."""
_ANSWERED = 0.9
"""Models with this much of the weight decide the average."""

Pair = tuple[Formula, Formula]


def assess(study: Study, pairs: Sequence[Pair]) -> Goodness:
    """The tests, with the total of those that some model leaves unanswered."""
    names = [name for pair in pairs for formula in pair for name in formula.names]
    goodness = goodness_of_fit(study, names)
    uneven = _is_uneven(study)
    answered = [t.name for t in goodness.tests if all(_answers(p, t, uneven) for p in pairs)]
    rest = total_of((t for t in goodness.tests if t.name not in answered), "unanswered")
    goodness = replace(goodness, answered=tuple(answered), unanswered=rest)
    return replace(goodness, notes=tuple(_notes(goodness, rest, study)))


def inflation(goodness: Goodness) -> float:
    """What variances are multiplied by, and deviances divided by."""
    rest = goodness.unanswered
    return rest.c_hat if rest and rest.c_hat and _fails(rest) else 1.0


def warnings(goodness: Goodness, models: Weighted, arrivals: bool = False) -> tuple[Caution, ...]:
    """Models with `arrivals` take none of the remedies, so the advice differs."""
    weighted = [((r.design("survival").formula, r.design("capture").formula), w) for r, w in models]
    uneven = any(_is_uneven(rates.study) for rates, _ in models)
    found, rest = [], []
    for test in goodness.tests:
        caution = _directed(test, arrivals, uneven)
        if caution and sum(w for pair, w in weighted if _answers(pair, test, uneven)) < _ANSWERED:
            found.append(caution)
        if not caution and test.name not in goodness.answered:
            rest.append(test)
    if _fails(total := total_of(rest)):
        c_hat = inflation(goodness)
        note = Note(
            "survival_misfit",
            tests=[test.name for test in rest if test.df],
            statistic=total.statistic,
            df=total.df,
            p_value=total.p_value,
            c_hat=c_hat,
            arrivals=arrivals,
            gross=(total.c_hat or 0) > WRONG_MODEL and (total.df or 0) >= FEW_DF,
        )
        found.append(Caution("misfit", note))
    return tuple(found)


def _is_uneven(study: Study) -> bool:
    return bool(study.lengths.max() > _UNEQUAL * study.lengths.min())


def _answers(pair: Pair, test: FitTest, uneven: bool) -> bool:
    survival, capture = pair
    if test.name == TRANSIENTS:
        needed = {NEW, TIME} if uneven else {NEW}
        return any(needed <= set(term) for term in survival.terms)
    return test.name == TRAP_DEPENDENCE and TRAP in capture.names


def _fails(test: FitTest) -> bool:
    return test.p_value is not None and test.p_value < MISFIT_LEVEL


def _directed(test: FitTest, arrivals: bool, uneven: bool) -> Caution | None:
    """Transients can only raise z. A trap can attract animals or repel them."""
    if test.z is None:
        return None
    if test.name == TRANSIENTS:
        p_value = float(ndtr(-test.z))
        note = Note("transients_found", z=test.z, p_value=p_value, arrivals=arrivals, uneven=uneven)
        caution = Caution("transients", note)
    else:
        p_value = float(2 * ndtr(-abs(test.z)))
        note = Note("trap_dependence_found", z=test.z, p_value=p_value, arrivals=arrivals)
        caution = Caution("trap_dependence", note)
    return caution if p_value < DIRECTED_LEVEL else None


def _notes(goodness: Goodness, rest: FitTest, study: Study) -> Iterator[Note]:
    total = goodness.total
    if not total.df:
        yield Note("fit_not_tested", occasions=int(study.surveyed.sum()))
        return
    if total.df - total.sparse_df < FEW_DF:
        yield Note("fit_barely_tested", df=total.df, sparse=total.sparse_df)
    elif 2 * total.sparse_df > total.df:
        yield Note("fit_mostly_sparse", df=total.df, sparse=total.sparse_df)
    if not goodness[TRAP_DEPENDENCE].df:
        yield Note("trap_not_tested")
    if goodness.answered:
        yield Note("answered_by_models", tests=goodness.answered)
    if goodness.measurements:
        yield Note("fit_and_measurements", names=goodness.measurements, classes=goodness.classes)
    if study.data.unsurveyed_for is not None:
        yield Note("fit_within_surveys")
    if _fails(rest):
        yield Note("c_hat_used", c_hat=rest.c_hat)
    elif rest.df:
        yield Note("c_hat_not_used", c_hat=rest.c_hat)
