"""Fitting pairwise models to many lists, without the table of all their histories.

Split the lists into three blocks. A history's mean is then a product of three factors, each of
which involves two blocks, and summing over one block is a product of small matrices. Newton's
method needs only the expected number of cases on each set of up to four lists.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from care.arrays import Array
from care.models import estimates
from care.models.lists.pairwise.family import Family, Members
from care.models.results import Status

_ITERATIONS = 100
"""A fit on its way to infinity gains 1/e as much at each step, and needs about 30."""
_HALVINGS = 40
"""After this many, a step is a trillionth of its length."""
_GAIN_AT_MAXIMUM = 1e-6
"""A step that promises less log-likelihood than this changes no weight."""
_RIDGE = 1e-12
"""Times the number seen. Keeps the information invertible where a coefficient runs away."""
_NEVER = -100.0
"""Stands for minus infinity, the coefficient of two lists that share no case."""
_LARGEST_LOG = 200
"""Caps a factor, so that a product of three stays finite."""
_UNDETERMINED = 1e5
"""A variance of the intercept that only the ridge keeps finite."""
_NEARLY_NONE = 1e-3
"""A number unseen so small that the fit was on its way to zero."""


class Climb(NamedTuple):
    """Over all the family's columns."""

    point: Array
    value: float
    score: Array
    information: Array
    intercept_variance: float
    converged: bool


class _Block:
    def __init__(self, lists: list[int], of: int) -> None:
        patterns = np.arange(2 ** len(lists))[:, None] >> np.arange(len(lists)) & 1
        self.histories = np.zeros((len(patterns), of))
        self.histories[:, lists] = patterns
        sets = [s for size in range(5) for s in itertools.combinations(lists, size)]
        self.masks = np.array([sum(1 << j for j in s) for s in sets])
        self.on = np.array([self.histories[:, list(s)].all(axis=1) for s in sets], dtype=float)
        """By [set, pattern]: whether the pattern is on all of the set's lists. Small sets first."""
        self.singles = slice(1, 1 + len(lists))
        self.small = slice(1, 1 + len(lists) + math.comb(len(lists), 2))


class Moments:
    def __init__(self, family: Family) -> None:
        self.family, lists = family, family.lists
        a, b, c = (_Block(part.tolist(), lists) for part in np.array_split(np.arange(lists), 3))
        self.sums_made = 0
        """A measure of the work done that is the same on any machine."""
        self._turns = (a, b, c), (b, c, a), (c, a, b)
        masks = []
        for x, y, z in self._turns:
            masks.append((x.masks[:, None] | y.masks).ravel())
            within = x.masks[x.small, None] | y.masks[y.small]
            masks.append((z.masks[z.singles, None, None] | within).ravel())
        known, places = np.unique(np.concatenate(masks), return_index=True)
        sets = np.array(
            [0, *(1 << j for j in range(lists)), *(1 << i | 1 << j for i, j in family.pairs)]
        )
        self._places = places[np.searchsorted(known, sets[:, None] | sets)]
        self._darroch = np.r_[0, np.full(lists, 0.5), np.ones(len(family.pairs))]
        """Darroch's column as a sum of the others."""
        self._first, self._second = np.transpose(family.pairs)
        data = family.data
        shared = data.caught.T * data.counts @ data.caught
        totals = np.r_[family.seen, shared.diagonal(), shared[self._first, self._second]]
        self.totals = np.r_[totals, totals @ self._darroch]

    def _unpacked(self, point: Array) -> tuple[Array, Array]:
        """The coefficients with Darroch's shared among them, and the pairs' as a matrix."""
        plain = point[:-1] + point[-1] * self._darroch
        links = np.zeros((self.family.lists, self.family.lists))
        links[self._first, self._second] = plain[self.family.always :]
        return plain, links + links.T

    def by_number_of_lists(self, point: Array) -> Array:
        """By [number of lists, column]: the sum of the mean times the column, over the histories
        that can be seen. This does visit every history, so it is for one model only."""
        lists, (plain, links) = self.family.lists, self._unpacked(point)
        codes, sums = np.arange(2**lists), np.zeros((lists + 1, len(plain)))
        numbers = sum((codes >> j & 1 for j in range(lists)), np.zeros_like(codes))
        for number in range(1, lists + 1):
            on = (codes[numbers == number, None] >> np.arange(lists) & 1).astype(float)
            logs = plain[0] + on @ plain[1 : 1 + lists] + (on @ links * on).sum(axis=1) / 2
            means = np.exp(np.minimum(logs, _LARGEST_LOG))
            both = on.T * means @ on
            sums[number] = np.r_[means.sum(), both.diagonal(), both[self._first, self._second]]
        return np.column_stack([sums, sums @ self._darroch])

    def products(self, point: Array) -> Array:
        """The sum, over the histories that can be seen, of the mean times each two columns."""
        lists = self.family.lists
        self.sums_made += 1
        plain, links = self._unpacked(point)
        factors = []
        for x, y, _ in self._turns:
            pulls = x.histories @ links
            own = x.histories @ plain[1 : 1 + lists] + (pulls * x.histories).sum(axis=1) / 2
            logs = plain[0] / 3 + own[:, None] + pulls @ y.histories.T
            factors.append(np.exp(np.clip(logs, -_LARGEST_LOG, _LARGEST_LOG)))
        sums = []
        for turn, (x, y, z) in enumerate(self._turns):
            xy, yz, zx = factors[turn:] + factors[:turn]
            # Over all of z's patterns, and then over those on each one of its lists.
            tables = xy * (zx.T * z.on[: z.singles.stop, None] @ yz.T)
            tables[0, 0, 0] = xy[0, 0] * (zx[1:, 0] @ yz[0, 1:])  # Without the unseen.
            sums.append((x.on @ tables[0] @ y.on.T).ravel())
            sums.append((x.on[x.small] @ tables[1:] @ y.on[y.small].T).ravel())
        products = np.empty((len(point), len(point)))
        products[:-1, :-1] = np.concatenate(sums)[self._places]
        products[-1, :-1] = self._darroch @ products[:-1, :-1]
        products[:, -1] = np.r_[products[-1, :-1], products[-1, :-1] @ self._darroch]
        return products

    def climb(self, starts: list[Array], free: Array, penalty: Array | float = 0.0) -> Climb:
        """Newton's method on the `free` columns, less `penalty` times half each square.

        It leaves from the first of `starts` whose expected overlaps are not wild, or else the last.
        """
        seen = self.family.seen

        def evaluate(point: Array) -> tuple[float, Array]:
            products = self.products(point)
            return float((self.totals - penalty * point / 2) @ point - products[0, 0]), products

        for point in starts:
            value, products = evaluate(point)
            if products[0, -1] < 2 * self.totals[-1]:
                break
        ridge = np.diag(np.broadcast_to(penalty + _RIDGE * seen, point.shape)[free])
        converged, step = False, np.zeros(len(point))
        for _ in range(_ITERATIONS):
            score = (self.totals - products[0] - penalty * point)[free]
            right = np.column_stack([score, np.arange(len(score)) == 0])
            solution = np.linalg.solve(products[np.ix_(free, free)] + ridge, right)
            step[free] = solution[:, 0]
            if converged := bool(score @ step[free] < _GAIN_AT_MAXIMUM):
                break
            for _ in range(_HALVINGS):
                trial, trial_products = evaluate(point + step)
                if trial >= value - _GAIN_AT_MAXIMUM:
                    break
                step /= 2
            else:
                break
            point, value, products = point + step, trial, trial_products
        score = self.totals - products[0]
        return Climb(point, value, score, products, float(solution[0, 1]), converged)

    def independent(self) -> Array:
        """A safe start: independent lists, with as many cases unseen as seen."""
        size, point = 2 * self.family.seen, np.zeros(len(self.totals))
        reach = self.totals[1 : self.family.always] / size
        point[0] = np.log(size) + np.log1p(-reach).sum()
        point[1 : self.family.always] = np.log(reach / (1 - reach))
        return point

    def maximum(self, model: Array, guess: Array) -> tuple[Climb, Array, Array]:
        """With the columns that the model uses, and those of them that count no case."""
        used = np.r_[np.ones(self.family.always, dtype=bool), model]
        empty = used & (self.totals == 0)
        safe = self.independent()
        starts = [np.where(empty, _NEVER, safe + part * (guess - safe)) for part in (1, 0.8, 0)]
        return self.climb(starts, used & ~empty), used, empty

    def fit(self, model: Array, guess: Array) -> Members:
        """Empty overlaps are set aside beforehand. Other limits are found by following them."""
        family = self.family
        top, used, empty = self.maximum(model, guess)
        unseen, variance = math.exp(min(top.point[0], _LARGEST_LOG)), top.intercept_variance
        status = Status.CONVERGED if top.converged else Status.NOT_CONVERGED
        if unseen > estimates.RUNAWAY * family.seen:
            status, unseen = Status.NO_FINITE_ESTIMATE, math.inf
        elif top.converged and variance > _UNDETERMINED and unseen < _NEARLY_NONE:
            status, unseen, variance = Status.BOUNDARY, 0.0, 0.0
        elif top.converged and variance > _UNDETERMINED:
            status, unseen = Status.NOT_IDENTIFIABLE, math.nan
        statuses = np.empty(1, dtype=object)
        statuses.fill(status)
        coefficients = np.where(empty, -np.inf, top.point)[None, family.always :]
        figures = top.value - family.log_factorials, used.sum(), unseen, variance
        likelihood, count, number, spread = (np.array([figure]) for figure in figures)
        return Members(model[None], coefficients, likelihood, count, number, spread, statuses)
