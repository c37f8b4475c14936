"""Runs the benchmarks and prints their table: python benchmarks/run.py [NAME ...]"""

from __future__ import annotations

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import importlib.util
import sys
import time
from collections.abc import Callable, Iterator

import harness
import large_files
import numpy as np
import rivals
from harness import CARE, IMPORTS, Row, peak_megabytes, process_seconds, ratio, seconds

import care
from care.captures.data import Covariate, Histories
from care.models.closed.registry import find
from care.models.closed.sample import Sample
from care.models.lists import sparse


def startup() -> Iterator[Row]:
    imports = process_seconds(IMPORTS, repeats=9)
    answers = f"1\n104\n5\ndata/example1.dat\n{harness.SCRATCH.name}/out.txt\n"
    # The first release met 1.2 with no checks, at 0.97. With them, half as slow again is allowed.
    yield ratio(
        "Example 1, piped, with its checks / importing numpy and scipy",
        process_seconds(CARE, answers, 9),
        imports,
        1.45,
    )
    mice = care.read(care.example("coul.dat"), continuous="1,2")
    none, many = (seconds(lambda n=n: care.continuous(mice, replications=n)) for n in (0, 500))
    yield ratio("500 Mtbh replicates on the mice / the same imports", many - none, imports, 3)


def reading() -> Iterator[Row]:
    path = harness.matrix_file("million.txt", harness.uneven_histories(1_000_000, 10, 0.25))
    loadtxt = process_seconds(
        [sys.executable, "-c", f"import numpy; numpy.loadtxt({path!r})"], repeats=3
    )
    command = [*CARE, "markov", path]
    yield ratio(
        "1,000,000 x 10, file to report / numpy.loadtxt",
        process_seconds(command, repeats=3),
        loadtxt,
        4,
    )
    yield Row("  its peak memory", peak_megabytes(command), " MB", 1000)


def large_input() -> Iterator[Row]:
    def cpu_seconds(action: Callable[[], object]) -> float:
        start = time.process_time()
        action()
        return time.process_time() - start

    log = large_files.log(1_000_000, 340_000, 600)
    took = min(cpu_seconds(lambda: care.read(log)) for _ in range(2))
    yield Row(
        "Reading a log of 1,000,000 captures on 600 dates",
        took,
        " s",
        5.6,
        "processor time; half the 11.2 s of the first release",
    )
    memory = peak_megabytes([*CARE, "markov", log])
    yield Row("  peak memory, to the report of `markov`", memory, " MB", 800, "322,000 animals")

    import openpyxl

    book = large_files.workbook(100_000, 10)
    ours = cpu_seconds(lambda: care.read(book))
    theirs = cpu_seconds(lambda: list(openpyxl.load_workbook(book, read_only=True).active.values))
    what = "Reading a workbook of 100,000 x 10: speed-up over openpyxl, processor time"
    yield ratio(what, ours, theirs, 3, faster=True)
    memory = peak_megabytes([*CARE, "markov", large_files.matrix(210_000, 1000)], status=2)
    yield Row("Refusing 210,000,000 cells in 420 MB: peak memory", memory, " MB", 200)


def closed() -> Iterator[Row]:
    for animals, occasions, capture, target in ((300, 7, 0.25, 0.5), (1000, 50, 0.06, 10)):
        data = care.read(harness.uneven_histories(animals, occasions, capture))
        took = seconds(lambda d=data: care.closed(d))
        yield Row(f"`closed` with its checks, {animals:,} x {occasions}", took, " s", target)
    path = harness.matrix_file("closed.txt", harness.uneven_histories(100_000, 10, 0.25))
    memory = peak_megabytes([*CARE, "closed", path])
    yield Row("`closed` with its checks, 100,000 x 10: peak memory", memory, " MB", 1000)


def covariates() -> Iterator[Row]:
    paths = [
        harness.simulated_file(
            f"{n}.csv", "logistic", f"--size={n * 207 // 200}", "--occasions=10", "--capture=0.25"
        )
        for n in (10_000, 100_000)
    ]
    small, large = (care.read(path, continuous="male,weight") for path in paths)

    def one_model() -> float | None:
        sample = Sample(small, time_effects=True, memory="enduring")
        return find("MM*tbh", "logistic").apply(sample).abundance.value

    what = "One covariate model, 10,000 x 10: speed-up over VGAM"
    if found := rivals.run_r(rivals.VGAM, paths[0]):
        assert np.isclose(one_model(), found[1], rtol=1e-4)
        yield ratio(what, seconds(one_model), found[0], 20, faster=True)
    else:
        yield Row(what, None, "x", 20, "needs R with VGAM", True)
    few, many = (seconds(lambda d=d: care.markov(d, time_effects=True)) for d in (small, large))
    yield ratio("Eight covariate models, 100,000 / 10,000 animals", many, few, 12)
    command = [*CARE, "markov", paths[1], "--continuous=male,weight", "--time-effects"]
    yield Row("  its peak memory", peak_megabytes(command), " MB", 1000)


def continuous() -> Iterator[Row]:
    paths = [
        harness.simulated_file(f"t{n}.csv", "continuous", f"--size={n * 6 // 5}", "--end-time=2")
        for n in (10_000, 100_000)
    ]
    data = [care.read(path, times=True, end_time=2, continuous="male,weight") for path in paths]
    few, many = (seconds(lambda d=d: care.continuous(d, replications=0)) for d in data)
    yield ratio("Continuous-time models, 100,000 / 10,000 animals", many, few, 12)
    flags = ["--continuous=male,weight", "--end-time=2", "--replications=0"]
    yield Row(
        "  its peak memory", peak_megabytes([*CARE, "continuous", paths[1], *flags]), " MB", 500
    )


def loglinear() -> Iterator[Row]:
    caught = harness.uneven_histories(430, 14, 0.15)
    data = care.read(caught)
    ours, deviances = (
        seconds(lambda: care.loglinear(data), 30),
        [f.deviance for f in care.loglinear(data).fits],
    )
    what = "Twelve models, 14 occasions: speed-up over"
    if found := rivals.run_r(rivals.GLM, harness.matrix_file("fourteen.txt", caught)):
        assert np.allclose(deviances, found[1:])
        yield ratio(f"{what} R's glm", ours, found[0], 100, faster=True)
    else:
        yield Row(f"{what} R's glm", None, "x", 100, "needs R", True)
    if importlib.util.find_spec("statsmodels"):
        assert np.allclose(deviances, rivals.full_table_deviances(caught))
        full = seconds(lambda: rivals.full_table_deviances(caught), 1)
        yield ratio(f"{what} statsmodels", ours, full, 100, faster=True)
    else:
        yield Row(f"{what} statsmodels", None, "x", 100, "needs statsmodels", True)
    path = harness.matrix_file("fifty.txt", harness.uneven_histories(1000, 50, 0.06))
    yield Row("Twelve models, 1,000 x 50", seconds(lambda: care.loglinear(path)), " s", 3)
    yield Row("  its peak memory", peak_megabytes([*CARE, "loglinear", path]), " MB", 300)
    lists = harness.uneven_histories(2000, 5, 0.3)
    yield Row(
        "The 6,893 models of 5 lists", seconds(lambda: care.loglinear(lists, search=True)), " s", 3
    )


def long_studies() -> Iterator[Row]:
    def cpu_seconds(
        analysis: Callable, occasions: int, checked: bool = False, **options: bool
    ) -> float:
        """An animal is caught about three times, however many the occasions."""
        data = care.read(harness.uneven_histories(1000, occasions, 3 / occasions))
        times = []
        for _ in range(3 if occasions == 50 else 1):
            start = time.process_time()
            result = analysis(data, **options)
            if checked:
                tuple(result.warnings)  # They are computed when first read.
            times.append(time.process_time() - start)
        return min(times)

    for command, analysis, options in (
        ("loglinear", care.loglinear, {}),
        ("loglinear --profile", care.loglinear, {"profile": True}),
        ("markov --time-effects", care.markov, {"time_effects": True}),
        ("closed", care.closed, {}),
    ):
        few, many = (cpu_seconds(analysis, occasions, **options) for occasions in (50, 500))
        yield ratio(f"`{command}`, 1,000 x 500 / 1,000 x 50, CPU time", many, few, 30)
    took = cpu_seconds(care.markov, 1000, time_effects=True)
    yield Row("`markov --time-effects`, 1,000 x 1,000, CPU time", took, " s", 60)
    took = cpu_seconds(care.markov, 500, checked=True, time_effects=True)
    yield Row("`markov --time-effects` with its checks, 1,000 x 500, CPU time", took, " s", 60)


def sparse_search() -> Iterator[Row]:
    what = "Search of the 5 sparse UK lists / of 5 full lists, CPU time"
    path = harness.ROOT.parent / "shared" / "field" / "uk-lists.csv"
    if not path.exists():
        yield Row(what, None, "x", 1.5, "needs the UK lists")
        return

    def cpu_seconds(data: object) -> float:
        sparse._solve.cache_clear()  # A user's first search has no answers to reuse.
        start = time.process_time()
        care.loglinear(data, search=True)
        return time.process_time() - start

    tables = care.read(path), care.read(harness.uneven_histories(2000, 5, 0.3))
    turns = [[cpu_seconds(data) for data in tables] for _ in range(7)]
    yield ratio(what, *np.min(turns, axis=0), 1.5)


def lists() -> Iterator[Row]:
    for number, capture, target in ((5, 0.25, 1), (8, 0.2, 10), (20, 0.1, 30)):
        path = harness.matrix_file("lists.txt", harness.uneven_histories(2000, number, capture))
        took = seconds(lambda p=path: care.lists(p), 1 if number > 5 else 3)
        yield Row(f"`lists` with its checks, 2,000 cases on {number} lists", took, " s", target)
    yield Row("  its peak memory", peak_megabytes([*CARE, "lists", path]), " MB", 1000)


def robust() -> Iterator[Row]:
    voles, origin = harness.voles()
    for model, target in (("Mh-Chao", 0.25), ("Mt", 1), ("Mth-Chao", 1)):
        took = seconds(lambda m=model: care.robust(voles, periods=[5, 4, 5, 5, 5, 5], model=m))
        yield Row(f"Robust design, voles, {model}, with all tests", took, " s", target, origin)
    flags = ["--size=1600", "--periods=20", "--spread=0.6"]
    path = harness.simulated_file("robust.csv", "robust", *flags)
    command = [*CARE, "robust", path, "--periods=20x5", "--model=Mth-Chao"]
    took = process_seconds(command, repeats=1)
    yield Row(
        "Robust design, 20 x 5, Mth-Chao", took, " s", 10, f"{care.read(path).animals:,} animals"
    )
    yield Row("  its peak memory", peak_megabytes(command), " MB", 500)


def survival() -> Iterator[Row]:
    def marked(animals: int, occasions: int) -> Histories:
        rng, when = np.random.default_rng(0), np.arange(occasions)
        weight, first = rng.normal(20, 3, animals), rng.integers(occasions - 1, size=(animals, 1))
        last = first + rng.geometric(1 / (1 + np.exp(weight / 10 - 1)))[:, None]
        again = (first < when) & (when < last) & (rng.random((animals, occasions)) < 0.5)
        weights = (Covariate("weight", weight),)
        return Histories(again | (when == first), np.ones(animals, dtype=np.int64), weights)

    def took(data: Histories, capture: str, repeats: int) -> float:
        return seconds(lambda: care.survival(data, survival="weight", capture=capture), repeats)

    what = "Survival by a covariate"
    yield Row(f"{what}, 10,000 x 12", took(marked(10_000, 12), "1", 5), " s", 0.25)
    few, many = (took(marked(animals, 30), "t", 1) for animals in (10_000, 100_000))
    yield ratio(f"{what}, capture by time, 100,000 / 10,000 x 30", many, few, 12)


def simulation() -> Iterator[Row]:
    took = process_seconds([*CARE, "simulate", "--preset=yang-chao"], repeats=1)
    yield Row("Yang and Chao's Table 5, 240,000 fits, one core", took, " s", 20)


BENCHMARKS = (
    startup,
    reading,
    large_input,
    closed,
    covariates,
    continuous,
    loglinear,
    long_studies,
    sparse_search,
    lists,
    robust,
    survival,
    simulation,
)

if __name__ == "__main__":
    print("| Benchmark | Measured | Target | Met | Detail |\n|---|---|---|---|---|")
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
            for row in benchmark():
                print(f"| {' | '.join(row.cells())} |", flush=True)
