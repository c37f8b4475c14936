"""Fixed-width building blocks. A report is a list of blocks, with a blank line between them."""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

WIDTH = 78
_SCREEN = 80  # A table closes up its columns if that keeps a terminal from folding it.
ABSENT = "--"


def fixed(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return ABSENT
    if abs(value) >= 1e12:
        return f"{value:.3e}"
    text = f"{value:.{decimals}f}"
    return text.removeprefix("-") if float(text) == 0 else text


def significant(value: float | None) -> str:
    """Four decimals, or more where the units make a figure small."""
    return f"{value:.3e}" if value and 1e-12 < abs(value) < 1e-3 else fixed(value, 4)


def whole(value: int | None) -> str:
    return ABSENT if value is None else str(value)


def p_value(value: float | None) -> str:
    return "<0.0001" if value is not None and value < 1e-4 else fixed(value, 4)


def percent(level: float) -> str:
    return f"{100 * level:g}%"


def interval(lower: float | None, upper: float | None, decimals: int = 2) -> str:
    if lower is None:
        return ABSENT
    return (
        f"( {fixed(lower, decimals)} , {'unbounded' if upper is None else fixed(upper, decimals)} )"
    )


def heading(title: str, marks: str = "==") -> str:
    line = f"{marks} {title} {marks}"
    return "\n".join(["=" * len(line), line, "=" * len(line)])


def paragraph(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def bullets(items: Iterable[str]) -> str:
    return "\n".join(paragraph(item, "- ", "  ") for item in items)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    left: Sequence[int] = (0,),
    bar: bool = False,
    rules: bool = True,
) -> str:
    """Columns as wide as they need. Those in `left` align left; `bar` follows the first."""
    grid = [list(headers), *([str(cell) for cell in row] for row in rows)]
    widths = [max(_width(row[j]) for row in grid if j < len(row)) for j in range(len(headers))]
    flush_left = {j % len(headers) for j in left}
    gaps = len(widths) - 1
    tight = sum(widths) + gaps + 2 * bar
    gap = " " if tight <= _SCREEN < sum(widths) + 2 * gaps + bar else "  "

    def line(row: list[str]) -> str:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths)]
        cells = [
            c + pad if j in flush_left else pad + c for j, (c, pad) in enumerate(zip(row, pads))
        ]
        return (cells[0] + (" | " if bar else gap) + gap.join(cells[1:])).rstrip()

    head, *body = map(line, grid)
    if not rules:
        return "\n".join([head, *body])
    rule = "-" * max(map(_width, [head, *body]))
    under = f"{rule[: widths[0] + 1]}|{rule[widths[0] + 2 :]}" if bar else rule
    return "\n".join([head, under, *body, rule])
