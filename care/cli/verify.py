"""`care verify`: rerun the guides' examples, and set each figure beside the published one."""

from __future__ import annotations

from collections import Counter

from care.cli import output
from care.cli.demos import DEMOS, demo_request
from care.cli.dialogue import Dialogue
from care.cli.request import analyse
from care.reports.document import Block, Bullets, Document, Paragraph, Section, Table
from care.reports.render import report
from care.reports.text import as_text
from care.verification import compare


def verify(list_matches: bool) -> bool:
    """Whether every figure is as published, or as its documented erratum says."""
    blocks: list[Block] = []
    everything: list[compare.Figure] = []
    for name in compare.EXAMPLES:
        text = report(analyse(demo_request(name), Dialogue()))
        figures = list(compare.compare(compare.published(name), text))
        everything += figures
        rows = [
            (
                f.place,
                f.printed,
                f.right,
                f.computed,
                f.verdict,
                (f.reason or "").replace(f.verdict, ""),
            )
            for f in figures
            if list_matches or f.verdict != compare.MATCH
        ]
        headers = ["Figure", "Printed", "Right", "CARE", "Verdict", "Why"]
        table = Table(headers, rows, left=(0, 4, 5))
        blocks.append(Section(DEMOS[name].title, [table, _tally(figures)]))
    blocks.append(Bullets([f"{key}: {reason}" for key, reason in compare.REASONS.items()]))
    blocks.append(Paragraph("In all:", _tally(everything)))
    output.show(as_text(Document(blocks)))
    return all(figure.verdict != compare.DIFFERENCE for figure in everything)


def _tally(figures: list[compare.Figure]) -> str:
    count = Counter(figure.verdict for figure in figures)
    return (
        f"{len(figures)} figures: {count[compare.MATCH]} match, {count[compare.ERRATUM]} "
        f"documented errata, {count[compare.UNEXPLAINED]} known but unexplained, "
        f"{count[compare.DIFFERENCE]} differences."
    )
