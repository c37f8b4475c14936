"""What a model of the family is made of, and the name that follows from that."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from care.choices import Memory
from care.models.results import Effects

Base = Literal["constant", "time", "occasional"]
"""One logit; one for each occasion; or one that follows the occasions' covariates."""
Response = Memory | None
Mixture = Literal["normal", "2class"] | None


@dataclass(frozen=True)
class Form:
    base: Base = "constant"
    response: Response = None
    mixture: Mixture = None
    covariates: bool = False

    @property
    def effects(self) -> Effects:
        return Effects(
            self.base != "constant", self.response, bool(self.mixture or self.covariates)
        )

    @property
    def name(self) -> str:
        """As in Otis et al. (1978), with e for an ephemeral response: Mt, Mbh-normal, Me+cov."""
        letters = "t" if self.base == "time" else ""
        letters += {"enduring": "b", "ephemeral": "e", "both": "be", None: ""}[self.response]
        name = f"M{letters}h-{self.mixture}" if self.mixture else f"M{letters or 0}"
        if self.base == "occasional":
            name += "+occ"
        return f"{name}+cov" if self.covariates else name
