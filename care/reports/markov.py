"""The CARE-4 reports: the guide's Tables 6 and 10, and then what is new."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import replace

from care.models.closed.markov.results import MarkovFit, MarkovResult
from care.models.results import Status
from care.reports import layout, sections
from care.reports.layout import fixed, heading, paragraph, percent, table

_CHAIN_DESCRIPTION = """\
Each animal's history is a Markov chain. What changes its chance of capture:

M0     : nothing;
Mt     : the occasion;
Mb     : having been marked (an enduring response);
MM1b   : having been caught on the previous occasion (an ephemeral response);
MM1tb  : the occasion and an ephemeral response;
MM2b   : both kinds of response.

CMLE   : maximum likelihood given the animals seen (log-likelihood Lc);
UMLE   : maximum likelihood with N as a parameter (log-likelihood LL);
N      : the population size;    j : the occasion;
n01[j] : animals seen in the study that were missed on j-1 and caught on j;
p01[j] : the chance of capture on j after a miss on j-1.
         So too for 00, 10 and 11, with 0 for a miss and 1 for a capture.

State a: not yet marked.  State b: marked, but missed.  State c: caught.
nac[j] : animals that went from state a to state c on occasion j;
pac[j] : the chance of that step. So too for the other pairs of states."""

_LOGISTIC_DESCRIPTION = """\
The fullest model, MM*tbh, gives animal i this chance of capture on occasion j:

    logit(P_ij) = a + c_j + {response} + beta * W_i + r * R_j

a    : the intercept;
c_j  : with t, the unknown time effects, if asked for (0 on the last occasion);
{lines}
beta : with h, the effects of the individual covariates W_i;
r    : with t, the effects of the occasional covariates R_j."""
_EPHEMERAL = "v    : with b, the response to a capture on the previous occasion (Y_ij = 1);"
_ENDURING = "e    : with b, the response to a capture on any earlier occasion (Z_ij = 1);"
_RESPONSES = {
    "ephemeral": ("v * Y_ij", f"{_EPHEMERAL}\n       after such a capture, d_j stands in for c_j;"),
    "enduring": ("e * Z_ij", _ENDURING),
    "both": ("v * Y_ij + e * Z_ij", f"{_EPHEMERAL}\n{_ENDURING}"),
}


def blocks(result: MarkovResult, times: tuple[datetime.datetime, ...]) -> Iterator[str]:
    yield sections.banner(
        "Markov chain capture-recapture models", "Yang and Chao (2005), as in CARE-4"
    )
    yield f"You have chosen the analysis with{'' if result.with_covariates else 'out'} covariates."
    for label, time in zip(("Starting", "Ending"), times):
        stamp = " / ".join(map(str, time.timetuple()[:6]))
        yield f"{label} time of data analysis (Year/Month/Day/Hour/Minute/Second):\n{stamp}"
    yield from _table_10(result) if result.with_covariates else _table_6(result)
    yield from _comparisons(result)
    yield from sections.data_read(result)
    yield from sections.notes(result)


def _summary(result: MarkovResult, files: list[str]) -> Iterator[str]:
    data, summary, n = result.data, result.summary, result.transitions
    facts = [
        *files,
        f"Total number of distinct animals : {data.animals}",
        f"Number of capture samples : {data.occasions}",
    ]
    rule = "-" * min(max(map(len, facts)), layout.WIDTH)
    yield "\n".join([rule, *facts, rule])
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
    yield table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)
    never = (0,) * len(occasions)
    columns = {f"n{a}{b}": getattr(n, f"n{a}{b}", never) for a in "abc" for b in "abc"}
    rows = [*zip(occasions, *columns.values()), ("Sum", *map(sum, columns.values()))]
    yield table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)


def _interval_headers(result: MarkovResult) -> list[str]:
    return [f"{percent(result.level)}CI ({kind})" for kind in ("Log-transf.", "Asy-normal")]


def _estimate_cells(fit: MarkovFit) -> list[str]:
    normal = layout.interval(*fit.normal_interval or (None, None))
    return [*sections.abundance_cells(fit.abundance), normal]


def _minus(value: float | None) -> str:
    return fixed(None if value is None else -value)


def _table_6(result: MarkovResult) -> Iterator[str]:
    yield heading("1. Summary Statistics")
    yield from _summary(result, [f"Filename of input data : {result.data.file}"])
    yield heading("2. Model Description")
    yield _CHAIN_DESCRIPTION
    yield heading("3. The Fit & Estimation of Capture Recapture Models")
    rows = [
        [
            fit.model,
            *_estimate_cells(fit),
            "" if fit.status is Status.CONVERGED else fit.status.value,
        ]
        for fit in result.fits
    ]
    yield table(["Model", "Estimate", "S.E.", *_interval_headers(result), ""], rows, left=(0, -1))
    marks = {rank.model: "*" for rank in result.ranking[:1]} | {result.best_unconditional: "#"}
    rows = [
        [
            fit.model,
            _minus(fit.unconditional_log_likelihood),
            _minus(fit.conditional_log_likelihood),
            fixed(fit.parameter_count),
            fixed(fit.aic),
            marks.get(fit.model, ""),
        ]
        for fit in result.fits
    ]
    yield (
        table(["Model", "MIN(-LL)", "MIN(-Lc)", "#[para.]", "AIC", ""], rows)
        + "\n* the model with minimum AIC among all conditional estimators"
        + "\n# the model with minimum AIC among all unconditional estimators"
    )
    yield heading("4. The MLEs of Transition Probabilities")
    for fit in result.fits:
        yield f"*** Model {fit.model} ***\n{_transition_probabilities(fit)}"
    yield heading("Standard Errors of the Transition Probabilities")
    for fit in result.fits:
        if fit.parameters:
            yield sections.estimates(fit.parameters, result.level, fit.model, decimals=4)


def _transition_probabilities(fit: MarkovFit) -> str:
    p = fit.capture_probabilities
    if p is None:
        return f"{fit.status.value}: see the notes at the end"
    columns: dict[str, list[float | None]]
    if fit.model.startswith(("Mb", "MM2b")):
        columns = {"pac": [*p.pac], "pbc": [*p.pbc], "pcc": [*p.pcc]}
    else:
        p00, p10 = ([None if q is None else 1 - q for q in side] for side in (p.pac, p.pcc))
        columns = {"p00": p00, "p01": [*p.pac], "p10": p10, "p11": [*p.pcc]}
        if fit.model.startswith("MM1tb"):  # Nothing precedes occasion 1; the guide prints zeros.
            columns["p10"][0] = columns["p11"][0] = 0.0
    rows = [[fixed(v, 4) for v in (j, *row)] for j, row in enumerate(zip(*columns.values()), 1)]
    return table(["j", *(f"{name}[j]" for name in columns)], rows, left=(), bar=True)


def _table_10(result: MarkovResult) -> Iterator[str]:
    yield heading("Summary Statistics")
    files = [
        f"Filename of capture history/individual covariate data:  {result.data.file}",
        f"Filename of occasional covariate data:  {result.occasion_file or '(none)'}",
    ]
    yield from _summary(result, files)
    yield heading("The Fit & Estimation of all models")
    rows = []
    for fit in result.fits:
        size, se, *intervals = _estimate_cells(fit)
        status = "Converge" if fit.status is Status.CONVERGED else fit.status.value.capitalize()
        rows.append(
            [fit.model, size, se, _minus(fit.log_likelihood), fixed(fit.aic), *intervals, status]
        )
    headers = ["Model", "Estimate", "S.E.", "MIN(-LL)", "AIC", *_interval_headers(result), "Status"]
    yield table(headers, rows, left=(0, -1))
    yield heading("Model Description")
    response, lines = _RESPONSES[result.memory]
    yield _LOGISTIC_DESCRIPTION.format(response=response, lines=lines)
    yield heading("The MLEs of Regression Coefficients")
    for fit in result.fits:
        rows = [
            ["MLE", *(fixed(p.value) for p in fit.parameters)],
            ["S.E.", *(fixed(p.se) for p in fit.parameters)],
        ]
        body = table(["", *(p.name for p in fit.parameters)], rows, rules=False)
        yield f"*** Model {fit.model} ***\n{body if fit.parameters else fit.status.value}"
    yield heading("Legend of the Coefficients")
    meanings = {p.name: p.meaning for fit in result.fits[::-1] for p in fit.parameters}
    yield table(["Coefficient", "Stands for"], meanings.items(), left=(0, 1))
    for rank in result.ranking[:1]:
        best = [replace(p, meaning=None) for p in result[rank.model].parameters]
        yield "The model with the lowest AIC, to more decimals:"
        yield sections.estimates(best, result.level, rank.model)


def _comparisons(result: MarkovResult) -> Iterator[str]:
    yield heading("Likelihood Ratio Tests")
    families = (
        "The tests are"
        if result.with_covariates
        else (
            "The first three tests are the guide's, and the other four are a second family. Each is"
        )
    )
    yield paragraph(
        f"A significant test favours the second, larger model. {families} held to an overall level "
        f"of {percent(round(1 - result.level, 10))} by Bonferroni's rule."
    )
    yield sections.tests(result.likelihood_ratio_tests, "Models")
    if result.goodness_of_fit:
        yield heading("Goodness of Fit")
        yield paragraph("Pearson's test at each CMLE. A small P means that the model fits badly.")
        yield sections.tests(result.goodness_of_fit, "Model and counts")
    yield heading("Model Selection and Averaging")
    if result.ranking:
        rows = [
            (r.model, fixed(r.aic), fixed(r.difference), fixed(r.weight, 3)) for r in result.ranking
        ]
        yield table(["Model", "AIC", "Delta AIC", "Weight"], rows)
        size, se, limits = sections.abundance_cells(result.model_average)
        yield f"Model-averaged N : {size}   S.E. {se}   {percent(result.level)}CI {limits}"
    yield paragraph(result.interpretation)
