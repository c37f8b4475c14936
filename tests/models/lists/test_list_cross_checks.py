"""Sample coverage against CARE1 1.1.0's figures, and its bootstrap against drawing case by case."""

import csv
import io
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from support import dataset, histories, near, random_histories, reference

import care
from care.captures.data import Histories
from care.models.lists import margins
from care.models.lists.analysis import analyse
from care.models.lists.cross_checks import cross_checks
from care.reports.analyses.lists.cross_checks import blocks
from care.reports.document import Document
from care.reports.text import as_text


def checks_of(rows, seed=1):
    data = Histories(np.asarray(rows, dtype=bool), np.ones(len(rows), dtype=np.int64))
    return cross_checks(data, 0.95, seed)


@pytest.mark.parametrize("name", ["simulated-lists", "hiv-rome"])
def test_the_reference_figures(name):
    expected = reference(f"{name}-closed")["lists"]
    found = cross_checks(care.read(dataset(f"{name}.csv")), 0.95, 1)
    assert found.sample_coverage == near(expected["coverage"])
    for one, figures in zip(found.estimates, expected["estimates"].values(), strict=True):
        assert one.formula_value == near(figures["N"])
        ccv = [c.value for p in found.pairs for c in p.covariation if c.estimator == one.estimator]
        assert ccv == (near(list(figures["ccv"].values())) if one.abundance.value else [])
    for pair, figures in zip(found.pairs, expected["pairs"].values(), strict=True):
        size, chapman = pair.abundance, figures["chapman"]
        assert (size.value, size.se) == near((chapman["N"], chapman["stderr"]))


def test_the_high_coverage_estimate_of_the_hiv_lists_is_disowned():
    found = cross_checks(care.read(dataset("hiv-rome.csv")), 0.95, 1)
    high = found.estimates[1]
    assert (high.abundance.value, high.abundance.reason.code) == (None, "coverage_meaningless")
    assert high.without_value / 1000 == pytest.approx(0.45, abs=0.05)  # A separate bootstrap's.
    assert (found.preferred, found.bound_only) == ("One step", True)


def by_hand(rows):
    """The three formulas, a pair at a time."""
    t, depth = rows.shape[1], rows.sum(axis=1)
    n, s = rows.sum(axis=0), rows[depth == 1].sum(axis=0)
    d, c, total, weighted = (depth > 0).sum() - s.mean(), 1 - (s / n).mean(), 0, 0
    for i, j in itertools.combinations(range(t), 2):
        both = rows[:, i] * rows[:, j]
        a = s[i] + s[j] + 2 * both[depth == 2].sum()
        total, weighted = total + a, weighted + a * both.sum() / (n[i] * n[j])
    alpha, beta = (d - total / t) / c, weighted / (t * c)
    return d / c, alpha / (1 - beta), alpha + beta * (alpha + beta * d / c)


@pytest.mark.parametrize("most_drawn", [1000, 0], ids=["drawn", "pooled"])
def test_the_bootstrap_against_drawing_cases(monkeypatch, most_drawn):
    monkeypatch.setattr(margins, "MOST_DRAWN_HISTORIES", most_drawn)
    rng = np.random.default_rng(3)
    rows = random_histories(rng, 800, 5)
    for k, one in enumerate(checks_of(rows).estimates):
        assert one.abundance.value == near(by_hand(rows)[k], rel=1e-9)
        size = round(one.abundance.value)
        everyone = np.vstack([rows, np.zeros((size - len(rows), 5), dtype=int)])
        draws = [by_hand(everyone[rng.integers(size, size=size)])[k] for _ in range(500)]
        assert one.abundance.se == near(np.std(draws), rel=0.12)  # Three Monte Carlo errors.


def test_the_seed_matters_and_row_order_and_empty_lists_do_not():
    rows = random_histories(np.random.default_rng(1), 300, 4)
    found = checks_of(rows)
    assert found == checks_of(rows[::-1]) != checks_of(rows, seed=2)
    padded = checks_of(np.c_[rows, np.zeros(len(rows))])
    for one, other in zip(found.estimates, padded.estimates):
        assert (one.formula_value, one.abundance.se) == near(
            (other.formula_value, other.abundance.se)
        )
    assert len(padded.pairs) == 6


def test_lists_that_share_nothing_or_everything():
    apart = checks_of(histories(h100=9, h010=8, h001=7))
    assert {one.abundance.reason.code for one in apart.estimates} == {"coverage_infinite"}
    assert apart.preferred is None
    assert all(p.abundance.value is None and p.abundance.lower for p in apart.pairs)
    assert [one.abundance.value for one in checks_of(histories(h111=9)).estimates] == [9] * 3
    assert checks_of(histories(h110=5, h100=3, h010=4)) is None


def test_thin_tables_never_give_fewer_than_were_seen():
    rng = np.random.default_rng(5)
    for _ in range(40):
        rows = random_histories(rng, rng.integers(8, 40), rng.integers(3, 6), logit=rng.normal())
        for one in found.estimates if (found := checks_of(rows)) else ():
            size = one.abundance
            assert size.reason or len(rows) <= size.lower <= size.value <= size.upper


def test_every_format_has_them():
    result = care.lists(dataset("simulated-lists.csv"))
    expected = reference("simulated-lists-closed")["lists"]["estimates"]["high_coverage"]
    assert "High coverage  1,920" in care.report(result)
    in_json = json.loads(care.report(result, "json"))["cross_checks"]
    assert in_json["estimates"][1]["abundance"]["value"] == near(expected["N"])
    rows = csv.DictReader(io.StringIO(care.report(result, "csv")))
    in_csv = [float(row["estimate"]) for row in rows if row["model"] == "High coverage"]
    assert in_csv == near([expected["N"], *expected["ccv"].values()])


@pytest.mark.parametrize("lists", [3, 20])
def test_the_section_fits_a_screen_and_names_the_lists(lists):
    names = tuple(f"Hospital discharge register of the northern district {j}" for j in range(lists))
    data = replace(care.simulate("lists", lists=lists), occasion_names=names)
    result = analyse(care.simulate("lists", lists=3), checked=False)
    result = replace(result, cross_checks=cross_checks(data, 0.95, 1))
    text = as_text(Document([*blocks(result)]))
    assert max(map(len, text.splitlines())) <= 80
    assert all(name in text for name in names)
    assert not any(word in text for word in ("animal", "occasion", "caught"))
