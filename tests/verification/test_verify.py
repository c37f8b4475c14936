"""`care verify` passes, and can fail."""

import pytest
from support import ROOT, flat, shared

from care.verification import compare

REPORT = (ROOT / "sample_outputs" / "care4-example1.txt").read_text()


def differences(report):
    figures = compare.compare(compare.published("care4-example1"), report)
    return [figure.place for figure in figures if figure.verdict == compare.DIFFERENCE]


def test_every_published_figure_is_matched_or_explained(cli):
    status, out, _ = cli("verify")
    assert status == 0
    assert (
        "819 figures: 737 match, 72 documented errata, 10 known but unexplained, 0 differences"
        in flat(out)
    )
    assert "Mtbh N^ and se(N^), estimate 206.009 210.802 210.802 unexplained" in flat(out)


def test_a_wrong_figure_a_copied_erratum_and_a_missing_row_are_differences():
    assert differences(REPORT) == []
    assert differences(REPORT.replace("104.65", "104.66", 1)) == ["M0(CMLE), N"]
    as_printed = REPORT.replace(
        "0.3617  0.6383  0.3617  0.6383", "0.3617  0.6383  0.6383  0.3617", 1
    )
    assert differences(as_printed) == ["M0(CMLE) 1.0000, p10", "M0(CMLE) 1.0000, p11"]
    assert "MM1b vs MM1tb, P" in differences(REPORT.replace("MM1b vs MM1tb", ""))


def test_a_difference_gives_exit_status_1(cli, monkeypatch):
    published = compare.published
    monkeypatch.setattr(compare, "published", lambda name: published(name).replace("104.65", "9"))
    status, out, _ = cli("verify")
    assert status == 1 and "M0(CMLE), N 9 9 104.65 DIFFERENCE" in flat(out)


@pytest.mark.parametrize("example", compare.EXAMPLES)
def test_the_printed_figures_are_in_the_guides(example):
    guide = shared(f"papers/{example[:5]}-user-guide.txt").read_text(encoding="utf-8")
    printed = {figure.printed for figure in compare.compare(compare.published(example), "")}
    assert {text for text in printed if text not in guide} <= {
        "0.0132",
        "0.0556",
    }  # As percentages.
