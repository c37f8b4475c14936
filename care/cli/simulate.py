"""`care simulate`: one data file, or a study of many."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, cast

from care.choices import Format
from care.cli import output, progress
from care.cli.endings import check_data_ending, format_for
from care.cli.flags import JOBS, LEVEL, SEED, Flag, number, whole_number
from care.cli.options import flag, given, parsed_as
from care.errors import InputError
from care.simulation.presets import SETS
from care.simulation.scenario import BASELINES, Parameters
from care.words import listed


def _several(parse: Callable[[str], object]) -> Callable[[str], list[object]]:
    return lambda text: [parse(part.strip()) for part in text.split(",")]


POPULATION: Sequence[Flag] = (
    Flag("preset", f"a study: {listed(SETS, len(SETS), 'or')}", "NAME"),
    Flag("size", "animals, at the start if the population is open (400)", "N", whole_number(1)),
    Flag(
        "occasions",
        "occasions (5), in each period if robust; 4,6,8 compares",
        "T",
        _several(whole_number(2)),
    ),
    Flag("capture", "capture probability (0.3), or one for each occasion", "P", _several(number)),
    Flag("marked", "markov: the same, once marked", "P", _several(number)),
    Flag("after-capture", "markov: the same, straight after a capture", "P", _several(number)),
    Flag(
        "slopes",
        "logistic, continuous: of male and weight (--slopes=1,-0.02)",
        "B,B",
        _several(number),
    ),
    Flag(
        "response", "logistic, closed, survival: logit effect of capture last time (0)", "V", number
    ),
    Flag("fading", "logistic, closed: share of --response left after a miss (0)", "RHO", number),
    Flag("enduring", "closed: logit effect of being marked (0)", "V", number),
    Flag(
        "time-spread",
        "closed, survival: SD of the occasions' random logit effects (0)",
        "S",
        number,
    ),
    Flag("beta", "closed: capture probabilities from beta(A, B)", "A,B", _several(number)),
    Flag("classes", "closed: first class's share, two logit effects", "S,V,V", _several(number)),
    Flag("end-time", "continuous: length of the study (1); 1,2,4 compares", "T", _several(number)),
    Flag("rate", "continuous: multiplies the baseline intensity (1)", "R", number),
    Flag("baseline", "continuous: 1, 1/(t+0.5) or 1+sin(2 pi t)", choices=BASELINES),
    Flag("phi", "continuous: recapture rate over first-capture rate (1)", "PHI", number),
    Flag("spread", "heterogeneous (0.5) and others: SD of logits, or tau", "S", number),
    Flag("heterogeneity", "normal (the default), Darroch, Poisson2 or Gamma3.5", "KIND"),
    Flag("survival", "to the next period (0.7; 1 if closed)", "PHI", number),
    Flag("arrivals", "open, survival, robust: mean for each period (as many as die)", "B", number),
    Flag("periods", "robust: the number of periods (4)", "I", whole_number(2)),
    Flag("lists", "lists: how many (4); 3,4,5 compares", "T", _several(whole_number(2))),
    Flag("reach", "lists: range of a list's share of cases (0.08,0.3)", "P,P", _several(number)),
    Flag("pairs", "lists: how many pairs of lists interact (0)", "K", whole_number()),
    Flag("triples", "lists: how many sets of three interact (0)", "K", whole_number()),
    Flag("intervals", "survival: the gaps between occasions (1 each)", "L,L", _several(number)),
    Flag("losses", "survival: chance of no release after a capture (0)", "P", number),
    Flag("survival-spread", "survival: SD of the gaps' random logit effects (0)", "S", number),
    Flag("group-effect", "survival: logit effect on a second group's survival", "V", number),
    Flag("transients", "survival: share of animals present only once (0)", "P", number),
    SEED,
)


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    replicates: Annotated[
        int | None, flag("run a study of this many data sets", "N", whole_number(2))
    ] = None
    estimators: Annotated[
        str | None,
        flag("such as closed,Mt,Mh-Chao,profile:Mt; free, equal or survival if open", "MODELS"),
    ] = None
    tests: Annotated[bool, flag("add how often each test rejects, and each warning")] = False
    replications: Annotated[
        int | None, flag("bootstrap size for each Mtbh fit (500)", "N", whole_number())
    ] = None
    level: Annotated[float | None, LEVEL] = None
    jobs: Annotated[int | None, JOBS] = None


class SimulationRequest(NamedTuple):
    family: str | None
    preset: str | None
    seed: int | None
    parameters: Parameters
    study: StudyOptions
    format: Format | None
    output: str | None
    plot: str | None = None


def simulation_request(parsed: Namespace) -> SimulationRequest:
    names = Parameters.__annotations__
    return SimulationRequest(
        family=parsed.family,
        preset=getattr(parsed, "preset", None),
        seed=getattr(parsed, "seed", None),
        parameters=cast(Parameters, {k: v for k, v in vars(parsed).items() if k in names}),
        study=parsed_as(StudyOptions, parsed),
        format=getattr(parsed, "format", None),
        output=getattr(parsed, "output", None),
        plot=getattr(parsed, "plot", None),
    )


def run_simulation(request: SimulationRequest) -> None:
    from care.reports.plots import picture, picture_format
    from care.reports.render import report
    from care.reports.simulation import data_file
    from care.simulation import api
    from care.simulation.study import StudyResult

    if request.output is not None:
        output.check_report(request.output, format=request.format)
    if request.plot is not None:
        picture_format(request.plot)
        output.check_writable(request.plot)
    for_study = given(request.study)
    seed = api.DEFAULT_SEED if request.seed is None else request.seed
    if request.study.replicates is not None or request.preset is not None:
        study: Callable[..., StudyResult] = api.study
        with progress.showing("Simulating") as count:
            result = study(
                request.family,
                preset=request.preset,
                seed=seed,
                progress=count,
                **request.parameters,
                **for_study,
            )
        text = report(result, format_for(request.format, request.output))
        if request.plot:
            with progress.showing("Drawing"):
                drawn = picture(result, request.plot)
            output.write_whole(request.plot, drawn)
            output.say(f"Plot saved in {request.plot}")
    elif for_study or request.plot or request.format == "json":
        stray = next(iter(for_study), "plot" if request.plot else "format")
        raise InputError(f"--{stray} is for a study. Add --replicates, or leave it out.")
    else:
        check_data_ending(request.output, request.format)
        with progress.showing("Simulating"):
            text = data_file(api.simulate(request.family, seed=seed, **request.parameters))
    output.deliver(text, request.output)
