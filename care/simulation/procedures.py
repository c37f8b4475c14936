"""Whole analyses as estimators: the one answer that a user of each command would publish."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from care.captures.data import Histories
from care.models.closed.answer import analysis as closed
from care.models.closed.loglinear import analysis as loglinear
from care.models.closed.loglinear.results import LoglinearResult
from care.models.closed.markov import analysis as markov
from care.models.closed.sample import Extras
from care.models.lists import analysis as lists
from care.models.poisson.structure import LeftOut
from care.models.results import Caution, Estimate


class Answer(NamedTuple):
    estimate: Estimate
    warnings: tuple[Caution, ...] = ()


class Procedure(NamedTuple):
    answer: Callable[[Histories, float, bool], Answer]
    """From the data, the confidence level, and whether to make the checks."""
    warnings: tuple[str, ...] = ()
    """The codes of the warnings that a study of its checks counts."""


def _closed(data: Histories, level: float, checked: bool) -> Answer:
    result = closed.analyse(data, level=level, checked=checked)
    return Answer(result.estimate, result.warnings)


def _markov_average(data: Histories, level: float, _: bool) -> Answer:
    return Answer(replace(markov.analyse(data, level=level).model_average, name="N"))


def _lists(data: Histories, level: float, checked: bool) -> Answer:
    result = lists.analyse(data, level=level, checked=checked)
    return Answer(result.estimate, result.warnings)


def _loglinear(data: Histories, level: float, search: bool) -> LoglinearResult:
    return loglinear.analyse(
        data,
        models=None,
        heterogeneity=None,
        design=None,
        left_out=LeftOut(),
        extras=Extras(),
        search=search,
        criterion="bic",
        max_order=None,
        level=level,
    )


def _search_winner(data: Histories, level: float, _: bool) -> Answer:
    """The search's leaders come first among the fits, best first by its default criterion."""
    return Answer(_loglinear(data, level, search=True).fits[0].abundance)


def _lowest_aic(data: Histories, level: float, _: bool) -> Answer:
    result = _loglinear(data, level, search=False)
    return Answer(result[result.ranking[0].model].abundance if result.ranking else Estimate("N"))


PROCEDURES = {
    "closed": Procedure(_closed, ("open", "heterogeneity", "misfit", "disagreement")),
    "markov": Procedure(_markov_average),
    "loglinear": Procedure(_lowest_aic),
    "lists": Procedure(_lists, ("heterogeneity", "misfit", "disagreement")),
    "search": Procedure(_search_winner),
}
