"""Timing, peak memory and simulated inputs for the benchmarks."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import care

ROOT = Path(__file__).parent.parent
SCRATCH = tempfile.TemporaryDirectory()
CARE = [sys.executable, "-m", "care"]
IMPORTS = [sys.executable, "-c", "import numpy, scipy.special, scipy.optimize"]

# Run from a small process: a child's peak memory is at least that of its parent when it forked.
_PEAK = (
    "import resource, subprocess, sys; done = subprocess.run(sys.argv[1:]);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr);"
    "sys.exit(done.returncode)"
)


class Row(NamedTuple):
    what: str
    value: float | None
    unit: str
    target: float
    detail: str = ""
    at_least: bool = False

    def cells(self) -> list[str]:
        target = f"{'at least' if self.at_least else 'at most'} {self.target:g}{self.unit}"
        if self.value is None:
            return [self.what, "not run", target, "", self.detail]
        met = self.value >= self.target if self.at_least else self.value <= self.target
        shown = f"{self.value:.0f}" if self.value >= 100 else f"{self.value:.2f}"
        return [self.what, shown + self.unit, target, "yes" if met else "NO", self.detail]


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The best of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def process_seconds(command: list[str], answers: str = "", repeats: int = 5) -> float:
    def run() -> None:
        subprocess.run(command, input=answers.encode(), capture_output=True, check=True, cwd=ROOT)

    return seconds(run, repeats)


def peak_megabytes(command: list[str], status: int = 0) -> float | None:
    if os.name == "nt":
        return None
    done = subprocess.run([sys.executable, "-c", _PEAK, *command], capture_output=True)
    assert done.returncode == status, done.stderr
    return int(done.stderr.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e3)


def ratio(what: str, ours: float, theirs: float, target: float, faster: bool = False) -> Row:
    value = theirs / ours if faster else ours / theirs
    return Row(what, value, "x", target, f"{ours:.3g} s against {theirs:.3g} s", faster)


def simulated_file(name: str, family: str, *flags: str) -> str:
    path = str(Path(SCRATCH.name, name))
    subprocess.run([*CARE, "simulate", family, *flags, "-o", path], capture_output=True, check=True)
    return path


def uneven_histories(animals: int, occasions: int, capture: float, seed: int = 1) -> np.ndarray:
    """Exactly this many animals, with heterogeneity and time effects."""
    rng = np.random.default_rng(seed)
    logits = np.log(capture / (1 - capture)) + 0.3 * rng.normal(size=occasions)
    logits = logits + 0.6 * rng.normal(size=(3 * animals // 2, 1))
    caught = rng.random(logits.shape) < 1 / (1 + np.exp(-logits))
    return caught[caught.any(axis=1)][:animals].astype(np.uint8)


def matrix_file(name: str, caught: np.ndarray) -> str:
    text = np.full((len(caught), 2 * caught.shape[1]), ord(" "), dtype=np.uint8)
    text[:, ::2], text[:, -1] = caught + ord("0"), ord("\n")
    path = Path(SCRATCH.name, name)
    path.write_bytes(text.tobytes())
    return str(path)


def voles() -> tuple[object, str]:
    """The real voles if they lie beside the checkout, or else simulated ones of the same shape."""
    path = ROOT.parent / "shared" / "field" / "meadow-vole.csv"
    if path.exists():
        return care.read(path, pick="1-9,11-30"), "real voles"
    data = care.simulate("robust", size=65, periods=6, capture=0.45, spread=1)
    return care.read(np.repeat(data.caught, data.counts, axis=0), pick="1-9,11-30"), "simulated"
