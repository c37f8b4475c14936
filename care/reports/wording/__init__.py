"""The words for every note. Readers and models reach this package through `care.notes`, so it
imports nothing of CARE but `care.words`, and no numpy."""

from __future__ import annotations

from collections.abc import Mapping

from care.reports.wording import (
    answer,
    closed,
    continuous,
    cross_checks,
    fading,
    fitting,
    list_checks,
    lists,
    loglinear,
    open_population,
    poisson,
    reading,
    review,
    summaries,
)
from care.reports.wording.inputs import files, histories, logs
from care.reports.wording.inputs import lists as tables_of_lists
from care.reports.wording.survival import abundance
from care.reports.wording.survival import goodness as survival_goodness
from care.reports.wording.survival import inputs as survival_inputs
from care.reports.wording.survival import models as survival_models
from care.words import Wording

TOPICS: tuple[Wording, ...] = (
    reading.WORDING,
    files.WORDING,
    histories.WORDING,
    logs.WORDING,
    tables_of_lists.WORDING,
    fitting.WORDING,
    closed.WORDING,
    fading.WORDING,
    answer.WORDING,
    cross_checks.WORDING,
    review.WORDING,
    summaries.WORDING,
    poisson.WORDING,
    loglinear.WORDING,
    lists.WORDING,
    list_checks.WORDING,
    continuous.WORDING,
    open_population.WORDING,
    survival_inputs.WORDING,
    survival_models.WORDING,
    abundance.WORDING,
    survival_goodness.WORDING,
)
WORDING: Wording = {code: words for topic in TOPICS for code, words in topic.items()}


def sentence(code: str, values: Mapping[str, object]) -> str:
    words = WORDING[code]
    return words.format_map(values) if isinstance(words, str) else words(**values)
