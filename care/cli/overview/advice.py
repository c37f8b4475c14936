"""The commands that suit some data, best first, each with the condition under which it does."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from care.captures.data import CaptureCounts, CaptureTimes, Histories
from care.captures.tallies import Marking, Removals
from care.cli.overview.contents import Contents
from care.models.closed.nonparametric.closure import otis_test
from care.models.open import jolly_seber, robust
from care.readers.columns.schedule import periods_of

_LONG_STUDY_DAYS = 90
"""Few populations stay closed for more than a season. It only decides which command is first."""
_BREAK_RATIO = 4
"""A gap this many times the longest of the shorter ones separates periods. A weekend does not."""
_LEAST_BREAK_DAYS = 14
"""A shorter pause is more likely bad weather than the end of a period."""
_CLEARLY_SOON = 0.001
"""A strict level for Otis's test, which a response to capture can also fail."""
_USUAL_LISTS = 8
"""More columns than this, with no names, are hardly ever lists."""
_YEAR = re.compile(r"\D*(19|20)\d\d")
_SAYS_NOTHING = re.compile(r"[A-Za-z]?\d?")
"""A name like c1 or B, which would do for a list as well as for an occasion."""
_PERIOD_AND_OCCASION = re.compile(r"\D*(\d+)\D+\d+")

_CLOSED = "If no animal arrived, left or died during the study, for their number"
_OPEN = "If animals may have arrived, left or died, for their survival"
_LISTS = "If the columns are lists of cases, for the number that all of them missed"


class Step(NamedTuple):
    condition: str
    command: str
    options: Mapping[str, object] = {}


class Advice(NamedTuple):
    evidence: str
    steps: Sequence[Step]


def advise(contents: Contents) -> Advice:
    groups = contents.groups
    if contents.are_lists:
        steps = [Step("For the number of cases that every list missed", "lists")]
        if contents.reads_both_ways:
            steps.append(Step("If they are rather the occasions of a closed population", "closed"))
        return Advice("The names look like those of lists.", steps)
    if histories := [data for data in groups if isinstance(data, Histories)]:
        return _for_histories(histories, contents)
    if isinstance(groups[0], CaptureTimes):
        return Advice("Each capture has its own time.", [Step(_CLOSED, "continuous")])
    if isinstance(groups[0], CaptureCounts):
        return Advice("The file says how often, but not when.", [Step(_CLOSED, "closed")])
    if any(isinstance(site, Removals) for site in groups):
        return Advice("These are catches, pass by pass.", [Step(_CLOSED, "removal")])
    if all(site.occasions == 2 for site in groups if isinstance(site, Marking)):
        return Advice("These are the totals of two samples.", [Step(_CLOSED, "two-sample")])
    return Advice("These are the totals of several samples.", [Step(_CLOSED, "schnabel")])


def _for_histories(groups: list[Histories], contents: Contents) -> Advice:
    closed, survival = Step(_CLOSED, "closed"), Step(_OPEN, "survival")
    data = min(groups, key=lambda group: len(group.surveyed))
    if any(group.unsurveyed_for is not None and group.unsurveyed_for.any() for group in groups):
        return Advice("Only one analysis lets animals differ in their occasions.", [survival])
    if all(group.captures == group.animals for group in groups):
        removal = Step("If each catch was removed, or only new animals were noted", "removal")
        return Advice("No animal was caught twice, so marks cannot give an estimate.", [removal])
    unnamed = all(map(_SAYS_NOTHING.fullmatch, data.occasion_names))
    may_be_lists = contents.reads_both_ways and unnamed and data.occasions <= _USUAL_LISTS
    lists = [Step(_LISTS, "lists")] if may_be_lists else []
    if len(data.surveyed) < jolly_seber.LEAST_PERIODS:
        return Advice("Two occasions are too few to estimate survival.", [closed, *lists])
    sizes, shown_by = _periods(data)
    if sizes and all(_periods(group)[0] == sizes for group in groups):
        evidence = f"The {shown_by} put the occasions in {len(sizes)} periods."
        return Advice(evidence, [*_for_periods(sizes, contents), closed])
    if dates := data.occasion_dates:
        days = (max(dates) - min(dates)).days + 1
        steps = [survival, closed] if days > _LONG_STUDY_DAYS else [closed, survival]
        if contents.has_times:
            steps.append(
                Step("If it was closed, and searched with no fixed occasions", "continuous")
            )
        return Advice(f"The study spans {days} days. The choice depends on the species.", steps)
    if data.occasion_names and all(map(_YEAR.fullmatch, data.occasion_names)):
        return Advice("The occasions look like years.", [survival, closed])
    if any(map(_recaptured_soon, groups)):
        evidence = "Recaptures come soon: the population may be open, or animals trap-happy."
        return Advice(evidence, [survival, closed, *lists])
    evidence = "With no dates, the file cannot tell whether the population was closed."
    return Advice(evidence, [closed, survival, *lists])


def _recaptured_soon(data: Histories) -> bool:
    p_value = otis_test(data.rows_picked(data.surveyed)).p_value
    return p_value is not None and p_value < _CLEARLY_SOON


def _for_periods(sizes: list[int], contents: Contents) -> Iterator[Step]:
    if min(sizes) > 1:
        condition = "If the population was closed within each, for its size and survival"
        yield Step(condition, "robust", {"periods": sizes})
    if len(sizes) >= jolly_seber.LEAST_PERIODS and contents.options.pool is None:
        yield Step("For what affects survival between periods", "survival", {"pool": sizes})


def _periods(data: Histories) -> tuple[list[int], str]:
    """The number of occasions in each period of a robust design, and what shows it."""
    sessions = periods_of(data)
    if len(sessions) >= (robust if min(sessions, default=0) > 1 else jolly_seber).LEAST_PERIODS:
        return sessions, "sessions"
    for sizes, shown_by in ((_runs_of_dates(data), "dates"), (_runs_of_names(data), "names")):
        if len(sizes) >= robust.LEAST_PERIODS and min(sizes) > 1:
            return sizes, shown_by
    return [], ""


def _runs_of_dates(data: Histories) -> list[int]:
    gaps = [(later - earlier).days for earlier, later in itertools.pairwise(data.occasion_dates)]
    for short, long in itertools.pairwise(sorted(gaps)):
        if long >= max(_BREAK_RATIO * short, _LEAST_BREAK_DAYS):
            return _runs([*itertools.accumulate((gap >= long for gap in gaps), initial=0)])
    return []


def _runs_of_names(data: Histories) -> list[int]:
    """p1d1, p1d2, p2d1, p2d2: the second number starts afresh, unlike that of a date."""
    found = [_PERIOD_AND_OCCASION.fullmatch(name) for name in data.occasion_names]
    if data.occasion_dates or not all(found):
        return []
    sizes = _runs([int(match[1]) for match in found if match])
    within = [int(re.findall(r"\d+", name)[1]) for name in data.occasion_names]
    return sizes if within == [j + 1 for size in sizes for j in range(size)] else []


def _runs(periods: list[int]) -> list[int]:
    return [len(list(run)) for _, run in itertools.groupby(periods)]
