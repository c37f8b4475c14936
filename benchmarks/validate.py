"""Sets the preset studies beside the papers' tables, or writes them into docs/validation.md.

    python benchmarks/validate.py FOLDER yang-chao   prints Yang and Chao's Table 5
    python benchmarks/validate.py FOLDER runaway     the same, without runaway estimates
    python benchmarks/validate.py FOLDER hwang-chao  prints Hwang and Chao's Table 2
    python benchmarks/validate.py FOLDER closed      rewrites the tables of `care closed`
    python benchmarks/validate.py FOLDER lists       those of `care lists`
    python benchmarks/validate.py FOLDER survival    that of `care survival`

A study whose JSON is not yet in FOLDER is run first: seconds for Table 5, and up to an hour of
processor time for the others. Further flags, such as --replicates 5, are passed to
`care simulate`; `runaway` takes none.
"""

from __future__ import annotations

import copy
import csv
import json
import math
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np

from care.numerics.replication import Runner
from care.simulation.generators import markov_transitions
from care.simulation.presets import presets
from care.simulation.study import run_study
from care.simulation.trials import Outcomes, Trial

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
TRUE_MODEL = {f"yang-chao-{n}": "MM1tb" if n < 7 else "MM1b" for n in range(1, 13)}
TRUE_MODEL |= {f"hwang-chao-{n}": "Mth" if n < 4 else "Mtbh" for n in range(1, 10)}
# Fitted to Table 5, and not in the paper: the largest estimates kept, over the number caught.
MOST_FOR_MB, MOST_FOR_ANY = 2.7, 4.75


def study(folder: Path, preset: str, *more: str) -> dict:
    path = folder / f"{preset}.json"
    if not path.exists():
        folder.mkdir(exist_ok=True)
        flags = ["--preset", preset, "--jobs", str(os.cpu_count()), "-o", str(path), *more]
        subprocess.run([sys.executable, "-m", "care", "simulate", *flags], check=True)
    return json.loads(path.read_text())


def table(headers: str, rows: Iterator[list[str]]) -> str:
    lines = [headers.split("|"), ["---"] * (headers.count("|") + 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def disagreements(row: dict, paper: dict, replicates: int) -> list[str]:
    """Beyond three Monte Carlo errors of the difference, after the paper's rounding."""
    mean_error = math.hypot(row["sample_se"], float(paper["sample_se"])) / math.sqrt(replicates)
    coverage_error = 100 * math.sqrt(2 * 0.95 * 0.05 / replicates)
    gaps = {
        "mean": (row["mean"] - float(paper["mean"])) / (3 * mean_error + 0.5),
        "coverage": (100 * row["coverage"] - float(paper["coverage"])) / (3 * coverage_error + 0.5),
    }
    return [name for name, gap in gaps.items() if abs(gap) > 1]


def beside_paper(result: dict) -> Iterator[list[str]]:
    lines = HERE.joinpath("published.csv").read_text().splitlines()[1:]
    printed = {(row["preset"], row["estimator"]): row for row in csv.DictReader(lines)}
    for scenario in result["scenarios"]:
        for row in scenario["estimators"]:
            name, model = scenario["name"], row["estimator"]
            paper, verdict = printed[name, model], ""
            if model == TRUE_MODEL[name]:
                found = disagreements(row, paper, result["replicates"])
                model, verdict = f"**{model}**", f"no: {', '.join(found)}" if found else "yes"
            yield [
                name.rpartition("-")[2],
                model,
                f"{row['mean']:.0f} ({paper['mean']})",
                *(f"{row[key]:.1f} ({paper[key]})" for key in ("sample_se", "mean_se", "rmse")),
                f"{100 * row['coverage']:.1f} ({paper['coverage']})",
                f"{100 * row['no_estimate']:.1f}"
                + (f" ({paper['diverged']})" if paper["diverged"] else ""),
                verdict,
            ]


class WithoutRunaways(Trial):
    """Drops a data set, for every estimator, if any estimate is absent or above its limit."""

    def __call__(self, rng: np.random.Generator, many: int) -> Outcomes:
        # A copy of the stream draws the very data sets that the trial is about to fit.
        counts = markov_transitions(self.scenario, copy.deepcopy(rng), many)
        caught = counts[:, 0, :, 1].sum(axis=1)
        outcomes = super().__call__(rng, many)
        assert caught.sum() == outcomes.animals
        kept = np.ones(many, dtype=bool)
        for (estimator, _), rows in outcomes.figures.items():
            kept &= rows[:, 1] <= (MOST_FOR_MB if estimator == "Mb" else MOST_FOR_ANY) * caught
        for rows in outcomes.figures.values():
            rows[~kept, 1:] = np.nan
        return outcomes


def without_runaways() -> dict:
    """The data sets of `--preset yang-chao`. Those dropped count as having no estimate."""
    chosen = presets("yang-chao")
    trials = [
        WithoutRunaways(
            one.scenario,
            one.estimators or one.scenario.kind.estimators,
            level=0.95,
            replications=0,
            tests=False,
        )
        for one in chosen
    ]
    return asdict(run_study(trials, chosen[0].replicates, Runner()))


def figure(value: float | None, scale: int = 100, decimals: int = 1) -> str:
    return "--" if value is None else f"{scale * value:.{decimals}f}"


def answers(rows: list[dict], as_ratio: bool = False) -> dict[str, str]:
    """By heading: all about the first procedure, then the coverage of each rival."""
    ours, *rivals = rows
    width, key = (
        ("Median upper / lower", "median_ratio")
        if as_ratio
        else ("Median width / N", "median_width")
    )
    return {
        "Coverage %": figure(ours["overall_coverage"]),
        "Median error %": figure(ours["median_error"]),
        width: figure(ours[key], 1, 2),
        "No estimate %": figure(ours["no_estimate"]),
    } | {f"`{row['estimator']}` coverage %": figure(row["overall_coverage"]) for row in rivals}


def by_kind(cells: dict[str, dict[str, str]]) -> str:
    headers = "|".join(["Kind", *next(iter(cells.values()))])
    return table(headers, ([kind, *row.values()] for kind, row in cells.items()))


def group_of(preset: str, scenario: dict) -> str:
    """The row of the table of warnings that a kind belongs to."""
    if preset == "closure":
        return f"Open: survival {scenario['name'].removeprefix('closure-')}"
    uneven = re.search(r"; (spread|beta|classes) ", scenario["description"])
    kinds = "Ordinary" if preset == "closed" else "Other"
    return f"{kinds} kinds, animals {'differ' if uneven else 'alike'}"


def ranges(kinds: list[dict[str, float]]) -> dict[str, str]:
    """For each warning, the least and the most of its shares."""
    shares = {name: [kind[name] for kind in kinds] for name in kinds[0]}
    return {
        f"`{name}` %": " to ".join(dict.fromkeys([figure(min(found)), figure(max(found))]))
        for name, found in shares.items()
    }


def closed_tables(folder: Path, flags: list[str]) -> dict[str, str]:
    tables, warnings = {}, defaultdict(list)
    for preset in ("closed", "unusual", "closure"):
        result = study(folder, preset, "--tests", *flags)
        cells = {}
        for scenario in result["scenarios"]:
            if not scenario["warnings"]:
                sys.exit(f"{folder / preset}.json was made without --tests. Delete it.")
            cells[scenario["name"].removeprefix(f"{preset}-")] = answers(scenario["estimators"])
            shares = {row["warning"]: row["share"] for row in scenario["warnings"]}
            warnings[group_of(preset, scenario)].append(shares)
        if preset != "closure":  # An open population has no one N to cover.
            cells["**Average**"] = answers(result["averages"])
            tables[preset] = f"{by_kind(cells)}\n\n{result['replicates']} data sets of each kind."
    return tables | {"warnings": by_kind({name: ranges(rows) for name, rows in warnings.items()})}


def lists_tables(folder: Path, flags: list[str]) -> dict[str, str]:
    tables = {}
    for preset in ("lists", "harder-lists"):
        result = study(folder, preset, *flags)
        rows = {s["name"].removeprefix(f"{preset}-"): s["estimators"] for s in result["scenarios"]}
        rows["**Average**"] = result["averages"]
        cells = {kind: answers(row, as_ratio=True) for kind, row in rows.items()}
        tables[preset] = f"{by_kind(cells)}\n\n{result['replicates']} data sets of each kind."
    return tables


def survival_tables(folder: Path, flags: list[str]) -> dict[str, str]:
    result = study(folder, "survival", *flags)
    rows = (
        [
            scenario["name"].removeprefix("survival-"),
            f"{scenario['mean_animals']:.0f}",
            row["quantity"],
            figure(row["overall_coverage"]),
            figure(row["median_error"]),
            figure(row["median_width"], 1, 2),
            figure(row["no_estimate"]),
        ]
        for scenario in result["scenarios"]
        for row in scenario["estimators"]
    )
    headers = "Kind|Animals caught|Of|Coverage %|Median error %|Median width / truth|No estimate %"
    return {"survival": f"{table(headers, rows)}\n\n{result['replicates']} data sets of each kind."}


def rewrite(path: Path, tables: dict[str, str]) -> None:
    page = path.read_text(encoding="utf-8")
    for name, text in tables.items():
        start, end = page.index(f"<!-- {name} -->"), page.index(f"<!-- end of {name} -->")
        page = f"{page[:start]}<!-- {name} -->\n{text}\n{page[end:]}"
    path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    writers = {"closed": closed_tables, "lists": lists_tables, "survival": survival_tables}
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    folder, name, flags = Path(sys.argv[1]), sys.argv[2], sys.argv[3:]
    columns = "Trial|Estimator|Mean|Sample S.E.|Mean S.E.|RMSE|Coverage %|{} %|Agrees"
    if name in writers:
        rewrite(DOCS / "validation.md", writers[name](folder, flags))
    elif name in ("yang-chao", "hwang-chao"):
        print(table(columns.format("No estimate"), beside_paper(study(folder, name, *flags))))
    elif name == "runaway" and not flags:
        print(table(columns.format("Dropped"), beside_paper(without_runaways())))
    else:
        sys.exit(__doc__)
