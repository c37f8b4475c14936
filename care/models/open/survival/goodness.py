"""The four tests of U-CARE (Pradel et al. 2005), of the model `t / t` within each group.

Each compares two kinds of animal at an inner occasion, by whether and when they are next seen.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from care.arrays import Array, distinct_rows
from care.models.open.survival.rates import groups_of, is_category
from care.models.open.survival.results import FitTest, Goodness, GroupTests
from care.models.open.survival.study import CAUGHT, JUST_MARKED, MISSED, STATES, Study
from care.notes import Note
from care.numerics.contingency import has_both_rows, independence
from care.numerics.intervals import chi_square_tail

TRANSIENTS, TRAP_DEPENDENCE = "3.SR", "2.CT"
TESTS = (TRANSIENTS, "3.Sm", TRAP_DEPENDENCE, "2.CL")
_CLASS_SCALE = 100
"""k classes of a measurement need k² times this many animals, or the tables would be sparse."""
_MOST_CLASSES = 10
"""Within a tenth of its range, a measurement explains next to nothing."""


def goodness_of_fit(study: Study, modelled: Sequence[str] = ()) -> Goodness:
    """In a large study, animals are compared within classes of the `modelled` measurements.

    Otherwise the differences that those explain would pass for transients and trap dependence.
    """
    data = study.data
    categories = [c for c in data.covariates if is_category(c)]
    groups = groups_of(study, [c.name for c in categories], states=False)
    measured = [c for c in data.covariates if c.name in modelled and c not in categories]
    room = math.sqrt(data.animals / (_CLASS_SCALE * len(groups)))
    classes = max(1, min(int(room ** (1 / len(measured))), _MOST_CLASSES)) if measured else 1
    _, group = distinct_rows([c.values for c in categories], len(data.counts))
    cuts = [_class_of(c.values, data.counts, classes) for c in measured if classes > 1]
    _, stratum = distinct_rows([group, *cuts], len(group))

    found = list(_fates(study, stratum, group))
    sums = np.zeros((len(TESTS), len(groups), 4))
    if found:
        fates = _Fates(*map(np.concatenate, zip(*found)))
        for own, (tables, widths) in zip(sums, fates.tables()):
            usable = has_both_rows(tables)
            figures = independence(tables[usable], widths[usable])
            own.T[:] = [np.bincount(fates.group[usable], f, len(groups)) for f in figures]
    overall = _tests(sums.sum(axis=1))
    by_group = [(g.label, _tests(sums[:, index])) for index, g in enumerate(groups) if g.label]
    return Goodness(
        tests=overall,
        total=total_of(overall),
        groups=tuple(GroupTests(label, tests, total_of(tests)) for label, tests in by_group),
        measurements=tuple(c.name for c in measured),
        classes=classes,
    )


def total_of(tests: Iterable[FitTest], name: str = "total") -> FitTest:
    figures = [(test.statistic or 0.0, test.df or 0, test.sparse_df) for test in tests]
    return _test(name, *np.reshape(figures, (-1, 3)).sum(axis=0))


def _tests(sums: Array) -> tuple[FitTest, ...]:
    return tuple(_test(name, *figures) for name, figures in zip(TESTS, sums))


def _test(name: str, statistic: float, df: float, sparse: float, roots: float = 0.0) -> FitTest:
    if not df:
        return FitTest(name, df=0, note=Note("no_table_to_test"))
    return FitTest(
        name,
        float(statistic),
        int(df),
        chi_square_tail(statistic, int(df)),
        z=float(roots) / math.sqrt(df) if name in (TRANSIENTS, TRAP_DEPENDENCE) else None,
        c_hat=float(statistic / df),
        sparse_df=int(sparse),
    )


def _class_of(values: Array, counts: Array, classes: int) -> Array:
    """Classes with about equal numbers of animals. Equal values share one."""
    _, place = np.unique(values, return_inverse=True)
    animals = np.bincount(place, counts)
    return ((np.cumsum(animals) - animals / 2) * classes / animals.sum()).astype(int)[place]


def _fates(study: Study, stratum: Array, group: Array) -> Iterator[tuple[Array, Array, Array]]:
    """The parts of `_Fates` for each inner occasion, from the last to the first.

    Only animals with the same surveys ahead of them are comparable, so those split the strata.
    """
    data, gaps = study.data, study.data.unsurveyed_for
    columns = data.occasions + 1
    wait, ahead = np.zeros((2, len(stratum)), dtype=int)
    at_risk = np.ones(len(stratum), dtype=bool)
    for j in np.flatnonzero(study.surveyed)[::-1]:
        if gaps is not None:
            at_risk = ~gaps[:, j]
        marked = (study.first <= j) & ((j < study.last) | (j == study.last) & ~study.lost)
        rows = np.flatnonzero(marked & at_risk & (ahead > 0))
        if len(rows):
            # One animal alone makes no table, and with scattered gaps most strata have no more.
            rows = rows[np.bincount(stratum[rows], data.counts[rows])[stratum[rows]] > 1]
        if len(rows):
            place = _renumbered(stratum[rows])
            example = np.zeros(place.max() + 1, dtype=int)
            example[place] = rows
            cell = (place * len(STATES) + study.states_on(j)[rows]) * columns + wait[rows]
            counts = np.bincount(cell, data.counts[rows], len(example) * len(STATES) * columns)
            yield counts.reshape(-1, len(STATES), columns), ahead[example], group[example]
        wait = np.where(data.caught[:, j], 1, wait + (at_risk & (wait > 0)))
        ahead = ahead + at_risk
        if gaps is not None:
            stratum = _renumbered(2 * stratum + at_risk)


def _renumbered(codes: Array) -> Array:
    """From 0, with no number unused."""
    return np.asarray((np.cumsum(np.bincount(codes) > 0) - 1)[codes])


@dataclass(frozen=True, eq=False)
class _Fates:
    """What became of the marked animals of each stratum after each occasion."""

    counts: Array
    """By [table, state, surveys until next seen], with 0 for never."""
    ahead: Array
    """The surveys still to come."""
    group: Array

    def tables(self) -> Iterator[tuple[Array, Array]]:
        """Those of each of `TESTS`, with their widths."""
        two = np.full(len(self.ahead), 2)
        released = self.counts[:, [CAUGHT, JUST_MARKED]]
        yield np.stack([released[:, :, 1:].sum(axis=2), released[:, :, 0]], axis=2), two
        yield released[:, :, 1:], self.ahead
        seen = np.stack([self.counts[:, MISSED], released.sum(axis=1)], axis=1)[:, :, 1:]
        # With these columns z is negative for trap-happy animals, as in U-CARE.
        yield np.stack([seen[:, :, 0], seen[:, :, 1:].sum(axis=2)], axis=2), two
        yield seen[:, :, 1:], self.ahead - 1
