"""Small, sparse and extreme data, and the rules that every result must keep.

For a long run, set CARE_HARD_CASES to the number of seeds, and CARE_HARD_FIRST to the first.
"""

import csv
import io
import json
import os
import re

import numpy as np

import care


def seeds(usually):
    first = int(os.environ.get("CARE_HARD_FIRST", 0))
    return range(first, first + int(os.environ.get("CARE_HARD_CASES", usually)))


def hard_case(seed):
    rng = np.random.default_rng(seed)
    occasions, animals = rng.integers(2, 8), rng.choice([1, 2, 3, 5, 8, 15, 40])
    logits = rng.normal(0, 1.5) + rng.choice([0, 1, 3]) * rng.normal(size=occasions)
    logits = logits + rng.choice([0, 2]) * rng.normal(size=(animals, 1))
    caught = rng.random((animals, occasions)) < 1 / (1 + np.exp(-logits))
    empty = ~caught.any(axis=1)
    caught[empty, rng.integers(occasions, size=empty.sum())] = True
    columns = {f"c{j}": column.astype(int) for j, column in enumerate(caught.T, 1)}
    columns["freq"] = rng.choice([1, 1, 1, 7, 1000] if seed % 5 == 0 else [1], animals)
    columns["sex"] = rng.choice(["f", "m"], animals)
    columns["weight"] = rng.normal(20, 3, animals).round(rng.integers(2)) * rng.choice([1, 1e6])
    return columns, rng


def history_of(columns):
    return {"history": range(1, len(columns) - 2), "frequency": "freq"}


def estimates_in(node):
    if isinstance(node, dict):
        if {"lists", "shared"} <= node.keys():  # Two lists alone can give less than all have seen.
            return
        if {"value", "se", "reason"} <= node.keys():
            yield node
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from estimates_in(child)


def check_rules(result):
    text, table = care.report(result), care.report(result, "csv")
    assert not re.search(r"\b(nan|inf|None)\b", text + table)
    assert len({len(row) for row in csv.reader(io.StringIO(table))}) == 1
    caught = result.data.animals
    for e in estimates_in(json.loads(care.report(result, "json"))):
        assert e["reason"] or None not in (e["value"], e["lower"], e["upper"]), e
        if e["name"] in ("N", "N(total)"):
            assert all(e[part] is None or e[part] >= caught for part in ("value", "lower")), e
        if None not in (e["lower"], e["upper"]):
            assert e["lower"] <= e["upper"], e
            assert e["lower"] <= e["value"] <= e["upper"], e
    ranked = {rank.model for rank in getattr(result, "ranking", ())}
    for fit in result.fits:
        assert fit.status is not care.Status.NOT_CONVERGED, fit.model
        if (fit.abundance.value or 0) > 20 * caught:
            assert any("say very little" in note for note in result.notes)
        if not fit.status.usable:
            assert fit.abundance.value is None and fit.model not in ranked
            assert fit.notes or result.notes
