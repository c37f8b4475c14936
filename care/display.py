"""What results and data can do in a notebook.

The work is in `reports/notebook.py`, which models may not import. These base classes are the one
bridge to it, and cross it only when a method is called.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

LONGEST_REPR = 1999
"""Characters: about a screen."""


def clipped(text: str, most: int = LONGEST_REPR) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


class OwnRepr:
    """A dataclass whose subclasses inherit its `__repr__`, instead of printing every field."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # `dataclass` writes a `__repr__` for any class that does not itself hold one.
        setattr(cls, "__repr__", cls.__repr__)  # noqa: B010


class Displayed(OwnRepr):
    """The result of an analysis or of a study."""

    def __repr__(self) -> str:
        from care.reports import notebook

        return notebook.as_repr(self)

    def _repr_html_(self) -> str:
        from care.reports import notebook

        return notebook.as_html(self)

    def to_frame(self, section: str | None = None) -> DataFrame:
        """A pandas table with a row for each estimate, or for each row of one `section` of the
        CSV report, such as "abundance" or "warnings"."""
        from care.reports import frames

        return frames.as_frame(self, section)

    def plot(self) -> Figure:
        """A matplotlib Figure, as from `care.plot`."""
        from care.reports import notebook

        return notebook.plot(notebook.reported(self))
