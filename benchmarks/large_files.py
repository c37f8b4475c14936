"""Simulated files that are slow to read, or too large to."""

from __future__ import annotations

import datetime
from pathlib import Path

import numpy as np
from harness import SCRATCH, uneven_histories


def log(captures: int, animals: int, dates: int) -> str:
    rng, path = np.random.default_rng(0), Path(SCRATCH.name, "log.csv")
    days = [str(datetime.date(2020, 1, 1) + datetime.timedelta(j)) for j in range(dates)]
    who, when = rng.integers(animals, size=captures), np.sort(rng.integers(dates, size=captures))
    lines = (f"A{i:06},{days[j]}\n" for i, j in zip(who.tolist(), when.tolist()))
    path.write_text("id,date\n" + "".join(lines))
    return str(path)


def workbook(animals: int, occasions: int) -> str:
    import openpyxl

    book, path = openpyxl.Workbook(write_only=True), Path(SCRATCH.name, "animals.xlsx")
    sheet = book.create_sheet()
    sheet.append(["id", *(f"night{j + 1}" for j in range(occasions))])
    for number, history in enumerate(uneven_histories(animals, occasions, 0.25).tolist()):
        sheet.append([f"A{number}", *history])
    book.save(path)
    return str(path)


def matrix(rows: int, occasions: int) -> str:
    path = Path(SCRATCH.name, "oversized.csv")
    line = b",".join([b"0", b"1"] * (occasions // 2)) + b"\n"
    with path.open("wb") as file:
        file.writelines(line for _ in range(rows))
    return str(path)
