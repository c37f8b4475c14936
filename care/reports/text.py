"""A document as fixed-width text. All padding, wrapping and joining of lines happens here."""

from __future__ import annotations

import datetime
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from care.reports.cells import shown
from care.reports.document import (
    Banner,
    Block,
    Bullets,
    Clock,
    Definitions,
    Document,
    Facts,
    Figures,
    Formula,
    Key,
    Listing,
    Paragraph,
    Prose,
    Remark,
    Section,
    Table,
    Term,
)
from care.version import __version__
from care.words import printable

WIDTH = 78
_SCREEN = 80  # A table closes up its columns if that keeps a terminal from folding it.
_FIGURE_WIDTH = 9  # As in the CARE-3 guide.
_LABEL_WIDTH = 9  # Fixed, so that lists of facts line up from one report to the next.
_KEY_GAP = 6  # Wide enough that the two columns of a key do not read as one sentence.
_MARKS = {"group": "########", "model": "===", "topic": "=="}


def as_text(document: Document) -> str:
    return printable("\n\n".join(_pieces(document.blocks, document.times))) + "\n"


def _pieces(blocks: Iterable[Block], times: Sequence[datetime.datetime]) -> Iterator[str]:
    """The pieces of text that blank lines separate."""
    for block in blocks:
        if isinstance(block, Section) and block.kind == "caption":
            yield f"*** {block.title} ***\n" + "\n\n".join(_pieces(block.blocks, times))
        elif isinstance(block, Section):
            line = f"{_MARKS[block.kind]} {block.title} {_MARKS[block.kind]}"
            yield "\n".join(["=" * len(line), line, "=" * len(line)])
            yield from _pieces(block.blocks, times)
        elif isinstance(block, Banner):
            yield _banner(block)
        elif isinstance(block, Clock):
            for label, time in zip(("Starting", "Ending"), times):
                stamp = " / ".join(map(str, time.timetuple()[:6]))
                yield f"{label} time of data analysis (Year/Month/Day/Hour/Minute/Second):\n{stamp}"
        elif isinstance(block, Prose):
            yield "\n".join(_prose(block))
        else:
            yield "\n".join(_listing(block))


def _banner(banner: Banner) -> str:
    lines = [f"CARE {__version__}: {banner.subject}", f"Methods: {banner.methods}"]
    width = max(map(len, lines))
    framed = [f"### {line:<{width}} ###" for line in lines]
    edge = "#" * len(framed[0])
    return "\n".join([edge, *framed, edge])


def _prose(block: Prose) -> list[str]:
    if isinstance(block, Paragraph):
        return [block.lead, _wrapped(block.text)]
    if isinstance(block, Bullets):
        return [_wrapped(item, "- ", "  ") for item in block.items]
    if isinstance(block, Formula):
        return [block.lead, "", f"    {block.text}"]
    if isinstance(block, Remark):
        label = f"{block.label}: "
        return [label + block.clauses[0], *(" " * len(label) + c for c in block.clauses[1:])]
    return [_wrapped(block)]


def _listing(block: Listing) -> list[str]:
    if isinstance(block, Table):
        return [*_grid(block), *block.footnotes, *_prose(Bullets(block.remarks))]
    if isinstance(block, Figures):
        return _figures(block)
    if isinstance(block, Facts):
        return _facts(block)
    if isinstance(block, Definitions):
        return _definitions(block)
    return _key(block)


def _wrapped(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _figures(figures: Figures) -> list[str]:
    width = max(map(len, figures.rows))
    lines = [
        label.ljust(width) + "".join(f" {shown(cell):>{_FIGURE_WIDTH}}" for cell in cells)
        for label, cells in figures.rows.items()
    ]
    if figures.remark:
        lines.append(_wrapped(f"({figures.remark})"))
    return lines


def _facts(facts: Facts) -> list[str]:
    if facts.kind == "list":
        return list(_listed_facts(facts))
    pairs = [
        (label, ", ".join(value) if isinstance(value, list) else shown(value))
        for label, value in facts.items.items()
    ]
    # Some of the guide's labels bring their own colon.
    lines = [f"{a}  {b}" if a.endswith(":") else f"{a} : {b}" for a, b in pairs]
    if facts.kind == "line":
        return ["   ".join([lines[0], *(f"{a} {b}" for a, b in pairs[1:])])]
    rule = "-" * min(max(map(len, lines)), WIDTH)
    return [rule, *lines, rule]


def _listed_facts(facts: Facts) -> Iterator[str]:
    width = max([_LABEL_WIDTH, *map(len, facts.items)])
    for label, value in facts.items.items():
        if isinstance(value, list):
            for i, part in enumerate(value):
                start = f"{'' if i else label:<{width}} : "
                yield _wrapped(part, start, " " * len(start) + "  ")
        else:
            yield f"{label:<{width}} : {shown(value)}"


def _definitions(definitions: Definitions) -> list[str]:
    alone = [row for group in definitions.groups for row in group if isinstance(row, Term)]
    width = max((len(term.name) for term in alone), default=0)
    lines: list[str] = []
    for group in definitions.groups:
        if lines:
            lines.append("")
        for row in group:
            terms = [row] if isinstance(row, Term) else row
            first = f"{terms[0].name:<{width}} : {terms[0].meaning}"
            line = "    ".join([first, *(f"{t.name} : {t.meaning}" for t in terms[1:])])
            if len(terms) > 1 and len(line) > WIDTH:
                line = "  ".join(f"{t.name}: {t.meaning}" for t in terms)
            lines += [line, *(f"{'':<{width}}   {t.more}" for t in terms if t.more)]
    return lines


def _key(key: Key) -> list[str]:
    entries = [f"{name}: {meaning}" for name, meaning in key.meanings.items()]
    width = max(map(len, entries[::2])) + _KEY_GAP
    pairs = zip(entries[::2], [*entries[1::2], ""])
    return [(left.ljust(width) + right).rstrip() for left, right in pairs]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def _grid(table: Table) -> list[str]:
    """Columns as wide as they need."""
    grid = [list(table.headers), *([shown(cell) for cell in row] for row in table.rows)]
    widths = [
        max(_width(row[j]) for row in grid if j < len(row)) for j in range(len(table.headers))
    ]
    flush_left = {j % len(table.headers) for j in table.left}
    gaps = len(widths) - 1
    tight, loose = sum(widths) + gaps, sum(widths) + 2 * gaps
    if table.bar:
        tight, loose = tight + 2, loose + 1
    gap = " " if tight <= _SCREEN < loose else "  "

    def line(row: list[str]) -> str:
        pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths)]
        cells = [
            c + pad if j in flush_left else pad + c for j, (c, pad) in enumerate(zip(row, pads))
        ]
        return (cells[0] + (" | " if table.bar else gap) + gap.join(cells[1:])).rstrip()

    head, *body = map(line, grid)
    if not table.rules:
        return [head, *body]
    rule = "-" * max(map(_width, [head, *body]))
    under = f"{rule[: widths[0] + 1]}|{rule[widths[0] + 2 :]}" if table.bar else rule
    return [head, under, *body, rule]
