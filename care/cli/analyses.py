"""The analysis commands: this one list makes the help, the flags and the dispatch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from care.cli import flags, options

if TYPE_CHECKING:
    from care.models.closed.sample import Family


class Analysis(NamedTuple):
    function: str
    """Its name in `care.api`, which is imported only once there is something to fit."""
    options: type[options.Options]
    summary: str
    example: str
    file: Literal["required", "optional", "none"] = "required"
    """Without a FILE, the function gets its options alone."""
    holds: str = "the capture data"
    """What its help calls the contents of FILE."""
    own_reading: Sequence[flags.Flag] = ()
    """If its function reads FILE itself and takes --by: the flags that say how."""
    layout: str | None = None
    """The summary layout that it expects."""
    sites: bool = False
    """Whether it takes all the sites of a summary table at once, and makes one table of them."""
    covariates: bool = False
    times: bool = False
    sessions: bool = False
    """Whether it expects a log's occasions to be numbered afresh in each session."""
    progress: str | None = None
    """The label of its progress bar."""
    models: tuple[Family, ...] = ()
    """The families of closed models that its help lists."""
    naming: str = ""
    """For models too many to list: how their names are made."""
    guide: bool = False
    """Whether a published guide prints its tables."""


_CLOSED_NAMING = """\
A name is M, then letters (or 0 for none), then any endings:
  t           time: each occasion has its own effect
  b or e      a response to capture, lasting (b) or for one occasion (e)
  be          both responses
  h-normal    animals differ, with normal logits
  h-2class    animals differ, in two classes
  +occ, +cov  covariates of the occasions (in place of t), of the animals
For example M0, Mt, Mbh-normal, Mteh-2class or Me+occ+cov. The models of
care loglinear, and the plain ones of care markov, can each be named alone.
So can the cross-checks:
"""

ANALYSES = {
    "closed": Analysis(
        "closed",
        options.ClosedOptions,
        "how many animals? One estimate for a closed population, with checks",
        "data/simulated-closed.csv --covariates sex",
        covariates=True,
        progress="Fitting",
        models=("nonparametric",),
        naming=_CLOSED_NAMING,
        sites=True,
    ),
    "lists": Analysis(
        "lists",
        options.ListsOptions,
        "how many cases? One estimate from overlapping lists",
        "data/simulated-lists.csv",
        holds="a row for each case, a table of counts, or a long table of case and source",
        own_reading=flags.READING_LISTS,
        progress="Fitting",
    ),
    "survival": Analysis(
        "survival",
        options.SurvivalOptions,
        "how many survive? One estimate for an open population, with checks",
        "data/simulated-survival.csv --intervals 1,1,2,1,0.5,1 --per year",
        own_reading=flags.READING,
        covariates=True,
        progress="Fitting",
    ),
    "markov": Analysis(
        "markov",
        options.MarkovOptions,
        "closed population, with behavioural response (CARE-4)",
        "data/example2-1.dat --categorical 11,12",
        covariates=True,
        models=("markov", "logistic"),
        guide=True,
    ),
    "continuous": Analysis(
        "continuous",
        options.ContinuousOptions,
        "closed population, with capture times (CARE-3)",
        "data/simulated-times.dat --covariates 1,2 --end-time 2",
        covariates=True,
        times=True,
        progress="Bootstrap",
        guide=True,
    ),
    "loglinear": Analysis(
        "loglinear",
        options.LoglinearOptions,
        "closed population or overlapping lists, with heterogeneity",
        "data/simulated-lists.csv --search",
        progress="Fitting",
        models=("loglinear",),
    ),
    "open": Analysis(
        "open_population",
        options.OpenOptions,
        "open population: survival, abundance and arrivals (Jolly-Seber)",
        "data/simulated-open.csv",
    ),
    "robust": Analysis(
        "robust",
        options.RobustOptions,
        "robust design: open between periods, closed within them",
        "data/simulated-robust.csv --periods 3,4,3,3 --model Mth-Darroch",
        sessions=True,
    ),
    "two-sample": Analysis(
        "two_sample",
        options.TwoSampleOptions,
        "from counts: marked, caught and recaptured (Petersen, Chapman)",
        "--marked 120 --caught 95 --recaptured 23",
        file="optional",
        layout="two-sample",
        sites=True,
    ),
    "schnabel": Analysis(
        "schnabel",
        options.SchnabelOptions,
        "from counts: several samples, marking as you go",
        "data/simulated-schnabel.csv",
        file="optional",
        layout="schnabel",
        sites=True,
    ),
    "removal": Analysis(
        "removal",
        options.RemovalOptions,
        "from counts: catches that fall from pass to pass (depletion)",
        "--catches 84,47,22",
        file="optional",
        layout="removal",
        sites=True,
    ),
}
