"""How often the 95% intervals of two-sample, schnabel and removal hold a simulated N.

    python benchmarks/summary_coverage.py [REPLICATES]

A study with no estimate counts too: its interval is its lower limit alone. For the other
methods, only the studies in which they give an interval count.
"""

import itertools
import sys
from collections import defaultdict

import numpy as np

from care.captures.data import Source
from care.captures.tallies import Marking, Removals
from care.models.closed.summaries import analysis

SIZES, CHANCES, LEVEL = (30, 200, 2000), (0.05, 0.1, 0.2, 0.4, 0.7), 0.95


def marking(rng, size, chance, samples):
    caught, recaptured, at_large = [], [], [0]
    for _ in range(samples):
        old, new = map(int, rng.binomial([at_large[-1], size - at_large[-1]], chance))
        caught.append(old + new)
        recaptured.append(old)
        at_large.append(at_large[-1] + new)
    counts = map(tuple, (caught, recaptured, at_large[:-1], [0] * samples))
    return Marking(*counts, source=Source())


def removals(rng, size, chance, effort):
    catches = []
    for amount in effort:
        catches.append(int(rng.binomial(size - sum(catches), 1 - (1 - chance) ** amount)))
    return Removals(tuple(catches), effort if len(set(effort)) > 1 else ())


DESIGNS = {
    "two-sample": (analysis.two_sample, marking, 2),
    "schnabel, 5 samples": (analysis.schnabel, marking, 5),
    "removal, 2 passes": (analysis.removal, removals, (1, 1)),
    "removal, 3 passes": (analysis.removal, removals, (1, 1, 1)),
    "removal, 5 unequal": (analysis.removal, removals, (1, 0.7, 1.2, 0.6, 1.5)),
}


def main(replicates):
    print("design | interval | least, mean and most over the settings")
    for design, (analyse, draw, plan) in DESIGNS.items():
        rng, shares = np.random.default_rng(1), defaultdict(list)
        for size, chance in itertools.product(SIZES, CHANCES):
            hits = defaultdict(list)
            for _ in range(replicates):
                result = analyse(draw(rng, size, chance, plan), LEVEL)
                sizes = {fit.model: fit.abundance for fit in result.fits}
                for name, e in {"headline": result.estimate, **sizes}.items():
                    if e.lower is not None:
                        hits[name].append(e.lower <= size <= (e.upper or np.inf))
                hits["(lower limit alone)"].append(result.estimate.value is None)
                hits["(misfit warning)"].append(bool(result.warnings))
            for name, found in hits.items():
                if len(found) >= replicates / 4:
                    shares[name].append(100 * np.mean(found))
        for name, found in shares.items():
            print(f"{design} | {name} | {min(found):.1f} {np.mean(found):.1f} {max(found):.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400)
