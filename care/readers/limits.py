"""Limits on size: far above real use, and low enough to refuse before memory runs out."""

from __future__ import annotations

from care.errors import InputError

LIMITS = {
    "bytes": 500_000_000,
    "rows": 5_000_000,
    "columns": 2_000,
    "cells": 200_000_000,
    "occasions": 1_000,
    "animals": 1_000_000_000,
}


def check_size(source: str, what: str, size: float, remedy: str = "") -> None:
    if size > LIMITS[what]:
        raise InputError(
            f"{source} has {size:,.0f} {what}, and the limit is {LIMITS[what]:,}. "
            + (remedy or "Check that it is the right file, or split it.")
        )
