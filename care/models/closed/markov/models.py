"""The six models of CARE-4's Table 6. Each says which cells share a capture probability."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from care.captures.summaries import JUST_CAUGHT, UNMARKED
from care.models.closed.markov.chain import Sharing
from care.models.closed.markov.plain import fit_plain
from care.models.closed.sample import ClosedModel, Sample
from care.models.results import Effects, Fit


@dataclass(frozen=True, kw_only=True, eq=False)
class ChainModel(ClosedModel):
    """`fit` gives its conditional estimate (CMLE)."""

    sharing: Sharing

    def estimate(self, sample: Sample, conditional: bool) -> Fit:
        """The CMLE or the UMLE, under the guide's name for it."""
        name = f"{self.name}(CMLE)" if conditional else f"{self.name}(UMLE)"
        fit = partial(fit_plain, self.sharing, self.effects, conditional)
        return replace(self, name=name, fit=fit).apply(sample)


def chain_model(name: str, description: str, effects: Effects, sharing: Sharing) -> ChainModel:
    return ChainModel(
        name=name,
        description=description,
        family="markov",
        effects=effects,
        fit=partial(fit_plain, sharing, effects, True),
        sharing=sharing,
    )


MODELS = (
    chain_model("M0", "nothing", Effects(), lambda state, j: "p"),
    chain_model("Mt", "the occasion", Effects(time=True), lambda state, j: f"p({j})"),
    chain_model(
        "Mb",
        "having been marked (an enduring response)",
        Effects(behaviour="enduring"),
        lambda state, j: "pac" if state == UNMARKED else "pbc=pcc",
    ),
    chain_model(
        "MM1b",
        "having been caught on the previous occasion (an ephemeral response)",
        Effects(behaviour="ephemeral"),
        lambda state, j: "p11" if state == JUST_CAUGHT else "p01",
    ),
    chain_model(
        "MM1tb",
        "the occasion and an ephemeral response",
        Effects(time=True, behaviour="ephemeral"),
        lambda state, j: f"p11({j})" if state == JUST_CAUGHT else f"p01({j})",
    ),
    chain_model(
        "MM2b",
        "both kinds of response",
        Effects(behaviour="both"),
        lambda state, j: ("pac", "pbc", "pcc")[state],
    ),
)
