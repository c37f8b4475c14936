"""Blocks as HTML elements. Every piece of text passes through `escaped`."""

from __future__ import annotations

import datetime
import html
import re
from collections.abc import Iterable, Iterator, Sequence

from care.reports.cells import Cell, Interval, Number, shown
from care.reports.document import (
    Banner,
    Block,
    Bullets,
    Clock,
    Definitions,
    Facts,
    Figures,
    Formula,
    Listing,
    Paragraph,
    Prose,
    Remark,
    Section,
    Table,
    Term,
    WarningItem,
)
from care.reports.html import style
from care.version import __version__
from care.words import printable

_DEEPEST_HEADING = 6
_FLAG = re.compile(r"(?<= )--[a-z][a-z-]*")
_PAPER = 86  # Characters across a printed page. A wider table shrinks, or it would be cut off.
_PADDING = 1.4  # Characters between printed columns.
_SHORT = 28  # Characters. A longer label may wrap, to leave a phone room for the figures.


def fragment(blocks: Iterable[Block]) -> str:
    """Blocks to set within another page, such as a notebook."""
    body = "\n".join(elements(blocks, depth=3))
    return f'<div class="care">\n<style>\n{style.BLOCKS}</style>\n{body}\n</div>\n'


def escaped(text: str) -> str:
    return html.escape(printable(text))


def tagged(tag: str, text: str, kind: str = "") -> str:
    attributes = f' class="{kind}"' if kind else ""
    content = escaped(text)
    if tag in ("p", "li"):  # A browser would break a flag between its two hyphens.
        content = _FLAG.sub(r'<span class="flag">\g<0></span>', content)
    return f"<{tag}{attributes}>{content}</{tag}>"


def heading(title: str, depth: int) -> str:
    return tagged(f"h{min(depth, _DEEPEST_HEADING)}", title)


def elements(
    blocks: Iterable[Block], depth: int, times: Sequence[datetime.datetime] = ()
) -> Iterator[str]:
    """`depth` is the level of the outermost headings."""
    for block in blocks:
        if isinstance(block, Section):
            yield from ("<section>", heading(block.title, depth))
            yield from elements(block.blocks, depth + 1, times)
            yield "</section>"
        elif isinstance(block, Banner):
            about = f"CARE {__version__}: {block.subject}. Methods: {block.methods}"
            yield tagged("p", about, "small")
        elif isinstance(block, Clock):
            for label, time in zip(("Started", "Ended"), times):
                yield tagged("p", f"{label} {time:%Y-%m-%d %H:%M:%S}", "small")
        elif isinstance(block, Prose):
            yield from _prose(block)
        else:
            yield from _listing(block)


def _prose(block: Prose) -> Iterator[str]:
    if isinstance(block, Paragraph):
        yield f"<p>{tagged('strong', block.lead)}<br>{escaped(block.text)}</p>"
    elif isinstance(block, Bullets):
        if block.items:
            items = (
                tagged("li", item, "warning" * isinstance(item, WarningItem))
                for item in block.items
            )
            yield from ("<ul>", *items, "</ul>")
    elif isinstance(block, Formula):
        yield tagged("p", block.lead)
        yield f'<p class="formula">{tagged("code", block.text)}</p>'
    elif isinstance(block, Remark):
        yield f"<p>{tagged('strong', block.label + ':')} {escaped(' '.join(block.clauses))}</p>"
    else:
        yield tagged("p", block)


def _listing(block: Listing) -> Iterator[str]:
    if isinstance(block, Table):
        yield from _table(block.headers, block.rows, block.left, block.rules)
        if block.footnotes:
            yield f'<p class="small">{"<br>".join(map(escaped, block.footnotes))}</p>'
        yield from _prose(Bullets(block.remarks))
    elif isinstance(block, Figures):
        rows = [[label, *cells] for label, cells in block.rows.items()]
        yield from _table((), rows, left=(0,), ruled=False)
        if block.remark:
            yield tagged("p", f"({block.remark})", "small")
    elif isinstance(block, Facts):
        yield from _described(
            (label.removesuffix(":"), value if isinstance(value, list) else [shown(value)])
            for label, value in block.items.items()
        )
    elif isinstance(block, Definitions):
        rows_of_terms = (row for group in block.groups for row in group)
        terms = (t for row in rows_of_terms for t in ([row] if isinstance(row, Term) else row))
        yield from _described(((t.name, [f"{t.meaning} {t.more}".strip()]) for t in terms), "small")
    else:
        yield from _described(((name, [text]) for name, text in block.meanings.items()), "small")


def _described(items: Iterable[tuple[str, Sequence[str]]], kind: str = "facts") -> Iterator[str]:
    yield f'<dl class="{kind}">'
    for name, parts in items:
        yield tagged("dt", name) + "".join(tagged("dd", part) for part in parts)
    yield "</dl>"


def _table(
    headers: Sequence[str], rows: Sequence[Sequence[Cell]], left: Sequence[int], ruled: bool
) -> Iterator[str]:
    count = max(map(len, [headers, *rows]))
    filled = [[*row, *[""] * (count - len(row))] for row in rows]
    words = {j % count for j in left}
    widths = [max((len(_upper(row[j])) for row in filled), default=0) for j in range(count)]

    def cell(tag: str, scope: str, j: int, value: Cell) -> str:
        text = shown(value)
        unbroken = " " not in text if scope == "col" else j in words
        kinds = ["words"] * (j in words) + ["short"] * (unbroken and len(text) <= _SHORT)
        attributes = f' scope="{scope}"' if scope else ""
        attributes += f' class="{" ".join(kinds)}"' if kinds else ""
        return f"<{tag}{attributes}>{_content(value, widths[j])}</{tag}>"

    fit = _PAPER / _least_width(headers, filled, words)
    yield '<div class="scroll"' + (f' style="--fit:{fit:.3f}">' if fit < 1 else ">")
    yield '<table class="ruled">' if ruled else "<table>"
    if headers:
        cells = [cell("th", "col", j, text) for j, text in enumerate(headers)]
        yield f"<thead><tr>{''.join(cells)}</tr></thead>"
    yield "<tbody>"
    for row in filled:
        rest = [cell("td", "", j, value) for j, value in enumerate(row[1:], 1)]
        yield f"<tr>{cell('th', 'row', 0, row[0])}{''.join(rest)}</tr>"
    yield "</tbody></table></div>"


def _least_width(headers: Sequence[str], rows: Sequence[Sequence[Cell]], words: set[int]) -> float:
    """In characters, once everything that can wrap has done so."""
    widths: dict[int, int] = {}
    for j, header in enumerate(headers):
        widths[j] = max(map(len, header.split()), default=0) + 1  # Bold is wider.
    for row in rows:
        for j, cell in enumerate(row):
            length = len(shown(cell))
            widths[j] = max(widths.get(j, 0), min(length, _SHORT) if j in words else length)
    return sum(widths.values()) + _PADDING * len(widths)


def _upper(cell: Cell) -> str:
    if not isinstance(cell, Interval) or cell.lower is None:
        return ""
    return "unbounded" if cell.upper is None else str(Number(cell.upper, cell.decimals))


def _content(cell: Cell, upper_width: int) -> str:
    """An interval's upper limit takes the column's widest, so that both limits line up."""
    if isinstance(cell, Interval) and cell.lower is not None:
        upper = f'<span class="limit" style="min-width:{upper_width}ch">{_upper(cell)}</span>'
        return f"{Number(cell.lower, cell.decimals)} to {upper}"
    return escaped(shown(cell))
