"""Writes the guides' printed figures, misprints included, in the layout of `--tables-only`.

Every figure comes from the transcriptions in care/verification/. Nothing here fits a model or
reads a report. Run it from the project's root: python sample_outputs/published/make.py
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from care.reports.document import Block, Document, Figures, Section, Table
from care.reports.text import as_text
from care.verification.compare import Transcribed, published, transcribed

INTERVALS = ["95%CI (Log-transf.)", "95%CI (Asy-normal)"]
COEFFICIENT_WIDTH = len("-0.00")  # With room for a sign, a misprinted one moves no heading.


def rows(table: Transcribed) -> list[list[str]]:
    return [[label, *(entry.printed for entry in entries)] for label, entries in table.rows]


def by_occasion(table: Transcribed, *more: list[str]) -> Table:
    headers = ["j", *(f"{name}[j]" for name in table.columns)]
    return Table(headers, [*rows(table), *more], left=(), bar=True)


def summary(counts: Transcribed, total: Transcribed, steps: Transcribed) -> list[Block]:
    ((occasion, marked),) = rows(total)
    return [by_occasion(counts, [occasion, "", "", "", marked]), by_occasion(steps)]


def intervals(limits: list[str]) -> list[str]:
    return [f"( {lower} , {upper} )" for lower, upper in zip(limits[::2], limits[1::2])]


def with_lowest_aic_marked(fits: list[list[str]]) -> list[list[str]]:
    marks = {
        min((row for row in fits if method in row[0]), key=lambda row: float(row[-1]))[0]: mark
        for method, mark in (("CMLE", "*"), ("UMLE", "#"))
    }
    return [[*row, marks.get(row[0], "")] for row in fits]


def table_6(tables: list[Transcribed]) -> list[Section]:
    sizes = [[*row[:3], *intervals(row[3:]), ""] for row in rows(tables[3])]
    fits = with_lowest_aic_marked(rows(tables[4]))
    estimates = [
        Table(["Model", "Estimate", "S.E.", *INTERVALS, ""], sizes, left=(0, -1)),
        Table(["Model", "MIN(-LL)", "MIN(-Lc)", "#[para.]", "AIC", ""], fits),
    ]
    # The transcription ends with two tests from the guide's text, which are in no table.
    models = [table for table in tables if table.anchor.startswith("Model")]
    chances = [Section(model.anchor, [by_occasion(model)], "caption") for model in models]
    return [
        Section("1. Summary Statistics", summary(*tables[:3])),
        Section("3. The Fit & Estimation of Capture Recapture Models", estimates),
        Section("4. The MLEs of Transition Probabilities", chances),
    ]


def table_10(tables: list[Transcribed]) -> list[Section]:
    headers = ["Model", "Estimate", "S.E.", "MIN(-LL)", "AIC", *INTERVALS, "Status"]
    fits = [[*row[:5], *intervals(row[5:]), "Converge"] for row in rows(tables[3])]
    return [
        Section("Summary Statistics", summary(*tables[:3])),
        Section("The Fit & Estimation of all models", [Table(headers, fits, left=(0, -1))]),
        Section("The MLEs of Regression Coefficients", [*map(coefficients, tables[4:])]),
    ]


def coefficients(model: Transcribed) -> Section:
    body = [[label, *(f.rjust(COEFFICIENT_WIDTH) for f in rest)] for label, *rest in rows(model)]
    table = Table(["", *model.columns], body, rules=False)
    return Section(model.anchor.removesuffix(" ***"), [table], "caption")


def care3(tables: list[Transcribed]) -> list[Section]:
    models: dict[str, dict[str, list[str]]] = {}
    for table in tables:
        if table.anchor:  # The guide reports that every one of its models converged.
            figures = models[f"The estimates {table.anchor}"] = {"converged?('0'=yes)": ["0.000"]}
        figures.update({label: rest for label, *rest in rows(table)})
    return [Section(title, [Figures(figures)], "model") for title, figures in models.items()]


LAYOUTS = {"care4-example1": table_6, "care4-example2": table_10, "care3-example2": care3}


def text(example: str) -> str:
    sections = LAYOUTS[example](transcribed(published(example)))
    return as_text(Document([replace(section, guide=True) for section in sections]))


if __name__ == "__main__":
    for name in LAYOUTS:
        Path(__file__).with_name(f"{name}.txt").write_bytes(text(name).encode())
