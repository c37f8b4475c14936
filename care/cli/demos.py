"""The bundled examples, each as the command that analyses it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from care.cli import output
from care.cli.dialogue import Dialogue
from care.cli.parser import analysis_request, build_parser
from care.cli.request import Request, analyse, run
from care.errors import InputError
from care.examples import example, example_files
from care.words import listed


class Demo(NamedTuple):
    title: str
    command: str
    remark: str = ""
    """What a reader should know before the report."""


# The menu numbers these in order, and saved answers depend on it: add at the end.
DEMOS = {
    "care4-example1": Demo(
        "Stand-in voles, without covariates (CARE-4, Table 6)",
        "markov data/example1.dat --history 1-5",
        "These stand-ins match only the published counts, and not the order of each\n"
        "real vole's captures. So they can fail the closure check, which looks at that\n"
        "order. Its warning says nothing about the real study.",
    ),
    "care4-example2": Demo(
        "Stand-in mice, with covariates (CARE-4, Table 10)",
        "markov data/example2-1.dat --history 1-10 --categorical 11,12 "
        "--occasion-file data/example2-2.dat",
    ),
    "care3-times": Demo(
        "Simulated capture times, with covariates (like CARE-3's Example 1)",
        "continuous data/simulated-times.dat --continuous 1,2 --end-time 2 --replications 200",
    ),
    "care3-example2": Demo(
        "Stand-in mice, with covariates (CARE-3, Example 2)",
        "continuous data/coul.dat --history 3-12 --continuous 1,2 --replications 200",
    ),
    "care3-example4": Demo(
        "Stand-in mice, without covariates (CARE-3, Example 4)",
        "continuous data/coul2.dat --history 1-10 --replications 0",
    ),
    "loglinear": Demo(
        "Simulated lists, under the twelve log-linear models",
        "loglinear data/simulated-lists.csv --profile",
    ),
    "lists": Demo(
        "Simulated lists, with a search for their interactions",
        "loglinear data/simulated-lists.csv --search",
    ),
    "open": Demo("A simulated open population", "open data/simulated-open.csv"),
    "robust": Demo(
        "A simulated robust design",
        "robust data/simulated-robust.csv --periods 3,4,3,3 --model Mth-Darroch",
    ),
    "closed": Demo(
        "A simulated closed population of 300, whose animals differ",
        "closed data/simulated-closed.csv --covariates sex",
    ),
    "two-sample": Demo(
        "Two simulated samples of a population of 500", "two-sample data/simulated-two-sample.csv"
    ),
    "schnabel": Demo(
        "Six simulated samples of a population of 400", "schnabel data/simulated-schnabel.csv"
    ),
    "removal": Demo(
        "Simulated removals from sites of 180, 90 and 260", "removal data/simulated-removal.csv"
    ),
    "cases": Demo("Four simulated lists of 2,000 cases", "lists data/simulated-lists.csv"),
    "survival": Demo(
        "Simulated survival, with unequal gaps, losses and covariates",
        "survival data/simulated-survival.csv --intervals 1,1,2,1,0.5,1 --per year "
        "--occasion-file data/simulated-survival-effort.csv "
        "--survival 1,sex,weight,sex+weight --capture 1,t,effort",
    ),
}
_FIRST = "closed"


def demo_request(name: str) -> Request:
    from care.readers.formats.decoding import Loaded

    if name not in DEMOS:
        raise InputError(f"There is no example {name!r}. Choose {listed(DEMOS, 20, 'or')}.")
    request = analysis_request(build_parser().parse_args(DEMOS[name].command.split()))
    loaded = {path: Loaded(example(Path(path).name), path) for path in request.inputs}
    return replace(request, loaded=loaded)


def first_demo() -> None:
    """One answer on one screen, for someone who has just installed CARE."""
    from care.reports.brief import brief
    from care.reports.document import Document
    from care.reports.text import as_text

    _, *answer = brief(analyse(demo_request(_FIRST), Dialogue()))
    output.show(
        f">>> {DEMOS[_FIRST].title}\n\n{as_text(Document(answer)).strip()}\n\n"
        f"The full report: care demo {_FIRST}. The other examples: care demo --list.\n"
    )


def run_demos(names: list[str]) -> None:
    for name, request in {name: demo_request(name) for name in names}.items():
        output.show(f"\n>>> {DEMOS[name].title}\n>>> care {DEMOS[name].command}\n\n")
        if DEMOS[name].remark:
            output.show(f"{DEMOS[name].remark}\n\n")
        run(request, Dialogue())


def copy_examples(folder: str) -> None:
    files = {Path(folder, name): path.read_bytes() for name, path in example_files().items()}
    try:
        for target, content in files.items():
            if target.exists() and target.read_bytes() != content:
                raise InputError(f"{target} exists and is not the example. Choose another folder.")
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be used ({error.strerror}). Choose another.") from None
    for target, content in files.items():
        output.write_whole(str(target), content)
    output.say(f"Copied {len(files)} files to {folder}")
