"""The same models in other programs: statsmodels and R's glm on the full table, and VGAM."""

from __future__ import annotations

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from harness import ROOT, SCRATCH

from care.models.closed.registry import models_of

sys.path.append(str(ROOT / "tests"))
from full_table import closed_design, every_history, frequencies

# posbernoulli.tb has a time effect for each occasion and an enduring response.
VGAM = """
suppressMessages(library(VGAM))
d <- read.csv(commandArgs(TRUE)[1], comment.char = "#")
y <- as.matrix(d[, 2:11])
took <- system.time(f <- vglm(y ~ male + weight, posbernoulli.tb, data = d))
cat(took[["elapsed"]], f@extra$N.hat)
"""
GLM = """
w <- as.matrix(read.table(commandArgs(TRUE)[1])); t <- ncol(w)
fit <- function(x) suppressWarnings(glm(y ~ x, family = poisson))
took <- system.time({
  h <- as.matrix(expand.grid(rep(list(0:1), t)))[-1, ]; k <- rowSums(h)
  y <- tabulate(w %*% 2^(0:(t - 1)), 2^t - 1); wait <- max.col(h, "first") - 1
  d <- c(fit(k)$deviance, fit(h)$deviance)
  for (base in list(cbind(k), h)) {
    eta <- sapply(3:t, function(j) pmax(k - j + 1, 0))
    repeat {
      f <- fit(cbind(base, eta)); negative <- which(tail(coef(f), ncol(eta)) < 0)
      if (!length(negative)) break
      eta <- eta[, -negative[1], drop = FALSE]
    }
    d <- c(d, f$deviance)
    for (x in list(2^k - 1, k^2 / 2, log(3.5 / (3.5 + k)))) d <- c(d, fit(cbind(base, x))$deviance)
  }
  d <- c(d, fit(cbind(wait, k - 1))$deviance, fit(cbind(wait, k - 1, 1 - h[, 1]))$deviance)
})
cat(took[["elapsed"]], d)
"""


def full_table_deviances(caught: np.ndarray) -> list[float]:
    """The twelve models. As in Rcapture, Chao's negative etas are dropped one at a time."""
    import statsmodels.api as sm

    table = every_history(caught.shape[1])
    counts = frequencies(table, caught)
    deviances = []
    for model in (record.name for record in models_of("loglinear") if record.standard):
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


def run_r(program: str, path: str) -> list[float] | None:
    """Seconds for the fitting alone, then the program's figures; None without R or its package."""
    script = Path(SCRATCH.name, "rival.R")
    script.write_text(program)
    try:
        done = subprocess.run(["Rscript", script, path], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return list(map(float, done.stdout.split()))
