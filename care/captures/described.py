"""Data as Python's prompt shows them: what was read, and not every row."""

from __future__ import annotations

from typing import TYPE_CHECKING

from care.display import OwnRepr, clipped
from care.words import listed, printable

if TYPE_CHECKING:
    from care.captures.data import Source

_COUNTS = ("animals", "captures", "occasions")
_LONGEST_PART = 400  # Characters. Paths and names can be of any length.


class Described(OwnRepr):
    source: Source

    def __repr__(self) -> str:
        source = self.source
        counts = [f"{n:,} {name}" for name in _COUNTS if (n := getattr(self, name, None))]
        covariates = listed(covariate.name for covariate in getattr(self, "covariates", ()))
        unused = listed(column.name or column.number for column in source.columns if column.unused)
        lines = [
            f"{type(self).__name__} from {source.name}",
            source.group and f"Group: {source.group}",
            counts and f"Read as {source.layout}: {', '.join(counts)}",
            covariates and f"Covariates: {covariates}",
            unused and f"Columns not used: {unused}",
            getattr(self, "fault", None),
            *(f"- {note}" for note in source.notes),
        ]
        text = "\n".join(clipped(str(line), _LONGEST_PART) for line in lines if line)
        return clipped(printable(text))
