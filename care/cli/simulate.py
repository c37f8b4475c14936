"""`care simulate`: one data file, or a study of many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from care.cli import output
from care.cli.flags import JOBS, LEVEL, SEED, Flag, flag, number, whole_number
from care.cli.request import format_for
from care.errors import InputError
from care.simulation.scenario import BASELINES


def _several(parse: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [parse(part.strip()) for part in text.split(",")]


POPULATION: Sequence[Flag] = (
    flag("preset", "yang-chao[-1..12], hwang-chao[-1..9] or coverage; runs a study", "NAME"),
    flag("size", "animals, at the start if the population is open (400)", "N", whole_number(1)),
    flag(
        "occasions",
        "occasions (5), in each period if robust; 4,6,8 compares",
        "T",
        _several(whole_number(2)),
    ),
    flag("capture", "capture probability (0.3), or one for each occasion", "P", _several(number)),
    flag("marked", "markov: the same, once marked", "P", _several(number)),
    flag("after-capture", "markov: the same, straight after a capture", "P", _several(number)),
    flag(
        "slopes",
        "logistic, continuous: of male and weight (--slopes=1,-0.02)",
        "B,B",
        _several(number),
    ),
    flag("response", "logistic: logit effect of capture on the last occasion (0)", "V", number),
    flag("end-time", "continuous: length of the study (1); 1,2,4 compares", "T", _several(number)),
    flag("rate", "continuous: multiplies the baseline intensity (1)", "R", number),
    flag("baseline", "continuous: 1, 1/(t+0.5) or 1+sin(2 pi t)", choices=BASELINES),
    flag("phi", "continuous: recapture rate over first-capture rate (1)", "PHI", number),
    flag("spread", "heterogeneous (0.5), robust (0): SD of the logits, or tau", "S", number),
    flag("heterogeneity", "normal (the default), Darroch, Poisson2 or Gamma3.5", "KIND"),
    flag("survival", "open, robust: from one period to the next (0.7)", "PHI", number),
    flag("arrivals", "open, robust: mean for each period (as many as die)", "B", number),
    flag("periods", "robust: the number of periods (4)", "I", whole_number(2)),
    SEED,
)
STUDY: Sequence[Flag] = (
    flag("replicates", "run a study of this many data sets", "N", whole_number(2)),
    flag("estimators", "such as Mt,MM1b,Mh-Chao,profile:Mt; free or equal if open", "MODELS"),
    flag("tests", "add how often each test rejects"),
    flag("replications", "bootstrap size for each Mtbh fit (500)", "N", whole_number()),
    LEVEL,
    JOBS,
)


def run_simulation(given: dict[str, Any]) -> None:
    from care.reports.render import report
    from care.reports.simulation import data_file
    from care.simulation import api

    path, format = given.pop("output", None), given.pop("format", None)
    if path is not None:
        output.check_writable(path)
    if "replicates" in given or "preset" in given:
        with output.progress_bar("Simulating") as progress:
            text = report(api.study(progress=progress, **given), format_for(format, path))
    elif stray := [name for name, _ in STUDY if name[2:] in given] + ["--format"] * (
        format == "json"
    ):
        raise InputError(f"{stray[0]} is for a study. Add --replicates, or leave it out.")
    else:
        text = data_file(api.simulate(**given))
    output.deliver(text, path)
