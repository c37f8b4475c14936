"""The columns of a logistic model: equation 1 of the CARE-4 guide."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from care.captures.summaries import JUST_CAUGHT, UNMARKED
from care.choices import Memory
from care.models.closed.sample import Sample
from care.models.covariates import Design, Term, covariate_design
from care.models.results import Effects
from care.notes import Note

INTERCEPT = Term("a", "intercept")
EPHEMERAL = Term("v", Note("means_ephemeral"))
ENDURING = Term("e", Note("means_enduring"))


@dataclass(frozen=True)
class Setting:
    """What time, behaviour and heterogeneity stand for in one analysis."""

    individual: Design | None = None
    occasional: Design | None = None
    time_effects: bool = False
    memory: Memory = "ephemeral"
    additive: bool = False
    """Whether time effects are the same after a capture as after a miss."""
    expected_information: bool = False
    """For standard errors under the enduring response, in place of the observed information."""
    notes: tuple[Note, ...] = ()

    def realised(self, effects: Effects) -> Effects:
        """Those of `effects` that have something to stand for."""
        return Effects(
            time=effects.time and (self.time_effects or self.occasional is not None),
            behaviour=self.memory if effects.behaviour else None,
            heterogeneity=effects.heterogeneity and self.individual is not None,
        )


def setting_of(sample: Sample) -> Setting:
    data = sample.histories
    individual = covariate_design(data.covariates, data.counts, "beta")
    occasional = () if sample.time_effects else sample.occasional
    by_occasion = covariate_design(occasional, np.ones(data.occasions), "r")
    notes = individual.notes + by_occasion.notes
    if sample.time_effects and sample.occasional:
        notes += (Note("occasional_aliased", names=[c.name for c in sample.occasional]),)
    return Setting(
        individual if individual.terms else None,
        by_occasion if by_occasion.terms else None,
        sample.time_effects,
        sample.memory,
        # This is Huggins's model, whose standard errors users know from VGAM.
        expected_information=sample.memory == "enduring",
        notes=notes,
    )


def cell_design(effects: Effects, occasions: int, setting: Setting) -> Design:
    """The columns that are the same for all animals: a row for each (state, occasion)."""
    state, occasion = np.divmod(np.arange(3 * occasions), occasions)
    just_caught = state == JUST_CAUGHT
    columns = {INTERCEPT: np.ones(len(state))}
    if effects.ephemeral:
        columns[EPHEMERAL] = just_caught
    if effects.enduring:
        columns[ENDURING] = state != UNMARKED
    if effects.time and setting.time_effects:
        # The guide gives captures that follow a capture time effects of their own.
        split = effects.behaviour == "ephemeral" and not setting.additive
        usual = ~just_caught if split else np.ones(len(state), dtype=bool)
        for j in range(1, occasions):
            term = Term(f"c{j}", Note("means_occasion", occasion=j, additive=setting.additive))
            columns[term] = (occasion == j - 1) & usual
        for j in range(2, occasions) if split else ():
            term = Term(f"d{j}", Note("means_occasion_after_capture", occasion=j))
            columns[term] = (occasion == j - 1) & just_caught
    elif effects.time and setting.occasional:
        columns.update(zip(setting.occasional.terms, setting.occasional.matrix[occasion].T))
    return Design(tuple(columns), np.column_stack(list(columns.values())))
