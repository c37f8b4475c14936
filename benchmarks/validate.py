"""Rewrites the tables in the docs that come from the preset studies.

    python benchmarks/validate.py FOLDER           those of docs/simulation.md
    python benchmarks/validate.py FOLDER closed    those of `care closed` in docs/validation.md
    python benchmarks/validate.py FOLDER lists     those of `care lists` there
    python benchmarks/validate.py FOLDER survival  that of `care survival` there

A study whose JSON is not yet in FOLDER is run first; each command then takes up to an hour of
processor time. Further flags, such as --replicates 5, are passed to `care simulate`.
"""

from __future__ import annotations

import csv
import json
import math
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
TRUE_MODEL = {f"yang-chao-{n}": "MM1tb" if n < 7 else "MM1b" for n in range(1, 13)}
TRUE_MODEL |= {f"hwang-chao-{n}": "Mth" if n < 4 else "Mtbh" for n in range(1, 10)}
# The tests whose null hypothesis is false in that scenario.
FALSE_NULLS = ("coverage-open", "coverage-open-thin", "coverage-robust", "coverage-robust-darroch")


def study(folder: Path, preset: str, *more: str) -> dict:
    path = folder / f"{preset}.json"
    if not path.exists():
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


def spread(values: list[float], decimals: int = 1) -> str:
    ends = dict.fromkeys(f"{value:.{decimals}f}" for value in (min(values), max(values)))
    return " to ".join(ends) if values else "--"


def intervals(result: dict) -> Iterator[list[str]]:
    for scenario in result["scenarios"]:
        alike = defaultdict(list)
        for row in scenario["estimators"]:
            if row["coverage"] is not None and row["truth"]:
                alike[row["estimator"], re.sub(r"\(\d.*", "(i)", row["quantity"])].append(row)
        for (estimator, quantity), rows in alike.items():
            ratios = [row["mean_se"] / row["sample_se"] for row in rows if row["mean_se"]]
            yield [
                scenario["name"].removeprefix("coverage-"),
                estimator.replace("*", r"\*"),
                quantity,
                spread([100 * (row["median"] / row["truth"] - 1) for row in rows]),
                spread(ratios, 2) if ratios else "--",
                spread([100 * row["coverage"] for row in rows]),
                spread([100 * row["no_estimate"] for row in rows]),
            ]


def tests(result: dict) -> Iterator[list[str]]:
    for scenario in result["scenarios"]:
        shares = [
            f"{test['test']} {100 * test['share']:.1f}".replace("*", r"\*")
            for test in scenario["tests"]
            if not (test["test"].endswith("closure") and scenario["name"] in FALSE_NULLS)
        ]
        if shares:
            yield [scenario["name"].removeprefix("coverage-"), "; ".join(shares)]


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


def closed_tables(folder: Path, flags: list[str]) -> dict[str, str]:
    tables, warnings = {}, {}
    for preset in ("closed", "unusual", "closure"):
        result = study(folder, preset, "--tests", *flags)
        cells = {}
        for scenario in result["scenarios"]:
            if not scenario["warnings"]:
                sys.exit(f"{folder / preset}.json was made without --tests. Delete it.")
            cells[scenario["name"].removeprefix(f"{preset}-")] = answers(scenario["estimators"])
            warnings[scenario["name"]] = {
                f"`{row['warning']}` %": figure(row["share"]) for row in scenario["warnings"]
            }
        if preset != "closure":  # An open population has no one N to cover.
            cells["**Average**"] = answers(result["averages"])
            tables[preset] = f"{by_kind(cells)}\n\n{result['replicates']} data sets of each kind."
    return tables | {"warnings": by_kind(warnings)}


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


def model_tables(folder: Path, flags: list[str]) -> dict[str, str]:
    columns = "Estimator|Mean|Sample S.E.|Mean S.E.|RMSE|Coverage %|No estimate %|Agrees"
    coverage, yang, hwang = (
        study(folder, preset, *flags) for preset in ("coverage", "yang-chao", "hwang-chao")
    )
    return {
        "yang-chao": table(f"Trial|{columns}", beside_paper(yang)),
        "hwang-chao": table(f"Setting|{columns}", beside_paper(hwang)),
        "intervals": table(
            "Scenario|Estimator|Of|Median bias %|Mean S.E. / sample S.E.|Coverage %|No estimate %",
            intervals(coverage),
        ),
        "tests": table("Scenario|Rejected at the 5% level, %", tests(coverage)),
    }


def rewrite(path: Path, tables: dict[str, str]) -> None:
    page = path.read_text(encoding="utf-8")
    for name, text in tables.items():
        start, end = page.index(f"<!-- {name} -->"), page.index(f"<!-- end of {name} -->")
        page = f"{page[:start]}<!-- {name} -->\n{text}\n{page[end:]}"
    path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    folder, words = Path(sys.argv[1]), sys.argv[2:]
    folder.mkdir(exist_ok=True)
    if words[:1] == ["closed"]:
        rewrite(DOCS / "validation.md", closed_tables(folder, words[1:]))
    elif words[:1] == ["lists"]:
        rewrite(DOCS / "validation.md", lists_tables(folder, words[1:]))
    elif words[:1] == ["survival"]:
        rewrite(DOCS / "validation.md", survival_tables(folder, words[1:]))
    else:
        rewrite(DOCS / "simulation.md", model_tables(folder, words))
