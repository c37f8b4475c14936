"""The "Model Description" sections of the CARE-4 reports."""

from __future__ import annotations

from care.choices import Memory
from care.models.closed.registry import models_of
from care.reports.document import Block, Definitions, Formula, Term

_SYMBOLS: list[Term | list[Term]] = [
    Term("CMLE", "maximum likelihood given the animals seen (log-likelihood Lc);"),
    Term("UMLE", "maximum likelihood with N as a parameter (log-likelihood LL);"),
    [Term("N", "the population size;"), Term("j", "the occasion;")],
    Term("n01[j]", "animals seen in the study that were missed on j-1 and caught on j;"),
    Term(
        "p01[j]",
        "the chance of capture on j after a miss on j-1.",
        "So too for 00, 10 and 11, with 0 for a miss and 1 for a capture.",
    ),
]
_STATES: list[Term | list[Term]] = [
    [
        Term("State a", "not yet marked."),
        Term("State b", "marked, but missed."),
        Term("State c", "caught."),
    ],
    Term("nac[j]", "animals that went from state a to state c on occasion j;"),
    Term("pac[j]", "the chance of that step. So too for the other pairs of states."),
]
_EPHEMERAL = Term("v", "with b, the response to a capture on the previous occasion (Y_ij = 1);")
_ENDURING = Term("e", "with b, the response to a capture on any earlier occasion (Z_ij = 1);")
_RESPONSES = {
    "ephemeral": (
        "v * Y_ij",
        [_EPHEMERAL._replace(more="after such a capture, d_j stands in for c_j;")],
    ),
    "enduring": ("e * Z_ij", [_ENDURING]),
    "both": ("v * Y_ij + e * Z_ij", [_EPHEMERAL, _ENDURING]),
    "fading": (
        "f * rho^(L_ij - 1)",
        [
            Term("f", "with b, the response to a capture L_ij occasions ago (none if unmarked);"),
            Term("rho", "with b, the share of that response that is left after each miss;"),
        ],
    ),
}


def chain() -> list[Block]:
    *others, last = models_of("markov")
    models = [Term(model.name, f"{model.description};") for model in others]
    models.append(Term(last.name, f"{last.description}."))
    return [
        "Each animal's history is a Markov chain. What changes its chance of capture:",
        Definitions([models, _SYMBOLS, _STATES]),
    ]


def logistic(memory: Memory) -> list[Block]:
    response, responses = _RESPONSES[memory]
    terms = [
        Term("a", "the intercept;"),
        Term("c_j", "with t, the unknown time effects, if asked for (0 on the last occasion);"),
        *responses,
        Term("beta", "with h, the effects of the individual covariates W_i;"),
        Term("r", "with t, the effects of the occasional covariates R_j."),
    ]
    return [
        Formula(
            "The fullest model, MM*tbh, gives animal i this chance of capture on occasion j:",
            f"logit(P_ij) = a + c_j + {response} + beta * W_i + r * R_j",
        ),
        Definitions([terms]),
    ]
