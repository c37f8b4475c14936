"""The simulations behind "Smaller studies" in docs/validation.md.

python benchmarks/method_studies.py [abundance] [warnings] [many_lists] [ties] [growth]
"""

from __future__ import annotations

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.special import expit, logit

import care
from care.captures.data import Covariate, Histories
from care.models.open.survival import cautions
from care.models.open.survival.analysis import analyse
from care.models.open.survival.formula import parse
from care.models.open.survival.study import Study
from care.models.results import Estimate

SURVIVAL = 0.75
GAPS = (1, 1, 2, 0.5, 1, 1.5)
ANIMALS, SLOPE = 400, 0.5
"""In continuous time."""


def covers(estimates: Iterable[Estimate], truths: Iterable[float]) -> list[bool]:
    pairs = zip(estimates, truths, strict=True)
    return [e.lower <= truth <= (e.upper or np.inf) for e, truth in pairs if e.lower is not None]


def open_study(rng: np.random.Generator, total: int) -> tuple[Histories, list[int], list[int]]:
    """The histories, the numbers present, and the arrivals. p is 0.5, and 3% are lost."""
    enters = rng.choice(len(GAPS) + 1, total, p=[0.4] + [0.6 / len(GAPS)] * len(GAPS))
    alive, lost = np.zeros((2, total), dtype=bool)
    caught, present = np.zeros((total, len(GAPS) + 1), dtype=bool), []
    for j, gap in enumerate([*GAPS, None]):
        alive |= enters == j
        present.append(alive.sum())
        caught[:, j] = alive & (rng.random(total) < 0.5)
        lost |= caught[:, j] & (rng.random(total) < 0.03)
        alive &= ~lost
        if gap:
            alive &= rng.random(total) < SURVIVAL**gap
    seen = caught.any(axis=1)
    data = Histories(caught[seen], np.ones(seen.sum(), dtype=int), lost=lost[seen].astype(int))
    return data.collapsed(), present, np.bincount(enters)[1:].tolist()


def abundance() -> Iterator[str]:
    rng, total, covered = np.random.default_rng(1), 700, defaultdict(list)
    for _ in range(400):
        data, present, arrivals = open_study(rng, total)
        for capture in "1t":
            result = analyse(data, survival="1", capture=capture, intervals=GAPS)
            covered[f"abundance, --capture {capture}"] += covers(result.abundance, present)
        result = analyse(data, survival="1", capture="1", arrivals="1", intervals=GAPS)
        covered["total, --arrivals 1"] += covers([result.total], [total])
        covered["abundance, --arrivals 1"] += covers(result.abundance, present)
        covered["arrivals, --arrivals 1"] += covers(result.arrivals, arrivals)
    yield from (f"{name}: covered {np.mean(held):.1%}" for name, held in covered.items())


def marked_study(rng: np.random.Generator, animals: int, slope: float) -> Histories:
    """On 8 occasions, with p 0.45 and 5% lost. `slope` is in logits of survival for each SD."""
    first, weight = rng.integers(0, 7, animals), rng.normal(size=animals)
    caught, (alive, lost) = np.zeros((animals, 8), dtype=bool), np.zeros((2, animals), dtype=bool)
    for j in range(8):
        alive &= rng.random(animals) < expit(logit(SURVIVAL) + slope * weight)
        caught[:, j] = alive & (rng.random(animals) < 0.45) | (first == j)
        lost |= caught[:, j] & (rng.random(animals) < 0.05)
        alive = (alive | (first == j)) & ~lost
    covariates = (Covariate("weight", weight),) if slope else ()
    return Histories(caught, np.ones(animals, dtype=int), covariates, lost=lost.astype(int))


def warnings() -> Iterator[str]:
    rng = np.random.default_rng(1)
    for animals, slope in ((600, 0), (390, 0.7)):
        model = [(parse("weight" if slope else "1"), parse("1"))]
        studies = (Study(marked_study(rng, animals, slope)) for _ in range(1000))
        warned = [bool(cautions.warnings(cautions.assess(one, model), [])) for one in studies]
        yield f"{animals} animals, slope {slope}: warned {np.mean(warned):.1%}"


def many_lists() -> Iterator[str]:
    rng, cases = np.random.default_rng(1), 3000
    for _ in range(6):
        logits = logit(rng.uniform(0.02, 0.08, 20)) + rng.normal(0, 2, (cases, 1))
        listed = rng.random(logits.shape) < expit(logits)
        result = care.lists(listed[listed.any(axis=1)].astype(int))
        size, warned = result.estimate, [warning.code for warning in result.warnings]
        yield f"N {size.value:.0f} ({size.lower:.0f} to {size.upper:.0f}), warned of {warned}"


def capture_log(rng: np.random.Generator, slope: float, growth: float) -> dict[str, np.ndarray]:
    """Over a time of 1, at the rate 1.5 exp(slope * weight), by thinning."""
    start = rng.normal(size=ANIMALS) - growth / 2
    animal = np.repeat(np.arange(ANIMALS), rng.poisson(1.5 * np.exp(slope * (start + growth))))
    time = rng.random(len(animal))
    kept = rng.random(len(animal)) < np.exp(slope * growth * (time - 1))
    return {"id": animal[kept], "time": time[kept], "weight": (start[animal] + growth * time)[kept]}


def ties() -> Iterator[str]:
    rng, sizes = np.random.default_rng(1), defaultdict(list)
    for _ in range(100):
        log = capture_log(rng, 0, 0)
        ids, days = np.unique([log["id"], np.ceil(60 * log["time"]).astype(int)], axis=1)
        result = care.continuous({"id": ids, "time": days}, id="id", when="time", conditional=True)
        for model in ("Mtb", "Mtb-conditional"):
            sizes[model].append(result[model].abundance.value or np.inf)
    yield from (f"{model}: median N {np.median(found):.0f}" for model, found in sizes.items())


def growth() -> Iterator[str]:
    options = {"id": "id", "when": "time", "end_time": 1, "changing": "weight"}
    rng, fits, noted = np.random.default_rng(1), defaultdict(list), []
    for _ in range(200):
        log = capture_log(rng, SLOPE, growth=1)
        log["weight"] += rng.normal(0, 0.05, len(log["id"]))  # The error of weighing.
        result = care.continuous(log, **options)
        fits["as recorded"].append(result["Mth"])
        rates = [note.values["rate"] for note in result.notes if note.code == "shared_growth"]
        noted.append(bool(rates))
        log["weight"] -= sum(rates) * log["time"]
        fits["after the advice"].append(care.continuous(log, **options)["Mth"])
    yield f"growth noted in {np.mean(noted):.1%}"
    for name, found in fits.items():
        slopes, sizes = [fit["beta1"] for fit in found], [fit.abundance for fit in found]
        yield (
            f"{name}: mean slope {np.mean([slope.value for slope in slopes]):.2f}, covered "
            f"{np.mean(covers(slopes, [SLOPE] * len(found))):.1%}; "
            f"N covered {np.mean(covers(sizes, [ANIMALS] * len(found))):.1%}"
        )


STUDIES = {study.__name__: study for study in (abundance, warnings, many_lists, ties, growth)}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(STUDIES):
        sys.exit(__doc__)
    for name in sys.argv[1:] or STUDIES:
        print(name, *STUDIES[name](), sep="\n  ", flush=True)
