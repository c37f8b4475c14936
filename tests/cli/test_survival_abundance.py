"""Abundance, arrivals and the total in the report of `care survival`."""

from support import dataset, reference

import care
from care.reports.analyses.survival.rows import csv_rows


def test_the_total_opens_the_report_and_is_in_the_csv():
    expected = reference("simulated-survival")
    figures = expected["models"]["1 / 1 / 1"]["figures"]
    result = care.survival(
        dataset("simulated-survival.csv"),
        intervals=expected["intervals"],
        **expected["models"]["1 / 1 / 1"]["ask"],
    )
    text, total = care.report(result), figures["superpopulation"]["estimate"]
    assert f"In all, {total:.0f} animals" in "\n".join(text.splitlines()[:20])
    for part in ("abundance", "births"):
        assert all(f" {n['estimate']:.1f} " in text for n in figures[part].values())
    sections = [row["section"] for row in csv_rows(result) if not row.get("model")]
    assert [sections.count(name) for name in ("total", "abundance", "arrivals")] == [1, 7, 6]
