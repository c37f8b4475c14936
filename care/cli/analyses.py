"""The analysis commands: this one list makes the help, the flags and the dispatch."""

from __future__ import annotations

from argparse import BooleanOptionalAction
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from care.cli.flags import JOBS, SEED, Flag, flag, positive_number, whole_number, whole_numbers


@dataclass(frozen=True)
class Analysis:
    function: str
    """Its name in `care.api`."""
    summary: str
    example: str
    flags: Sequence[Flag]
    covariates: bool = False
    times: bool = False
    progress: str | None = None
    """The label of its progress bar."""
    for_plot: Mapping[str, bool] = field(default_factory=dict)
    """Settings that its plot needs, whatever the report shows."""


RESIDUALS = flag("residuals", "add observed and fitted counts with Pearson residuals")
BOUNDS = flag(
    "bounds",
    "keep survival within 1 and arrivals above 0 (on by default)",
    action=BooleanOptionalAction,
)
LEAVE_OUT = (
    flag("leave-out", "histories to leave out of the fit, such as 111111,011111", "HISTORIES"),
    flag(
        "leave-out-captures", "leave out animals caught this often, such as 5,6", "K", whole_numbers
    ),
)

ANALYSES = {
    "markov": Analysis(
        "markov",
        "closed population, with behavioural response (CARE-4)",
        "data/example2-1.dat --categorical 11,12",
        (
            flag("occasion-file", "a file of covariates, a row for each occasion", "FILE"),
            flag("occasion-categorical", "its columns whose values are levels", "COLUMNS"),
            flag("occasion-continuous", "its columns whose values are amounts", "COLUMNS"),
            flag("occasion-sheet", "its sheet, if it is a workbook", "SHEET"),
            flag("time-effects", "give each occasion its own unknown effect"),
            flag(
                "memory",
                "response to the last occasion (the default), to any earlier capture, or both",
                choices=("ephemeral", "enduring", "both"),
            ),
            flag("logistic", "fit the MM* models even without covariates"),
        ),
        covariates=True,
    ),
    "continuous": Analysis(
        "continuous",
        "closed population, with capture times (CARE-3)",
        "data/simulated-times.dat --covariates 1,2 --end-time 2",
        (
            flag("replications", "bootstrap size for Mtbh (default 500)", "N", whole_number()),
            SEED,
            JOBS,
        ),
        covariates=True,
        times=True,
        progress="Bootstrap",
    ),
    "loglinear": Analysis(
        "loglinear",
        "closed population or overlapping lists, with heterogeneity",
        "data/simulated-lists.csv --search",
        (
            flag(
                "model",
                "such as Mt,Mh-Poisson1.5,Mtb or '[12,3,4]' (default: twelve)",
                "MODELS",
                action="append",
            ),
            flag(
                "heterogeneity",
                "Chao, Darroch, Poisson2 or Gamma3.5, for models that name none",
                "KIND",
            ),
            flag("search", "rank every hierarchical model of interactions between lists"),
            flag("criterion", "what the search ranks by (default bic)", choices=("bic", "aic")),
            flag("max-order", "most lists in one interaction of the search", "N", whole_number(1)),
            flag("profile", "add profile-likelihood intervals"),
            flag("bias-correction", "add estimates corrected for small samples"),
            flag("new-captures", "add the fit and forecast of first captures"),
            flag("coefficients", "add each model's coefficients"),
            RESIDUALS,
            *LEAVE_OUT,
        ),
        progress="Fitting",
        for_plot={"residuals": True, "profile": True},
    ),
    "open": Analysis(
        "open_population",
        "open population: survival, abundance and arrivals (Jolly-Seber)",
        "data/simulated-open.csv",
        (
            flag("periods", "pool occasions into periods, such as 5,5,5", "SIZES", whole_numbers),
            flag("equal-capture", "one capture probability for all periods"),
            BOUNDS,
            RESIDUALS,
            *LEAVE_OUT,
            flag(
                "leave-out-residual",
                "refit without histories with a residual this large",
                "R",
                positive_number,
            ),
        ),
        for_plot={"residuals": True},
    ),
    "robust": Analysis(
        "robust",
        "robust design: open between periods, closed within them",
        "data/simulated-robust.csv --periods 3,4,3,3 --model Mth-Darroch",
        (
            flag(
                "periods",
                "occasions in each period, such as 5,4,5",
                "SIZES",
                whole_numbers,
                required=True,
            ),
            flag(
                "model",
                "one for all periods or one each: none, M0 (the default), Mt, or Mh or Mth with "
                "Chao, Poisson, Darroch or Gamma",
                "MODELS",
                action="append",
            ),
            flag(
                "coding",
                "default: counts, unless there are time effects",
                choices=("counts", "histories"),
            ),
            BOUNDS,
            RESIDUALS,
        ),
        for_plot={"residuals": True},
    ),
}
