"""Paths, reference figures and small helpers that the tests share."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent
DATA = ROOT / "data"
SHARED = ROOT.parent / "shared"
ENVIRONMENT = {**os.environ, "SOURCE_DATE_EPOCH": "1767225600"}


def shared(relative):
    """Other people's data, which are read in place and never copied."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is not distributed with CARE")
    return path


def dataset(name):
    return DATA / name if (DATA / name).exists() else shared(f"field/{name}")


def reference(name):
    path = ROOT / "tests" / "reference" / f"{name}.json"
    return json.loads(
        (path if path.exists() else shared(f"reference/field/{name}.json")).read_text()
    )


def sample(name):
    """A report or a script of answers in sample_outputs/."""
    return next((ROOT / "sample_outputs").rglob(name))


def near(expected, rel=1e-4, abs=1e-6):
    """The references are promised to 1e-4 relative."""
    return pytest.approx(expected, rel=rel, abs=abs)


def command(program="care"):
    return [
        sys.executable,
        "-c",
        f"from care.cli.main import {program} as m; raise SystemExit(m())",
    ]


def run(*arguments, program="care", answers=b"", cwd=ROOT, **environment):
    """The real program in its own process."""
    done = subprocess.run(
        [*command(program), *map(str, arguments)],
        input=answers.encode() if isinstance(answers, str) else answers,
        capture_output=True,
        cwd=cwd,
        env=ENVIRONMENT | environment,
    )
    done.stdout, done.stderr = (
        s.decode().replace("\r\n", "\n") for s in (done.stdout, done.stderr)
    )
    return done


def histories(**counts):
    """histories(h110=3, h001=2) is a matrix of five animals."""
    return np.array([[int(d) for d in name[1:]] for name, n in counts.items() for _ in range(n)])


def random_histories(rng, animals, occasions, spread=0.7, logit=-0.7):
    logits = logit + spread * rng.normal(size=(animals, 1)) + 0.3 * rng.normal(size=occasions)
    caught = rng.random((animals, occasions)) < 1 / (1 + np.exp(-logits))
    return caught[caught.any(axis=1)].astype(int)


def flat(text):
    """Text without its line breaks, for finding a sentence."""
    return " ".join(text.split())
