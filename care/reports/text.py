"""A document as fixed-width text. All padding, wrapping and joining of lines happens here."""

from __future__ import annotations

import datetime
import itertools
import math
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
from care.reports.widths import folded
from care.reports.widths import width as _width
from care.version import __version__
from care.words import printable

WIDTH = 78
_SCREEN = 80  # A table closes up its columns if that keeps a terminal from folding it.
_FIGURE_WIDTH = 9  # As in the CARE-3 guide.
_LABEL_WIDTH = 9  # Fixed, so that lists of facts line up from one report to the next.
_KEY_GAP = 6  # Wide enough that the two columns of a key do not read as one sentence.
_NARROW_WORDS = 20  # A column of words folded any narrower is hard to read.
_NARROWEST_WORDS = 12  # Yet that is better than a table in two parts.
_MARKS = {"group": "########", "model": "===", "topic": "=="}


def as_text(document: Document) -> str:
    return printable("\n\n".join(_pieces(document.blocks, document.times))) + "\n"


def screen_lines(text: str) -> int:
    """How many lines it takes on a terminal, which folds the long ones."""
    return sum(max(1, math.ceil(_width(line) / _SCREEN)) for line in text.splitlines())


def _pieces(
    blocks: Iterable[Block], times: Sequence[datetime.datetime], guide: bool = False
) -> Iterator[str]:
    """The pieces of text that blank lines separate. A `guide`'s tables keep their width."""
    for block in blocks:
        if isinstance(block, Section) and block.kind == "caption":
            title = "\n".join(folded(f"*** {block.title} ***", _SCREEN))
            yield f"{title}\n" + "\n\n".join(_pieces(block.blocks, times, guide))
        elif isinstance(block, Section):
            lines = folded(f"{_MARKS[block.kind]} {block.title} {_MARKS[block.kind]}", _SCREEN)
            rule = "=" * max(map(_width, lines))
            yield "\n".join([rule, *lines, rule])
            yield from _pieces(block.blocks, times, block.guide)
        elif isinstance(block, Banner):
            yield _banner(block)
        elif isinstance(block, Clock):
            for label, time in zip(("Starting", "Ending"), times):
                stamp = " / ".join(map(str, time.timetuple()[:6]))
                yield f"{label} time of data analysis (Year/Month/Day/Hour/Minute/Second):\n{stamp}"
        elif isinstance(block, Prose):
            yield "\n".join(_prose(block))
        else:
            yield "\n".join(_listing(block, guide))


def _banner(banner: Banner) -> str:
    lines = [f"CARE {__version__}: {banner.subject}", f"Methods: {banner.methods}"]
    width = max(map(len, lines))
    framed = [f"### {line:<{width}} ###" for line in lines]
    edge = "#" * len(framed[0])
    return "\n".join([edge, *framed, edge])


def _prose(block: Prose) -> list[str]:
    if isinstance(block, Paragraph):
        return [_fitted(block.lead), _wrapped(block.text)]
    if isinstance(block, Bullets):
        return [_wrapped(item, "- ", "  ") for item in block.items]
    if isinstance(block, Formula):
        return [block.lead, "", f"    {block.text}"]
    if isinstance(block, Remark):
        label = f"{block.label}: "
        return [label + block.clauses[0], *(" " * len(label) + c for c in block.clauses[1:])]
    return [_wrapped(block)]


def _listing(block: Listing, guide: bool) -> list[str]:
    if isinstance(block, Table):
        footnotes = map(_fitted, block.footnotes)
        return [*_table(block, guide), *footnotes, *_prose(Bullets(block.remarks))]
    if isinstance(block, Figures):
        return _figures(block)
    if isinstance(block, Facts):
        return _facts(block)
    if isinstance(block, Definitions):
        return _definitions(block)
    return _key(block)


def _wrapped(text: str, first: str = "", rest: str = "") -> str:
    return "\n".join(folded(text, WIDTH, first, rest))


def _fitted(text: str, first: str = "") -> str:
    """A line that is folded only if a terminal would fold it."""
    if _width(first + text) <= _SCREEN:
        return first + text
    if _width(first) > _SCREEN // 2:
        return _wrapped(first + text, "", "  ")
    return _wrapped(text, first, " " * (_width(first) + 2))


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
        return [_fitted("   ".join([lines[0], *(f"{a} {b}" for a, b in pairs[1:])]))]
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
            yield _fitted(shown(value), f"{label:<{width}} : ")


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
    width = max(map(_width, entries[::2])) + _KEY_GAP
    pairs = zip(entries[::2], [*entries[1::2], ""])
    lines = [(left + " " * (width - _width(left)) + right).rstrip() for left, right in pairs]
    return lines if max(map(_width, lines)) <= _SCREEN else [*map(_fitted, entries)]


def _table(table: Table, guide: bool) -> list[str]:
    """If it is too wide, its words are folded; and if need be, it goes on in a second part."""
    count = len(table.headers)
    grid = [list(table.headers), *([shown(cell) for cell in row] for row in table.rows)]
    grid = [row + [""] * (count - len(row)) for row in grid]
    words = {j % count for j in table.left}
    room = _SCREEN - 2 * table.bar
    if guide or _span(_widths(grid)) <= room:
        return _grid(table, grid, words)
    widths = _narrowed(grid, words, room)
    lines: list[str] = []
    for part in _parts(widths, room):
        own = [[row[j] for j in part] for row in grid]
        own_words = {place for place, j in enumerate(part) if j in words}
        limits = _narrowed(own, own_words, room)
        head, *body = (_folded_row(row, limits) for row in own)
        lines += ["", *_grid(table, [*head, *itertools.chain(*body)], own_words, len(head))]
    return lines[1:]


def _widths(grid: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(_width, column)) for column in zip(*grid)]


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(widths) - 1


def _narrowed(grid: list[list[str]], words: set[int], room: int) -> list[int]:
    """Widths that fit in `room` if they can, at the cost of words and headers but no figure."""
    widths = _narrowed_to(_NARROW_WORDS, grid, words, room)
    if _span(widths) > room:
        narrowest = _narrowed_to(_NARROWEST_WORDS, grid, words, room)
        return narrowest if _span(narrowest) <= room else widths
    return widths


def _narrowed_to(limit: int, grid: list[list[str]], words: set[int], room: int) -> list[int]:
    widths = _widths(grid)
    figures = _widths(grid[1:] or grid)
    least = [max(limit, 0 if j in words else size) for j, size in enumerate(figures)]
    # Folded words need the wider gap to stand apart from the next column.
    while _span(widths) + len(widths) - 1 > room:
        spare = [j for j, size in enumerate(widths) if size > least[j]]
        if not spare:
            break
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _parts(widths: list[int], room: int) -> list[list[int]]:
    """The columns of each part of a table. Every part repeats the first."""
    parts = [[0]]
    for j in range(1, len(widths)):
        if parts[-1][1:] and _span([widths[k] for k in (*parts[-1], j)]) > room:
            parts.append([0])
        parts[-1].append(j)
    return parts


def _folded_row(row: list[str], widths: list[int]) -> list[list[str]]:
    cells = [
        folded(cell, most, "", " ") if _width(cell) > most else [cell]
        for cell, most in zip(row, widths)
    ]
    return [*map(list, itertools.zip_longest(*cells, fillvalue=""))]


def _grid(table: Table, grid: list[list[str]], flush_left: set[int], headers: int = 1) -> list[str]:
    """Columns as wide as they need. The first `headers` lines are the heading."""
    widths = _widths(grid)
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

    lines = [*map(line, grid)]
    if not table.rules:
        return lines
    rule = "-" * max(map(_width, lines))
    under = f"{rule[: widths[0] + 1]}|{rule[widths[0] + 2 :]}" if table.bar else rule
    return [*lines[:headers], under, *lines[headers:], rule]
