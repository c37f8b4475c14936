"""The CARE-4 reports: the guide's Tables 6 and 10, and then what is new."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from care.models.closed.markov.results import CaptureProbabilities, MarkovFit, MarkovResult
from care.models.results import Effects, Status
from care.reports import structured
from care.reports.analyses import briefs, markov_legends, sections
from care.reports.cells import Cell, Interval, Number, percent
from care.reports.document import (
    Banner,
    Block,
    Clock,
    Facts,
    Section,
    Table,
)
from care.reports.methods import by_method
from care.reports.plots import closed
from care.reports.record import Report


def blocks(result: MarkovResult) -> Iterator[Block]:
    yield Banner("Markov chain capture-recapture models", "Yang and Chao (2005), as in CARE-4")
    yield f"You have chosen the analysis with{'' if result.with_covariates else 'out'} covariates."
    yield Clock()
    yield from _table_10(result) if result.with_covariates else _table_6(result)
    yield from _comparisons(result)
    yield sections.warnings(result, result.about_checks)
    yield sections.data_read(result)
    yield from sections.notes(result)


def _summary(result: MarkovResult, files: dict[str, Cell]) -> Iterator[Block]:
    data, summary, n = result.data, result.summary, result.transitions
    counts = {
        "Total number of distinct animals": data.animals,
        "Number of capture samples": data.occasions,
    }
    yield Facts({**files, **counts}, "box")
    occasions = range(1, len(summary.caught) + 1)
    columns = {
        "u": summary.first_caught,
        "m": summary.recaptured,
        "n": summary.caught,
        "M": summary.marked_before,
        "ft": summary.caught_j_times,
        "f1": summary.caught_once_so_far,
        **{name: getattr(n, name) for name in ("n00", "n01", "n10", "n11")},
    }
    rows = [*zip(occasions, *columns.values()), (len(occasions) + 1, "", "", "", data.animals)]
    yield Table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)
    never = (0,) * len(occasions)
    columns = {f"n{a}{b}": getattr(n, f"n{a}{b}", never) for a in "abc" for b in "abc"}
    rows = [*zip(occasions, *columns.values()), ("Sum", *map(sum, columns.values()))]
    yield Table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)


def _interval_headers(result: MarkovResult) -> list[str]:
    return [f"{percent(result.level)}CI ({kind})" for kind in ("Log-transf.", "Asy-normal")]


def _estimate_cells(fit: MarkovFit) -> list[Cell]:
    normal = Interval(*fit.normal_interval or (None, None))
    return [*sections.abundance_cells(fit.abundance), normal]


def _minus(value: float | None) -> Number:
    return Number(None if value is None else -value)


def _table_6(result: MarkovResult) -> Iterator[Block]:
    summary = _summary(result, {"Filename of input data": result.data.file})
    yield Section("1. Summary Statistics", [*summary], guide=True)
    yield Section("2. Model Description", markov_legends.chain(), guide=True)
    yield Section(
        "3. The Fit & Estimation of Capture Recapture Models", [*_chain_fits(result)], guide=True
    )
    chances = [*_transition_probabilities(result)]
    yield Section("4. The MLEs of Transition Probabilities", chances, guide=True)
    errors = [
        sections.estimates(fit.parameters, result.level, fit.model, decimals=4)
        for fit in result.fits
        if fit.parameters
    ]
    yield Section("Standard Errors of the Transition Probabilities", errors)


def _chain_fits(result: MarkovResult) -> Iterator[Block]:
    rows = [
        [
            fit.model,
            *_estimate_cells(fit),
            "" if fit.status is Status.CONVERGED else fit.status.value,
        ]
        for fit in result.fits
    ]
    yield Table(["Model", "Estimate", "S.E.", *_interval_headers(result), ""], rows, left=(0, -1))
    marks = {rank.model: "*" for rank in result.ranking[:1]} | {result.best_unconditional: "#"}
    rows = [
        [
            fit.model,
            _minus(fit.unconditional_log_likelihood),
            _minus(fit.conditional_log_likelihood),
            Number(fit.parameter_count),
            Number(fit.aic),
            marks.get(fit.model, ""),
        ]
        for fit in result.fits
    ]
    footnotes = [
        "* the model with minimum AIC among all conditional estimators",
        "# the model with minimum AIC among all unconditional estimators",
    ]
    yield Table(["Model", "MIN(-LL)", "MIN(-Lc)", "#[para.]", "AIC", ""], rows, footnotes=footnotes)


def _transition_probabilities(result: MarkovResult) -> Iterator[Section]:
    """A model that gives an estimate without being a chain has nothing to show here."""
    for fit in result.fits:
        title = f"Model {fit.model}"
        if fit.capture_probabilities:
            yield Section(title, [_by_occasion(fit.capture_probabilities, fit.effects)], "caption")
        elif not fit.status.usable:
            yield Section(title, [f"{fit.status.value}: see the notes at the end"], "caption")


def _by_occasion(p: CaptureProbabilities, effects: Effects) -> Table:
    columns: dict[str, list[float | None]]
    if effects.enduring:
        columns = {"pac": [*p.pac], "pbc": [*p.pbc], "pcc": [*p.pcc]}
    else:
        p00, p10 = ([None if q is None else 1 - q for q in side] for side in (p.pac, p.pcc))
        columns = {"p00": p00, "p01": [*p.pac], "p10": p10, "p11": [*p.pcc]}
        if effects.time and effects.ephemeral:
            # Nothing precedes occasion 1; the guide prints zeros.
            columns["p10"][0] = columns["p11"][0] = 0.0
    rows = [[Number(v, 4) for v in (j, *row)] for j, row in enumerate(zip(*columns.values()), 1)]
    return Table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)


def _table_10(result: MarkovResult) -> Iterator[Block]:
    files: dict[str, Cell] = {
        "Filename of capture history/individual covariate data:": result.data.file,
        "Filename of occasional covariate data:": result.occasion_file or "(none)",
    }
    yield Section("Summary Statistics", [*_summary(result, files)], guide=True)
    yield Section("The Fit & Estimation of all models", [_logistic_fits(result)], guide=True)
    yield Section("Model Description", markov_legends.logistic(result.memory), guide=True)
    coefficients = [_coefficients(fit) for fit in result.fits]
    yield Section("The MLEs of Regression Coefficients", coefficients, guide=True)
    yield Section("Legend of the Coefficients", [*_legend(result)])


def _logistic_fits(result: MarkovResult) -> Table:
    rows = []
    for fit in result.fits:
        size, se, *intervals = _estimate_cells(fit)
        status = "Converge" if fit.status is Status.CONVERGED else fit.status.value.capitalize()
        rows.append(
            [fit.model, size, se, _minus(fit.log_likelihood), Number(fit.aic), *intervals, status]
        )
    headers = ["Model", "Estimate", "S.E.", "MIN(-LL)", "AIC", *_interval_headers(result), "Status"]
    return Table(headers, rows, left=(0, -1))


def _coefficients(fit: MarkovFit) -> Section:
    rows: list[list[Cell]] = [
        ["MLE", *(Number(p.value) for p in fit.parameters)],
        ["S.E.", *(Number(p.se) for p in fit.parameters)],
    ]
    table = Table(["", *(p.name for p in fit.parameters)], rows, rules=False)
    return Section(f"Model {fit.model}", [table if fit.parameters else fit.status.value], "caption")


def _legend(result: MarkovResult) -> Iterator[Block]:
    meanings = {p.name: p.meaning for fit in result.fits[::-1] for p in fit.parameters}
    yield Table(["Coefficient", "Stands for"], [*meanings.items()], left=(0, 1))
    for rank in result.ranking[:1]:
        best = [replace(p, meaning=None) for p in result[rank.model].parameters]
        yield "The model with the lowest AIC, to more decimals:"
        yield sections.estimates(best, result.level, rank.model)


def _comparisons(result: MarkovResult) -> Iterator[Block]:
    families = (
        "The tests are"
        if result.with_covariates
        else (
            "The first three tests are the guide's, and the other four are a second family. Each is"
        )
    )
    reading = (
        f"A significant test favours the second, larger model. {families} held to an overall level "
        f"of {percent(round(1 - result.level, 10))} by Bonferroni's rule."
    )
    tests = sections.tests(result.likelihood_ratio_tests, "Models")
    yield Section("Likelihood Ratio Tests", [reading, tests])
    if result.goodness_of_fit:
        reading = "Pearson's test at each CMLE. A small P means that the model fits badly."
        tests = sections.tests(result.goodness_of_fit, "Model and counts")
        yield Section("Goodness of Fit", [reading, tests])
    yield Section("Model Selection and Averaging", [*_selection(result)])


def _selection(result: MarkovResult) -> Iterator[Block]:
    if result.ranking:
        rows = [
            (r.model, Number(r.aic), Number(r.difference), Number(r.weight, 3))
            for r in result.ranking
        ]
        yield Table(["Model", "AIC", "Delta AIC", "Weight"], rows)
        size, se, limits = sections.abundance_cells(result.model_average)
        average = {"Model-averaged N": size, "S.E.": se, f"{percent(result.level)}CI": limits}
        yield Facts(average, "line")
    yield result.interpretation


REPORT = Report[MarkovResult](
    blocks=blocks,
    methods=by_method.markov,
    opens_with_answer=False,
    brief=briefs.markov,
    panels=closed.panels,
    csv_rows=lambda result: structured.csv_rows(result, result.ranking),
)
