"""The three analyses of summary counts: one answer each, other estimators beside it, and checks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from care.captures.tallies import Marking, Removals, Tally, Unusable
from care.models import averaging, diagnosis, estimates
from care.models.closed.summaries import schnabel as several
from care.models.closed.summaries.fits import failed, found, pearson, whole_limits
from care.models.closed.summaries.regressions import regressions
from care.models.closed.summaries.removal import Depletion, carle_strub, chance_and_error
from care.models.closed.summaries.results import Catch, SummaryResult
from care.models.closed.summaries.two_sample import chapman
from care.models.results import Caution, DataRead, Estimate, Fit, Status
from care.notes import Note

WARNING_LEVEL = 0.05
"""The share of sound studies that may be warned of a misfit."""
LITTLE_REMOVED = 0.5
"""When the passes take less than this share, the estimate is mostly extrapolation."""
_EQUAL = "Equal catchability"


def describe(data: Tally) -> DataRead:
    source = data.source
    lost = sum(data.lost) if isinstance(data, Marking) else 0
    counts = (data.animals, data.occasions or None, data.captures, lost)
    return DataRead(source.name, source.group, source.layout, *counts, source.columns, source.notes)


def _labels(data: Marking | Removals) -> Sequence[str]:
    return data.labels or [str(j) for j in range(1, data.occasions + 1)]


def _samples(data: Marking) -> tuple[Catch, ...]:
    expected = several.expected_recaptures(data).tolist()
    rows = zip(_labels(data), data.caught, data.recaptured, data.at_large, expected)
    return tuple(Catch(name, c, r, m, expected=mean) for name, c, r, m, mean in rows)


def _why_unbounded(data: Marking) -> Note:
    possible = any(c and m for c, m in zip(data.caught, data.at_large))
    return Note("no_mark_found") if possible else Note("no_mark_to_find")


def _marking_notes(data: Marking) -> Iterator[Note]:
    if not (recaptures := sum(data.recaptured)):
        yield Note("only_lower_limit", cause=_why_unbounded(data))
    elif recaptures < diagnosis.FEW_RECAPTURES:
        yield Note("few_marks_found", count=recaptures)


def two_sample(data: Marking, level: float) -> SummaryResult:
    marked, caught, recaptured = data.at_large[1], data.caught[1], data.recaptured[1]
    removed, seen = data.lost[0], data.animals
    size = chapman(marked, caught, recaptured, level, removed=removed)
    fits = [failed(name, _why_unbounded(data)) for name in ("Chapman", "Petersen")]
    if recaptured:
        variance = marked * caught * (marked - recaptured) * (caught - recaptured) / recaptured**3
        ratio = removed + marked * caught / recaptured
        petersen = replace(size, value=ratio, se=math.sqrt(variance))
        fits = [found("Chapman", size, seen), found("Petersen", petersen, seen)]
    losses = [Note("chapman_losses", losses=removed)] if removed else []
    return SummaryResult(
        analysis="two-sample",
        data=describe(data),
        level=level,
        fits=tuple(fits),
        notes=(*_marking_notes(data), *losses),
        estimate=size,
        method="Chapman",
        samples=_samples(data),
    )


def schnabel(data: Marking, level: float) -> SummaryResult:
    size, seen = several.schnabel(data, level, added=1), data.animals
    names = ("Schnabel-Chapman", "Schnabel", "Schumacher-Eschmeyer")
    fits = [failed(name, _why_unbounded(data)) for name in names]
    if size.value is not None:
        fits = [
            found(names[0], size, seen),
            found(names[1], several.schnabel(data, level), seen),
            several.schumacher_eschmeyer(data, level),
        ]
    tests = several.checks(data)
    least = min((test.p_value for test in tests if test.p_value is not None), default=1)
    misfit = Caution("misfit", Note("recaptures_misfit", p_value=least))
    losses = [Note("schnabel_losses", losses=lost)] if (lost := sum(data.lost[:-1])) else []
    return SummaryResult(
        analysis="schnabel",
        data=describe(data),
        level=level,
        fits=tuple(fits),
        notes=(*_marking_notes(data), *losses),
        warnings=(misfit,) if least < WARNING_LEVEL / len(tests) else (),
        estimate=size,
        method=names[0],
        samples=_samples(data),
        tests=tests,
    )


def removal(data: Removals, level: float) -> SummaryResult:
    method = "Zippin" if data.equal_effort else "Likelihood"
    efforts: Sequence[float | None] = data.effort or [None] * data.occasions
    passes = [Catch(n, c, effort=e) for n, c, e in zip(_labels(data), data.catches, efforts)]
    if data.occasions < 2 or not data.animals:
        cause = Note("only_one_pass") if data.animals else Note("nothing_removed")
        return SummaryResult(
            analysis="removal",
            data=describe(data),
            level=level,
            fits=(failed(method, cause, Status.NOT_IDENTIFIABLE),),
            notes=(Note("only_lower_limit", cause=cause),),
            estimate=averaging.unbounded(data.animals),
            method=method,
            samples=tuple(passes),
        )
    series = Depletion(data)
    lower, upper = series.limits(level)
    fits = [conditional_fit(method, series, level)]
    if data.equal_effort:
        fits += [_moran(data, series, lower, upper), _carle_strub(data, series)]
    if data.effort:
        fits += regressions(data, level)
    value, expected, notes = fits[0].abundance.value, series.expected(), []
    test = pearson(_EQUAL, data.catches, expected, expected, fitted=1 if value is None else 2)
    misfit = test.p_value is not None and test.p_value < WARNING_LEVEL
    # Where little is caught the profile of N stops short, and the conditional one does not.
    further = series.conditional_upper(level)
    if value is None or upper is None or further is None:
        # The model reads catches that rise as a vast population. Only the catch is then certain.
        size = averaging.unbounded(data.animals if misfit else math.floor(lower))
        cause = Note("no_depletion") if value is None else Note("catches_barely_fall")
        notes.append(Note("only_lower_limit", cause=cause))
    else:
        size = whole_limits(value, fits[0].abundance.se, lower, max(upper, further))
        if data.animals < LITTLE_REMOVED * value:
            notes.append(Note("little_removed", share=data.animals / value))
    warning = Caution("misfit", Note("catches_misfit", p_value=test.p_value or 0))
    return SummaryResult(
        analysis="removal",
        data=describe(data),
        level=level,
        fits=tuple(fits),
        notes=tuple(notes),
        warnings=(warning,) if misfit else (),
        estimate=size,
        method=method,
        samples=tuple(replace(one, expected=e) for one, e in zip(passes, expected.tolist())),
        tests=(test,),
    )


def conditional_fit(name: str, series: Depletion, level: float) -> Fit:
    if not (q := series.conditional_q):
        return failed(name, Note("no_depletion"))
    unseen, variance, q_variance = series.conditional()
    if series.equal:
        step = float(series.effort[0])
        escape = math.exp(-q * step)
        rate = estimates.probability("p", 1 - escape, q_variance * (step * escape) ** 2, level)
    else:
        se = math.sqrt(q_variance) / series.whole_effort
        rate = Estimate("q", q / series.whole_effort, se, reason=Note("no_interval_given"))
    size = estimates.abundance(series.total, unseen, variance, level)
    return found(name, size, series.total, rate)


def _moran(data: Removals, series: Depletion, lower: float, upper: float | None) -> Fit:
    if series.best_unseen >= series.farthest:
        return failed("Moran", Note("no_depletion"))
    value = data.animals + round(series.best_unseen, 8)
    p, se = chance_and_error(data, value)
    reason = None if upper else Note("catches_barely_fall")
    size = Estimate("N", value, se, min(lower, value), upper, reason)
    return found("Moran", size, data.animals, Estimate("p", p, reason=Note("no_interval_given")))


def _carle_strub(data: Removals, series: Depletion) -> Fit:
    value, bare = carle_strub(data), Note("no_interval_given")
    p, se = chance_and_error(data, value)
    size, chance = Estimate("N", value, se, reason=bare), Estimate("p", p, reason=bare)
    fit = found("Carle-Strub", size, data.animals, chance)
    return fit if series.conditional_q else replace(fit, notes=(Note("prior_alone"),))


def _analyse(analysis: str, data: Marking | Removals, level: float) -> SummaryResult:
    if isinstance(data, Removals):
        result = removal(data, level)
    else:
        result = two_sample(data, level) if analysis == "two-sample" else schnabel(data, level)
    vague = diagnosis.vague_member_notes(result.fits, data.animals)
    return replace(result, notes=result.notes + vague)


def of_sites(analysis: str, sites: Sequence[Tally], level: float) -> SummaryResult:
    """One site's result, or a result that holds those of several."""
    diagnosis.check_level(level)

    def without_estimate(data: DataRead, reason: Note) -> SummaryResult:
        size = Estimate("N", reason=reason)
        return SummaryResult(analysis=analysis, data=data, level=level, fits=(), estimate=size)

    results = [
        replace(without_estimate(describe(site), site.fault), notes=(site.fault,))
        if isinstance(site, Unusable)
        else _analyse(analysis, site, level)
        for site in sites
    ]
    if len(results) == 1:
        return results[0]
    first = results[0].data
    whole = replace(
        first,
        group=None,
        occasions=None,
        animals=sum(site.animals for site in sites),
        captures=sum(site.captures for site in sites),
        losses=sum(one.data.losses for one in results),
        notes=tuple(n for n in first.notes if all(n in site.source.notes for site in sites)),
    )
    warnings = tuple(
        Caution(warning.code, Note("at_site", site=one.data.group, said=warning.text))
        for one in results
        for warning in one.warnings
    )
    together = without_estimate(whole, Note("several_sites", count=len(results)))
    return replace(together, groups=tuple(results), warnings=warnings)
