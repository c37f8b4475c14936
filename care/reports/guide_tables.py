"""The guides' tables alone, so that `diff` can set a report beside the published one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from care.reports.document import Block, Document, Figures, Section, Table


def guide_tables(document: Document) -> Document:
    """Without the banner, times, paths, prose, and the sections that the guides lack."""
    return Document([*_guide_sections(document.blocks)])


def _guide_sections(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Section) and block.kind == "group":
            yield replace(block, blocks=[*_guide_sections(block.blocks)])
        elif isinstance(block, Section) and block.guide and (kept := [*_tables(block.blocks)]):
            yield replace(block, blocks=kept)


def _tables(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Table):
            yield replace(block, footnotes=(), remarks=())
        elif isinstance(block, Figures):
            yield replace(block, remark=None)
        elif isinstance(block, Section):
            # A model with no estimate has its status in place of a table.
            yield replace(block, blocks=[*_tables(block.blocks)] or block.blocks)
