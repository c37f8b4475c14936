"""Simulated data as a file."""

from __future__ import annotations

import numpy as np

from care.captures.data import CaptureTimes, Histories


def data_file(data: Histories | CaptureTimes) -> str:
    """CSV with a row for each animal, under a comment that says how it was simulated."""
    rows: list[list[object]]
    if isinstance(data, Histories):
        data = data.losses_apart()
        names = list(data.occasion_names) or [f"c{j + 1}" for j in range(data.occasions)]
        rows = data.caught.astype(int).tolist()
    else:
        names = [f"t{j + 1}" for j in range(data.times_caught.max())]
        each = np.split(data.times, data.times_caught.cumsum()[:-1])
        rows = [[*(f"{t:.8g}" for t in times), *[0] * (len(names) - len(times))] for times in each]
    lines = [
        ",".join(map(str, [*row, *(f"{c.values[i]:g}" for c in data.covariates)]))
        for i, row in enumerate(rows)
    ]
    header = ",".join(["id", *names, *(c.name for c in data.covariates)])
    if isinstance(data, Histories) and data.lost is not None:
        header += ",freq"  # As in MARK, -1 is an animal lost on capture.
        lines = [f"{line},{-1 if lost else 1}" for line, lost in zip(lines, data.lost)]
    animals = np.repeat(np.arange(len(lines)), data.counts).tolist()
    body = (f"{number},{lines[row]}" for number, row in enumerate(animals, 1))
    return "\n".join([f"# {' '.join(data.source.notes)}", header, *body]) + "\n"
