"""Log-linear fits on the table of every history: the independent check of the factorised sums."""

import itertools
import math

import numpy as np


def every_history(occasions):
    return np.array(list(itertools.product([1, 0], repeat=occasions))[:-1])


def frequencies(table, caught, counts=None):
    tally = {}
    for row, count in zip(map(tuple, caught), np.ones(len(caught)) if counts is None else counts):
        tally[row] = tally.get(row, 0) + count
    return np.array([tally.get(tuple(row), 0) for row in table], dtype=float)


def heterogeneity_columns(kind, k, occasions):
    if kind == "Chao":
        return [np.maximum(k - j + 1, 0) for j in range(3, occasions + 1)]
    return {
        "": [],
        "Poisson2": [2.0**k - 1],
        "Poisson1.5": [1.5**k - 1],
        "Darroch": [k**2 / 2],
        "Gamma3.5": [np.log(3.5 / (3.5 + k))],
    }[kind]


def closed_design(model, table):
    k, occasions = table.sum(axis=1), table.shape[1]
    name, _, kind = model.partition(" ")
    if "b" in name:
        columns = [table.argmax(axis=1), k - 1] + [1 - table[:, 0]] * (name == "Mbh")
    else:
        columns = [*(table.T if "t" in name else [k]), *heterogeneity_columns(kind, k, occasions)]
    return np.column_stack([np.ones(len(table)), *columns]).astype(float)


def gamma_columns(seen):
    """The intercept and the open-population columns, from whether each period had a capture."""
    count = seen.shape[1]
    first, last = seen.argmax(axis=1) + 1, count - seen[:, ::-1].argmax(axis=1)
    steps = range(1, count)
    return [np.ones(len(seen)), *(first > j for j in steps), *(last <= count - j for j in steps)]


def by_period(table, sizes):
    return np.add.reduceat(table.astype(int), np.cumsum(sizes) - sizes, axis=1)


def named_design(names, table, sizes, kind=""):
    """Open and robust columns, by the names that CARE gives them."""
    captures = by_period(table, sizes)
    seen = captures > 0
    columns = {f"gamma{j}": column for j, column in enumerate(gamma_columns(seen))}
    columns |= {"intercept": columns["gamma0"], "beta": captures.sum(axis=1)}
    columns["trap"] = (seen[:, 1:] & seen[:, :-1]).sum(axis=1)
    inner = [i for i in range(1, len(sizes) - 1) if f"delta (period {i + 1})" not in names]
    columns["emigration"] = seen[:, inner].sum(axis=1)
    parts = np.split(table, np.cumsum(sizes)[:-1], axis=1)
    for i, (part, k) in enumerate(zip(parts, captures.T), 1):
        own = {"beta": k, "delta": k > 0} | {f"beta{j}": c for j, c in enumerate(part.T, 1)}
        own |= {f"eta{j}": c for j, c in enumerate(heterogeneity_columns("Chao", k, 9), 3)}
        own |= dict(zip(["tau"], heterogeneity_columns(kind, k, 0)))
        columns |= {f"{name} (period {i})": column for name, column in own.items()}
        columns |= {f"emigration {i}": k > 0, f"beta{i}": k}
        columns[f"trap {i - 1}->{i}"] = seen[:, i - 2] & (k > 0)
    return np.column_stack([columns[name] for name in names]).astype(float)


def count_table(sizes):
    """Captures by period, and the log of the number of histories that give them."""
    table = np.array(list(itertools.product(*(range(size + 1) for size in sizes)))[1:])
    ways = [np.log([math.comb(t, k) for k in range(t + 1)])[c] for t, c in zip(sizes, table.T)]
    return table, np.sum(ways, axis=0)


def glm(design, counts, offset=0.0, tolerance=1e-14):
    """Reweighted least squares: coefficients, covariance and deviance.

    With tolerance 1e-8 this stops where R's glm does, and like R it takes the covariance from the
    weights of the step before the last.
    """
    means, deviance = counts + 0.1, np.inf
    for _ in range(100):
        information = design.T * means @ design
        working = np.log(means) - offset + (counts - means) / means
        point = np.linalg.solve(information, design.T @ (means * working))
        means, before = np.maximum(np.exp(design @ point + offset), 1e-300), deviance
        logs = np.log(np.where(counts > 0, counts / means, 1))
        deviance = 2 * (counts * logs - counts + means).sum()
        if abs(deviance - before) / (abs(deviance) + 0.1) < tolerance:
            break
    return point, np.linalg.inv(information), deviance


def bounded_deviance(design, counts, bounded):
    """The least deviance with these coefficients at 0 or above, by trying every set of zeros."""
    best = np.inf
    for size in range(len(bounded) + 1):
        for zeros in itertools.combinations(bounded, size):
            kept = [j for j in range(design.shape[1]) if j not in zeros]
            point, _, deviance = glm(design[:, kept], counts, tolerance=1e-11)
            if all(value >= 0 for j, value in zip(kept, point) if j in bounded):
                best = min(best, deviance)
    return best
