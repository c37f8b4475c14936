"""The same models in other programs: statsmodels on the full table, and R's VGAM."""

from __future__ import annotations

import subprocess
import sys
import warnings

import numpy as np
from harness import ROOT

from care.models.loglinear.specification import DEFAULT_MODELS

sys.path.append(str(ROOT / "tests"))
from full_table import closed_design, every_history, frequencies

# posbernoulli.tb has a time effect for each occasion and an enduring response.
_VGAM = """
suppressMessages(library(VGAM))
d <- read.csv(commandArgs(TRUE)[1], comment.char = "#")
y <- as.matrix(d[, 2:11])
took <- system.time(f <- vglm(y ~ male + weight, posbernoulli.tb, data = d))
cat(took[["elapsed"]], f@extra$N.hat)
"""


def full_table_deviances(caught: np.ndarray) -> list[float]:
    """The twelve models. As in Rcapture, Chao's negative etas are dropped one at a time."""
    import statsmodels.api as sm

    table = every_history(caught.shape[1])
    counts = frequencies(table, caught)
    deviances = []
    for model in DEFAULT_MODELS:
        design = closed_design(model, table)
        first_eta = design.shape[1] - (caught.shape[1] - 2) * ("Chao" in model)
        while True:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                fit = sm.GLM(counts, design, sm.families.Poisson()).fit()
            negative = np.flatnonzero(fit.params[first_eta:] < 0)
            if not len(negative):
                break
            design = np.delete(design, first_eta + negative[0], axis=1)
        deviances.append(fit.deviance)
    return deviances


def vgam(path: str) -> tuple[float, float] | None:
    """Seconds for the fit alone, and its N; None without R and VGAM."""
    try:
        done = subprocess.run(["Rscript", "-e", _VGAM, path], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    took, size = map(float, done.stdout.split())
    return took, size
