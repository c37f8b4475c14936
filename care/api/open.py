"""The analyses of an open population."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from care.api.reading import as_histories, left_out, without_covariates
from care.choices import Coding
from care.readers.columns.schedule import with_periods
from care.readers.options import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from care.models.open.results import OpenResult


def open_population(
    data: object,
    *,
    periods: Sequence[int] | None = None,
    equal_capture: bool = False,
    bounds: bool = True,
    residuals: bool = False,
    leave_out: str | Iterable[str] = (),
    leave_out_captures: int | Iterable[int] = (),
    leave_out_residual: float | None = None,
    level: float = 0.95,
    **reading: Unpack[Reading],
) -> OpenResult:
    """The Jolly-Seber and Cormack-Jolly-Seber models. `periods` pools runs of occasions."""
    from care.models.open.jolly_seber import analyse_open

    return analyse_open(
        without_covariates(as_histories(data, reading, "open")),
        sizes=periods,
        equal_capture=equal_capture,
        bounds=bounds,
        left_out=left_out(leave_out, leave_out_captures),
        residual_limit=leave_out_residual,
        residuals=residuals,
        level=level,
    )


def robust(
    data: object,
    *,
    periods: Sequence[int] | None = None,
    model: str | Iterable[str] = "M0",
    coding: Coding | None = None,
    bounds: bool = True,
    residuals: bool = False,
    level: float = 0.95,
    **reading: Unpack[Reading],
) -> OpenResult:
    """The robust design. `periods` has each one's occasions; `model` is one, or one each.

    A log with a column of sessions needs no `periods`.
    """
    from care.models.open.robust import analyse_robust

    histories = without_covariates(as_histories(data, reading, "robust", sessions=True))
    histories, periods = with_periods(histories, periods)
    return analyse_robust(
        histories,
        sizes=periods,
        models=model,
        coding=coding,
        bounds=bounds,
        residuals=residuals,
        level=level,
    )
